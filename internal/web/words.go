package web

import (
	"fmt"
	"html/template"
	"math"
	"strconv"
	"sync"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"deskpricer/internal/reading/literal"
	"deskpricer/internal/runs/audit"
)

// pages are parsed at first use, which spares the commands that serve none.
var pages = sync.OnceValue(func() *template.Template {
	words := template.FuncMap{
		"amount": amount, "count": literal.Count, "price": price, "size": size, "age": age, "isOld": isOld, "when": when,
		"wholes": wholesOf, "badges": badges, "grouped": grouped, "level": level, "otherDay": otherDay,
	}
	return template.Must(template.New("").Funcs(words).ParseFS(pageFiles, "pages/*.html"))
})

var english = message.NewPrinter(language.English)

func grouped(n int) string { return english.Sprint(n) }

// amount is like -1,234.50.
func amount(x float64) string {
	switch {
	case math.IsNaN(x):
		return "–"
	case math.Abs(x) < 0.005:
		return "0.00"
	}
	return english.Sprintf("%.2f", x)
}

func price(x *float64) string {
	if x == nil {
		return "none"
	}
	return strconv.FormatFloat(*x, 'g', 10, 64)
}

// level is like ", 99%", for a setting of 0.99.
func level(r *audit.Record, setting string) string {
	share, ok := literal.PlainNumber(r.Settings[setting])
	if !ok {
		return ""
	}
	return fmt.Sprint(", ", literal.Shift(share, 2), "%")
}

func size(bytes int64) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%d KB", (bytes+1023)>>10)
	}
	return strconv.FormatFloat(math.Round(10*float64(bytes)/(1<<20))/10, 'f', -1, 64) + " MB"
}

// when is in the time zone of the run, as a search by day is.
func when(t time.Time) string { return t.Format(time.DateTime) }

// otherDay is the valuation date, unless that is the day of the run.
func otherDay(r *audit.Record) string {
	if date := r.Settings["valuation_date"]; date != r.Time.Format(time.DateOnly) {
		return date
	}
	return ""
}

const day = 24 * time.Hour

func isOld(t time.Time) bool { return time.Since(t) > day }

func age(t time.Time) string {
	switch passed := time.Since(t); {
	case passed < -time.Minute:
		return "dated in the future"
	case passed < time.Minute:
		return "under a minute old"
	case passed < 2*time.Hour:
		return literal.Count(int(passed/time.Minute), "minute") + " old"
	case passed < 2*day:
		return literal.Count(int(passed/time.Hour), "hour") + " old"
	default:
		return literal.Count(int(passed/day), "day") + " old"
	}
}

// A badge is a word on a run's status. Its class is ok, warning or error.
type badge struct{ Class, Text string }

func badges(r audit.Listed) (all []badge) {
	switch {
	case r.Altered:
		return []badge{{"error", "record altered"}}
	case r.Status == audit.Failed:
		return []badge{{"error", "failed"}}
	}
	add := func(class string, n int, noun string) {
		if n > 0 {
			all = append(all, badge{class, literal.Count(n, noun)})
		}
	}
	add("error", r.Errors, "error")
	add("warning", r.Warnings, "warning")
	add("warning", r.BookProblems, "book problem")
	if all == nil {
		return []badge{{"ok", "ok"}}
	}
	return all
}
