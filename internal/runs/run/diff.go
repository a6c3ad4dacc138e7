package run

import (
	"maps"
	"slices"
	"strconv"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/sheet"
)

// A Difference is one trade, or the settings, in which two runs differ.
type Difference struct {
	Change   string   `json:"change"` // added, removed, changed or settings
	TradeID  string   `json:"trade_id,omitempty"`
	Inputs   []Change `json:"inputs,omitempty"`
	PriceWas *float64 `json:"price_was,omitempty"`
	PriceNow *float64 `json:"price_now,omitempty"`
}

// A Change is one input that differs. A value that is absent is empty.
type Change struct {
	Name string `json:"name"`
	Was  string `json:"was"`
	Now  string `json:"now"`
}

// A side is one run, read again.
type side struct {
	*portfolio.Portfolio
	prices []sheet.PricedRow
}

func (a Archive) side(record *audit.Record) (s side, err error) {
	if s.prices, err = a.prices(record); err != nil {
		return s, err
	}
	req, err := a.request(record)
	if err != nil {
		return s, err
	}
	req.keepInputs, req.Previous = true, nil
	r, err := Read(req)
	if err != nil {
		return s, err
	}
	s.Portfolio = r.Book.Portfolio
	return s, nil
}

func (s side) price(i int) *float64 {
	if i >= len(s.prices) {
		return nil
	}
	return orNull(s.prices[i].Price)
}

func (s side) inputs(i int, fitted map[string]map[string]float64) map[string]string {
	inputs := map[string]string{}
	for name, value := range fitted[s.Positions[i].ModelName] {
		inputs[name] = strconv.FormatFloat(value, 'g', -1, 64)
	}
	for _, input := range s.Positions[i].Inputs {
		inputs[input.Name] = input.Value
	}
	return inputs
}

func changes(was, now map[string]string) (list []Change) {
	both := maps.Clone(was)
	maps.Copy(both, now)
	for _, name := range slices.Sorted(maps.Keys(both)) {
		if was[name] != now[name] {
			list = append(list, Change{name, was[name], now[name]})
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
	if settings := changes(first.Settings, second.Settings); settings != nil {
		list = append(list, Difference{Change: "settings", Inputs: settings})
	}
	for _, pair := range portfolio.Match(was.Positions, now.Positions) {
		switch {
		case pair.Was < 0:
			list = append(list, Difference{Change: "added", TradeID: now.Positions[pair.Now].Label(), PriceNow: now.price(pair.Now)})
		case pair.Now < 0:
			list = append(list, Difference{Change: "removed", TradeID: was.Positions[pair.Was].Label(), PriceWas: was.price(pair.Was)})
		default:
			if inputs := changes(was.inputs(pair.Was, first.Fitted), now.inputs(pair.Now, second.Fitted)); inputs != nil {
				list = append(list, Difference{"changed", now.Positions[pair.Now].Label(), inputs, was.price(pair.Was), now.price(pair.Now)})
			}
		}
	}
	return list, nil
}
