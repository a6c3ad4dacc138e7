package literal

import (
	"math"
	"strconv"
	"testing"
	"time"
)

func FuzzParsers(f *testing.F) {
	for _, seed := range []string{"1,250.5", "(1 250,5 €)", "20,5 %", "25bp", "USD -3", "21-Dec-27", "01/02/2027 4:30 pm", "20271221", "1Y6M", "0.5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := ParseNumber(text)
		if ok && !(math.Abs(n.Value()) <= math.MaxFloat64) {
			t.Errorf("number %+v", n)
		}
		if plain, err := strconv.ParseFloat(text, 64); ok && err == nil && n.Point != plain {
			t.Errorf("number %+v, want %g", n, plain)
		}
		if d, ok := ParseDate(text); ok {
			for _, day := range []time.Time{d.DayFirst, d.MonthFirst} {
				if again, _ := ParseDate(day.Format(time.DateOnly)); !day.IsZero() && !again.DayFirst.Equal(day) {
					t.Errorf("date %v", day)
				}
			}
		}
		if tenor, ok := ParseTenor(text); ok && (tenor.Months < 0 || tenor.Days < 0 || !(tenor.Years >= 0)) {
			t.Errorf("tenor %+v", tenor)
		}
		if Nearest(text, []string{"strike"}) == "" && Key(text) == "strike" {
			t.Errorf("%q is not near strike", text)
		}
	})
}
