package report

import (
	"cmp"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
)

// formatVersion is that of our tabs. It rises when what they store changes: from 2, Audit
// may list several market files; from 3, it may have a time and a calendar, and Market Used may have
// dividends, fixings and holidays; from 4, Market Used has a strike, for surfaces and chains.
const formatVersion = "4"

func (r *Report) auditTab() xlsx.Tab {
	p := newPage(catalog.Audit)
	p.Table = true
	p.row(headerOf(catalog.AuditTable)...)
	item := func(name, value, note string) { p.row(text(name, xlsx.Bold), plain(value), text(note, xlsx.Muted)) }
	s := r.stamp
	item("run_id", s.RunID, "")
	item("time", s.Time.Format(time.RFC3339), "")
	item("user", s.User, "")
	item("host", s.Host, "")
	item("program_version", s.Version, "")
	item("format_version", formatVersion, "")
	for _, file := range s.Inputs {
		item(file.Role+"_file", file.Name, "")
		item(file.Role+"_sha256", file.SHA256, "")
	}
	item("results_digest", r.Digest(), "SHA-256 of the cells of Results")
	settings := &r.valuation.Settings
	for _, setting := range settings.List() {
		note := "from " + cmp.Or(settings.Origins[setting.Name], "the default")
		if setting.Name == catalog.ValuationDate.Name {
			note = settings.DateOrigin()
		}
		item(setting.Name, setting.Value, note)
	}
	t := p.tab()
	t.Widths[1] = 72 // a SHA-256
	return t
}
