package holidays

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

func on(t *testing.T, text string) time.Time {
	t.Helper()
	day, err := time.Parse(time.DateOnly, text)
	if err != nil {
		t.Fatal(err)
	}
	return day
}

func named(name string) *Calendar {
	return Markets[slices.IndexFunc(Markets, func(m Market) bool { return m.Name == name })].Calendar()
}

// differences are the days on which the published calendar is not that of QuantLib 1.29.
var differences = map[string]string{
	"NYSE 2025-01-09": "closed in mourning for President Carter, after that release",
	"US 2021-06-18":   "the federal holiday of Juneteenth, which became law the day before",
}

func TestBusinessDaysAreThoseOfQuantLib(t *testing.T) {
	fixture, err := os.ReadFile("testdata/quantlib.txt")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(fixture)), "\n")[1:]
	if len(lines) != 6*16 {
		t.Fatal(len(lines))
	}
	for _, line := range lines {
		fields := strings.Fields(line)
		first := on(t, fields[1]+"-01-01")
		for day := first; day.Year() == first.Year(); day = day.AddDate(0, 0, 1) {
			open := day.Weekday() != time.Saturday && day.Weekday() != time.Sunday && !slices.Contains(fields[2:], day.Format("01-02"))
			name := fields[0] + " " + day.Format(time.DateOnly)
			if want := open != (differences[name] != ""); named(fields[0]).IsOpen(day) != want {
				t.Errorf("%s: open should be %v", name, want)
			}
		}
	}
}

func TestEachClosureIsAWeekdayThatIsClosed(t *testing.T) {
	for name, closures := range map[string][]string{"NYSE": nyseClosures, "UK": ukClosures} {
		for _, text := range closures {
			if day := on(t, text); named(name).IsOpen(day) || !named("weekends").IsOpen(day) {
				t.Error(name, text)
			}
		}
	}
}

func TestCountAgreesWithWalking(t *testing.T) {
	c := Join(named("NYSE"), named("UK"), Of(on(t, "2027-01-05"), on(t, "2027-01-09")))
	for first := on(t, "2026-12-18"); first.Before(on(t, "2026-12-29")); first = first.AddDate(0, 0, 1) {
		for _, step := range []int{1, -1} {
			want := 0
			for n := range 40 {
				last := first.AddDate(0, 0, n*step)
				if n > 0 && c.IsOpen(last) {
					want += step
				}
				if got := c.Count(first, last); got != want {
					t.Errorf("%v to %v: %d, want %d", first, last, got, want)
				}
			}
		}
	}
}

func TestRolls(t *testing.T) {
	c := named("UK")
	for want, got := range map[string]time.Time{
		"2026-12-29": c.ModifiedFollowing(on(t, "2026-12-25")), // Boxing Day is kept on the Monday
		"2027-05-28": c.ModifiedFollowing(on(t, "2027-05-29")), // the 31st is a bank holiday
		"2027-06-01": c.Following(on(t, "2027-05-29")),
		"2026-12-30": c.After(on(t, "2026-12-24"), 2),
	} {
		if !got.Equal(on(t, want)) {
			t.Errorf("%v, want %s", got, want)
		}
	}
}

func TestBeforeSkipsWeekendsAndHolidays(t *testing.T) {
	for n, want := range []string{"2026-12-28", "2026-12-24", "2026-12-23", "2026-12-22", "2026-12-21", "2026-12-18"} {
		if got := named("NYSE").Before(on(t, "2026-12-28"), n); !got.Equal(on(t, want)) {
			t.Errorf("%d days before: %v, want %s", n, got, want)
		}
	}
}
