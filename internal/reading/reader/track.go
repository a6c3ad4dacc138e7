package reader

import (
	"math"
	"slices"
	"sort"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A track is one series, by rising date once it is settled.
type track struct {
	points    []point
	problems  []portfolio.Problem // which count only if it is used
	faults    int
	inPercent bool // it was, though its cells do not say so
}

type point struct {
	day   time.Time
	level float64
	row   table.Row
	field *table.Field
}

func byDay(a, b point) int { return a.day.Compare(b.day) }

func (p *point) cell() table.Value { return p.row.Value(p.field) }

func (p *point) place() portfolio.Cell { return cellAt(p.row, p.field.Index) }

func (t *track) add(day time.Time, v *table.Value) {
	level, fault := v.Float(0)
	switch isPrice := v.Field.Column == catalog.Spot; {
	case fault != nil && !fault.Doubt:
		t.blame(fault.Code, v, fault.Fix)
	case !(math.Abs(level) < 1e100) || (level < 1e-100 && isPrice) || (level <= 0 && v.Field.Column == catalog.Vol):
		t.blame("invalid_value", v, "enter a number above 0")
	default:
		t.points = append(t.points, point{day: day, level: level, row: v.Row, field: v.Field})
	}
}

func (t *track) blame(code string, v *table.Value, fix string) {
	const most = 3
	t.faults++
	if t.faults <= most {
		r := cellReader{problems: t.problems}
		r.report(pricing.Warning, code, v, "it was taken as a gap in the history; "+fix)
		t.problems = r.problems
	}
}

// settleUnit finds vols in points and rates in percent among the points of one table, which begin at from.
func (t *track) settleUnit(from int) {
	points := t.points[from:]
	if len(points) == 0 || points[0].field.Column == catalog.Spot || points[0].field.IsScaled() {
		return
	}
	slices.SortStableFunc(points, byDay)
	var bare []*point
	var sizes, steps []float64
	for i := range points {
		if _, written, _ := new(points[i].cell()).Written(); !written.Relative {
			bare, sizes = append(bare, &points[i]), append(sizes, math.Abs(points[i].level))
			steps = append(steps, math.Abs(points[i].level-points[max(i-1, 0)].level))
		}
	}
	// A rate near 0 shows its unit only by its steps.
	const mostVol, mostRate, mostRateStep = 3, 0.3, 0.005
	isRate := points[0].field.Column == catalog.Rate
	if bare == nil || (!isRate && mostOf(sizes) <= mostVol) ||
		(isRate && mostOf(sizes) <= mostRate && (len(steps) < 20 || mostOf(steps) <= mostRateStep)) {
		return
	}
	t.inPercent = true
	for _, p := range bare {
		p.level = literal.Shift(p.level, -2)
	}
}

// settle sorts the points, and leaves one to a day. If a file has two that differ, it leaves neither.
func (t *track) settle() {
	const rounded = 2e-4
	slices.SortStableFunc(t.points, byDay)
	kept := t.points[:0]
	for i := 0; i < len(t.points); {
		first, agree := t.points[i], true
		for ; i < len(t.points) && t.points[i].day.Equal(first.day); i++ {
			if p := &t.points[i]; agree && p.row.Layout.Table.File == first.row.Layout.Table.File && math.Abs(p.level-first.level) > rounded*math.Abs(first.level) {
				agree = false
				t.blame("duplicate_row", new(p.cell()), first.place().String()+" has another for that day; delete one of the two")
			}
		}
		if agree {
			kept = append(kept, first)
		}
	}
	t.points = kept
}

// mostOf returns what nine in ten of some numbers do not exceed.
func mostOf(numbers []float64) float64 {
	return slices.Sorted(slices.Values(numbers))[len(numbers)*9/10]
}

// after returns the index of the first point after a day.
func (t *track) after(day time.Time) int {
	return sort.Search(len(t.points), func(i int) bool { return t.points[i].day.After(day) })
}

// on returns the point in force on each day: the last up to it, or else the first. gaps counts those of other days.
func (t *track) on(days []time.Time) (points []*point, gaps int) {
	points = make([]*point, len(days))
	next := t.after(days[0])
	for k, day := range days {
		for next < len(t.points) && !t.points[next].day.After(day) {
			next++
		}
		points[k] = &t.points[max(next-1, 0)]
		if !points[k].day.Equal(day) {
			gaps++
		}
	}
	return points, gaps
}

// changesOn are all 0 for a nil track. It also reports whether the track isShort.
func (t *track) changesOn(days []time.Time) (changes []float64, short bool) {
	changes = make([]float64, len(days)-1)
	if t == nil {
		return changes, false
	}
	points, gaps := t.on(days)
	for k := range changes {
		changes[k] = points[k+1].level - points[k].level
	}
	return changes, isShort(points, days, gaps)
}

// isShort reports whether a series lacks half of the days, or a tenth of them and over two weeks in one run. Weekends
// that another series has are two sevenths.
func isShort(points []*point, days []time.Time, gaps int) bool {
	const twoWeeks = 10
	longest, run := 0, 0
	for k, p := range points {
		run++
		if p.day.Equal(days[k]) {
			run = 0
		}
		longest = max(longest, run)
	}
	return 2*gaps > len(days) || longest > max(len(days)/10, twoWeeks)
}
