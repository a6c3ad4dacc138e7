package audit

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func ids(runs []Listed) string {
	var all []string
	for _, r := range runs {
		all = append(all, r.RunID)
	}
	return strings.Join(all, " ")
}

func newest(t *testing.T, trail Trail, f Filter, before int64) (runs []Listed) {
	t.Helper()
	for r, err := range trail.Newest(f, before) {
		must(t, err)
		runs = append(runs, r)
	}
	return runs
}

func TestNewestAgreesWithAWalkThroughAll(t *testing.T) {
	trail := Trail{Dir: t.TempDir()}
	start := time.Date(2026, 12, 1, 23, 30, 0, 0, time.FixedZone("", -5*3600)) // in UTC it is the next day
	for i := range 110 {
		name := []string{"FX book.xlsx", "équités.csv", oddName}[i%3]
		must(t, trail.Append(&Record{RunID: fmt.Sprint("r", i), Time: start.AddDate(0, 0, i/10), Input: File{Name: name}}))
	}
	for f, count := range map[Filter]int{
		{}: 110, {Name: "fx*"}: 37, {Name: "ÉQUI"}: 37, {Name: "'"}: 36, {Name: "%"}: 0, {Date: "2026-12-01"}: 10,
		{Since: "2026-12-03", Until: "2026-12-04", Name: "book"}: 7,
	} {
		var want []Listed
		must(t, trail.Each(func(r *Record) error {
			if f.Passes(r) {
				want = append([]Listed{{Record: r}}, want...)
			}
			return nil
		}))
		if got := newest(t, trail, f, 0); ids(got) != ids(want) || len(got) != count {
			t.Errorf("%+v: %s, want the %d of %s", f, ids(got), count, ids(want))
		}
	}
	must(t, edit(trail, `UPDATE runs SET record = replace(record, '"rows":0', '"rows":9') WHERE seq = 2`))
	if got := newest(t, trail, Filter{}, 4); ids(got) != "r2 r1 r0" || got[0].Altered || !got[1].Altered || got[1].Rows != 0 {
		t.Errorf("below 4: %s, %+v", ids(got), got)
	}
}

func TestEarlierKeepsToThePricedRunsOfOneBook(t *testing.T) {
	trail := Trail{Dir: t.TempDir()}
	records := []*Record{
		{Source: FromCommand}, {Source: FromBooks}, {Source: FromInbox, Status: Failed, Error: `"status":"priced"`},
		{Source: FromInbox, Input: File{Name: "other"}}, {Source: FromInbox}, {Source: FromBooks}, {Source: FromInbox},
	}
	for i, r := range records {
		r.RunID = fmt.Sprint("r", i)
		if r.Error == "" {
			r.Status = Priced
		}
		must(t, trail.Append(r))
	}
	for i, want := range map[int]string{0: "", 4: "r0", 5: "r1", 6: "r4 r0"} {
		got, err := trail.Earlier(records[i], 10)
		if err != nil || ids(got) != want {
			t.Errorf("before r%d: %q, %v; want %q", i, ids(got), err, want)
		}
	}
}
