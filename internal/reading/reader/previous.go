package reader

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/workbook"
	"deskpricer/pricing"
)

// readAsPrevious reads a priced workbook with the settings and the market of its run.
func readAsPrevious(w *workbook.File, today *portfolio.Settings, workers int) (*portfolio.Previous, error) {
	items, err := w.Audit()
	if err != nil {
		return nil, err
	}
	o := Options{Method: pricing.Method(items[catalog.Method.Name]), Time: items[catalog.ValuationTime.Name], Workers: workers, KeepInputs: true}
	o.Currency, o.isEarlier = today.ReportingCurrency, true
	o.Tolerance, _ = strconv.ParseFloat(items[catalog.Tolerance.Name], 64) // "default" is 0
	if o.Date, err = time.Parse(time.DateOnly, items[catalog.ValuationDate.Name]); err != nil {
		return nil, errors.New("its Audit tab has no valuation_date; price it again")
	}
	prices, err := w.Prices()
	if err != nil {
		return nil, err
	}
	own, market, err := findAll(w, nil)
	if err != nil {
		return nil, err
	}
	then, err := read(w, own, market, o)
	if err != nil {
		return nil, err
	}
	previous := &portfolio.Previous{Portfolio: then.Portfolio}
	if err := takeResults(previous, prices, items["format_version"] == "1"); err != nil {
		return nil, err
	}
	aged := then
	pays := slices.ContainsFunc(then.Portfolio.Trades, func(t pricing.Trade) bool { return t.Dividends != nil })
	if pays || slices.ContainsFunc(then.inputs.marketTables(), marketTable.ages) {
		o.Date, o.Time = today.ValuationDate, today.Clock()
		o.KeepInputs, o.marketsOnly = false, true
		if aged, err = read(w, own, market, o); err != nil {
			return nil, err
		}
	}
	for i := range aged.Portfolio.Trades {
		previous.Aged = append(previous.Aged, aged.Portfolio.Trades[i].Market)
	}
	return previous, nil
}

// takeResults finds each position's row in Results, which may have been sorted. In format 1,
// lots and cash had rows of Results, and shares among options had none.
func takeResults(previous *portfolio.Previous, prices []workbook.PricedRow, isFormat1 bool) error {
	bySource := map[string]*workbook.PricedRow{}
	for i := range prices {
		bySource[prices[i].Source] = &prices[i]
	}
	positions := previous.Positions
	previous.Values = make([]float64, len(positions))
	previous.Messages = make([]string, len(positions))
	for i := range positions {
		row := bySource[positions[i].Source()]
		switch {
		case row == nil && isFormat1:
			previous.Values[i] = math.NaN()
		case row == nil || row.TradeID != positions[i].ID || (len(prices) != len(positions) && !isFormat1):
			return errors.New("its trades have been changed since it was priced; use it as it came back, or price it again")
		default:
			previous.Values[i] = row.Value
			previous.Messages[i] = row.Message
		}
	}
	return nil
}
