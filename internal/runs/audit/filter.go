package audit

import (
	"fmt"
	"path"
	"strings"
	"time"
)

// A Filter picks runs. An empty field picks all. Days are YYYY-MM-DD, in the time
// zone in which each run was made.
type Filter struct {
	Date, Since, Until string
	Name               string // a part of the book's name, or a pattern for it
}

// Check returns what is wrong with the filter.
func (f *Filter) Check() error {
	for _, day := range []string{f.Date, f.Since, f.Until} {
		if _, err := time.Parse(time.DateOnly, day); err != nil && day != "" {
			return fmt.Errorf("%q is not a day; enter one such as 2027-12-17", day)
		}
	}
	return nil
}

// Passes reports whether the filter picks a run.
func (f *Filter) Passes(r *Record) bool { return f.passes(r.Input.Name, r.Time.Format(time.DateOnly)) }

func (f *Filter) passes(book, day string) bool {
	name, wanted := strings.ToLower(book), strings.ToLower(f.Name)
	matches, _ := path.Match(wanted, name) // what is no pattern may still be a part
	return (matches || strings.Contains(name, wanted)) && (f.Date == "" || day == f.Date) && day >= f.Since && (f.Until == "" || day <= f.Until)
}
