package run

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/sheet"
)

// A Difference is one trade, the settings, the list of market files, the exchange rates or the history, in which two runs differ.
type Difference struct {
	Change   string   `json:"change"` // added, removed, changed, settings, markets, fx or history
	TradeID  string   `json:"trade_id,omitempty"`
	Inputs   []Change `json:"inputs,omitempty"`
	PriceWas *float64 `json:"price_was,omitempty"`
	PriceNow *float64 `json:"price_now,omitempty"`

	ValueMoved float64 `json:"-"` // NaN if the trade has no value in one of the runs
	Currency   string  `json:"-"`
}

// A Change is one input that differs. A value that is absent is empty.
type Change struct {
	Name string `json:"name"`
	Was  string `json:"was"`
	Now  string `json:"now"`
}

// A side is one run: the rows that it priced, each with its input read again.
type side struct {
	positions []portfolio.Position
	rows      []sheet.PricedRow // by position
	fitted    map[string]map[string]float64
	rates     map[string]string // to the reporting currency
	history   *portfolio.History
}

func (a Archive) side(record *audit.Record) (*side, error) {
	stored, err := a.prices(record)
	if err != nil {
		return nil, err
	}
	req, err := a.request(record)
	if err != nil {
		return nil, err
	}
	req.keepInputs = true
	req.Previous = nil
	r, err := Read(req)
	if err != nil {
		return nil, err
	}
	read := r.Book.Portfolio.Positions
	s := &side{rows: stored, fitted: record.Fitted, rates: map[string]string{}, history: r.Book.Portfolio.History}
	for currency, c := range r.Book.Portfolio.Conversions {
		s.rates[currency] = strings.Replace(strconv.FormatFloat(c.Rate, 'g', 12, 64), "NaN", "none", 1)
	}
	for _, pair := range pairBySource(stored, read)[:len(stored)] {
		if pair.Now >= 0 {
			s.positions = append(s.positions, read[pair.Now])
		} else {
			s.positions = append(s.positions, skipped(stored[pair.Was]))
		}
	}
	return s, nil
}

// skipped stands for a row that the run priced, and that today's reader passes over. Its
// deal is not known, so it matches only another of its kind, with its id and its place.
func skipped(row sheet.PricedRow) portfolio.Position {
	return portfolio.Position{ID: skippedMark + row.TradeID + "\x00" + row.Source}
}

// skippedMark starts no trade_id, as a cell cannot hold it.
const skippedMark = "\x00"

func (s *side) label(i int) string {
	if strings.HasPrefix(s.positions[i].ID, skippedMark) {
		return cmp.Or(s.rows[i].TradeID, s.rows[i].Source)
	}
	return s.positions[i].Label()
}

func (s *side) price(i int) *float64 { return orNull(s.rows[i].Price) }

func (s *side) inputs(i int) map[string]string {
	inputs := map[string]string{}
	for name, value := range s.fitted[s.positions[i].ModelName] {
		inputs[name] = strconv.FormatFloat(value, 'g', -1, 64)
	}
	for _, input := range s.positions[i].Inputs {
		inputs[input.Name] = input.Value
	}
	return inputs
}

// marketChanges says which market files differ, if either run has several. Of a single file
// the trades tell all that there is to tell.
func marketChanges(first, second *audit.Record) []Change {
	was, now := first.MarketFiles(), second.MarketFiles()
	most := max(len(was), len(now))
	if most < 2 {
		return nil
	}
	describe := func(files []audit.File, i int) string {
		if i >= len(files) {
			return ""
		}
		return fmt.Sprintf("%s (%.12s)", files[i].Name, files[i].SHA256)
	}
	var list []Change
	for i := range most {
		if c := (Change{Name: audit.MarketRole(i), Was: describe(was, i), Now: describe(now, i)}); c.Was != c.Now {
			list = append(list, c)
		}
	}
	return list
}

func changes(was, now map[string]string) (list []Change) {
	both := map[string]string{}
	maps.Copy(both, was)
	maps.Copy(both, now)
	for _, name := range slices.Sorted(maps.Keys(both)) {
		if was[name] != now[name] {
			list = append(list, Change{Name: name, Was: was[name], Now: now[name]})
		}
	}
	return list
}

// changesOfRelease finds a trade that two releases made different things of. Its inputs cannot
// show that, as both runs have been read again by this one.
func changesOfRelease(was, now sheet.PricedRow, first, second string) []Change {
	release := Change{Name: "version", Was: first, Now: second}
	switch {
	case priceMoved(was, now):
		return []Change{release}
	case sizeMoved(was, now):
		value := Change{Name: "value", Was: strconv.FormatFloat(was.Value, 'g', 12, 64), Now: strconv.FormatFloat(now.Value, 'g', 12, 64)}
		return []Change{release, value}
	}
	return nil
}

func changed(was, now *side, pair portfolio.Pair, inputs []Change) Difference {
	d := Difference{
		Change: "changed", TradeID: now.label(pair.Now), Inputs: inputs, PriceWas: was.price(pair.Was), PriceNow: now.price(pair.Now),
		ValueMoved: now.rows[pair.Now].Value - was.rows[pair.Was].Value, Currency: now.positions[pair.Now].Currency,
	}
	if d.Currency != was.positions[pair.Was].Currency {
		d.ValueMoved = math.NaN()
	}
	return d
}

// historyChanges compares the days of two histories, or else the moves of the series that both have.
func historyChanges(was, now *portfolio.History) (list []Change) {
	span := func(h *portfolio.History) string {
		if h == nil || len(h.Dates) == 0 {
			return ""
		}
		return fmt.Sprintf("%d to %s", len(h.Dates), h.Dates[len(h.Dates)-1].Format(time.DateOnly))
	}
	if days := (Change{Name: "days", Was: span(was), Now: span(now)}); days.Was != days.Now {
		return []Change{days}
	} else if days.Was == "" {
		return nil
	}
	for _, pasts := range [][2]map[string]*portfolio.Past{{was.Underlyings, now.Underlyings}, {was.Currencies, now.Currencies}} {
		for _, name := range slices.Sorted(maps.Keys(pasts[1])) {
			if before, after := pasts[0][name], pasts[1][name]; before != nil && after != nil && !slices.Equal(before.Moves, after.Moves) {
				list = append(list, Change{Name: name, Was: "its moves", Now: "other moves"})
			}
		}
	}
	return list
}

// Diff lists the trades that were added, removed or changed between two runs.
func (a Archive) Diff(first, second *audit.Record) ([]Difference, error) {
	was, err := a.side(first)
	if err != nil {
		return nil, err
	}
	now, err := a.side(second)
	if err != nil {
		return nil, err
	}
	var list []Difference
	settings := changes(first.Settings, second.Settings)
	if settings != nil {
		list = append(list, Difference{Change: "settings", Inputs: settings})
	}
	if markets := marketChanges(first, second); markets != nil {
		list = append(list, Difference{Change: "markets", Inputs: markets})
	}
	isOfOneRun := func(c Change) bool { return c.Was == "" || c.Now == "" } // the trades tell of that
	if rates := slices.DeleteFunc(changes(was.rates, now.rates), isOfOneRun); len(rates) > 0 {
		list = append(list, Difference{Change: "fx", Inputs: rates})
	}
	if history := historyChanges(was.history, now.history); history != nil {
		list = append(list, Difference{Change: "history", Inputs: history})
	}
	for _, pair := range portfolio.Match(was.positions, now.positions) {
		switch {
		case pair.Was < 0:
			list = append(list, Difference{
				Change: "added", TradeID: now.label(pair.Now), PriceNow: now.price(pair.Now),
				ValueMoved: now.rows[pair.Now].Value, Currency: now.positions[pair.Now].Currency,
			})
		case pair.Now < 0:
			list = append(list, Difference{
				Change: "removed", TradeID: was.label(pair.Was), PriceWas: was.price(pair.Was),
				ValueMoved: -was.rows[pair.Was].Value, Currency: was.positions[pair.Was].Currency,
			})
		default:
			inputs := changes(was.inputs(pair.Was), now.inputs(pair.Now))
			if inputs == nil && settings == nil && first.Version != second.Version {
				inputs = changesOfRelease(was.rows[pair.Was], now.rows[pair.Now], first.Version, second.Version)
			}
			if inputs != nil {
				list = append(list, changed(was, now, pair, inputs))
			}
		}
	}
	return list, nil
}
