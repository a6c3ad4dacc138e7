package reader

import (
	"cmp"
	"fmt"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A dividendKind is what a cell under Dividend seems to be.
type dividendKind uint8

const (
	yield dividendKind = iota
	doubtfulYield
	cashAmount
)

// kindOfDividend is a yield, unless it has dates, or its table has ex-dates and nothing else says so.
func kindOfDividend(v *table.Value) dividendKind {
	const largestYield = 0.1
	switch {
	case v.ListsPayments():
		return cashAmount
	case !v.Filled() || exDateOf(v.Row).Field == nil || v.Field.NamesYield():
		return yield
	case v.Row.Layout.Has(catalog.CashDividends): // whose dates those are
		return yield
	}
	switch x, written, fault := v.Written(); {
	case fault != nil || written.Relative || x == 0:
		return yield
	case written.Money || v.Format == grid.Money || v.Field.IsMoney() || x > largestYield:
		return cashAmount
	}
	return doubtfulYield
}

// takeYield takes the first dividend that is no amount of cash.
func (r *tradeReader) takeYield() *table.Value {
	for i := range r.sources {
		v := r.take(catalog.Dividend, r.sources[i:]...)
		switch kindOfDividend(v) {
		case yield:
			return v
		case doubtfulYield:
			r.report(pricing.Warning, "doubtful_unit", v, "it was read as a yield, but beside an ex-date it may be cash; "+
				"if it is, head its column cash_dividends, and if not, write it with a % sign")
			return v
		case cashAmount:
		}
	}
	return r.take(catalog.Dividend)
}

// dividendCells are the cells that give a row's dividends.
type dividendCells struct {
	amounts, dates grid.Cell
	field          *table.Field
}

// cashOf returns the cell with a row's cash dividends, which may be empty.
func cashOf(row table.Row) table.Value {
	if v := row.Get(catalog.CashDividends); v.Filled() {
		return v
	}
	if v := row.Get(catalog.Dividend); kindOfDividend(&v) == cashAmount {
		return v
	}
	return table.Value{}
}

// readRowDividends returns those in a row of Trades or Market, or nil if it has none.
func readRowDividends(cal *calendar, row table.Row) *payments {
	amounts := cashOf(row)
	if !amounts.Filled() {
		return nil
	}
	r := paymentReader{cellReader: cellReader{calendar: cal}}
	dates := exDateOf(row)
	switch {
	case amounts.ListsPayments():
		for _, item := range listedPayments(amounts.Text) {
			if when, amount, _ := strings.Cut(item, "="); grid.Trim(item) != "" {
				r.read(amounts.Part(when), amounts.Part(amount), &amounts)
			}
		}
	case saysNothing(&amounts):
	case dates.Filled() && dates.Field.Column != nil:
		r.readPair(&dates, &amounts)
	default:
		severity := pricing.Warning
		if literal.Key(amounts.Field.Header) == literal.Key(catalog.CashDividends.Name) {
			severity = pricing.Error
		}
		r.report(severity, "missing_ex_date", &amounts, "this is cash with no ex-date, so it cannot be counted; "+
			"enter an ex_date, or write it under cash_dividends with an equals sign, as 2027-02-08=0.24")
	}
	found := r.finish(row)
	found.isPair = !amounts.ListsPayments()
	found.isNone = len(found.list) == 0 && found.problems == nil && literal.Key(amounts.Field.Header) == literal.Key(catalog.CashDividends.Name)
	return found
}

func isListSeparator(c rune) bool { return c == ';' || c == '\n' || c == '|' }

// listedPayments splits a list of dated amounts. Commas will do, if they cannot be decimal marks.
func listedPayments(text string) []string {
	pieces := strings.Split(text, "=")
	for i := 1; i < len(pieces)-1; i++ { // each is an amount, and the next date
		switch piece := pieces[i]; {
		case strings.ContainsFunc(piece, isListSeparator):
		case strings.Contains(piece, ", "):
			pieces[i] = strings.Replace(piece, ", ", ";", 1)
		case strings.Count(piece, ",") == 1:
			pieces[i] = strings.Replace(piece, ",", ";", 1)
		}
	}
	return strings.FieldsFunc(strings.Join(pieces, "="), isListSeparator)
}

// readPair reads amounts beside their dates. One amount serves every date.
func (r *paymentReader) readPair(dates, amounts *table.Value) {
	when, sizes := partsOf(dates, false), partsOf(amounts, false)
	if _, isDate := literal.ParseDate(dates.Text); len(when) == 1 && !isDate && strings.Contains(dates.Text, ",") {
		_, _, fault := amounts.Written()
		if years, _, _ := dates.Written(); fault != nil || !(years < mostBareYears) { // so the commas are no decimal marks
			when, sizes = partsOf(dates, true), partsOf(amounts, fault != nil)
		}
	}
	if len(sizes) != len(when) && len(sizes) != 1 {
		r.report(pricing.Error, "invalid_value", amounts, fmt.Sprintf(
			"that is %s for %s; enter one for each, separated by semicolons", literal.Count(len(sizes), "amount"), literal.Count(len(when), "date")))
		return
	}
	for i := range when {
		r.read(when[i], sizes[min(i, len(sizes)-1)], amounts)
	}
}

func partsOf(v *table.Value, byCommas bool) (parts []table.Value) {
	if v.Kind != grid.Text {
		return []table.Value{*v}
	}
	for text := range strings.FieldsFuncSeq(v.Text, func(c rune) bool { return isListSeparator(c) || (byCommas && c == ',') }) {
		if part := v.Part(text); part.Filled() {
			parts = append(parts, part)
		}
	}
	return parts
}

// ownDividends are those in the trade's row. Rows that say the same share them.
func (r *tradeReader) ownDividends() *payments {
	if !r.row.Layout.Has(catalog.CashDividends, catalog.Dividend) {
		return nil
	}
	amounts := cashOf(r.row)
	if !amounts.Filled() {
		return nil
	}
	r.asked[catalog.CashDividends.ID], r.values[catalog.CashDividends.ID] = true, amounts
	own := readRowDividends(r.calendar, r.row)
	key := dividendCells{amounts: amounts.Cell, dates: exDateOf(r.row).Cell, field: amounts.Field}
	if same, known := r.rowDividends[key]; known {
		own.Dividends = same.Dividends
	}
	r.rowDividends[key] = own
	return own
}

// readDividends takes the trade's own, or else those of its underlying.
func (r *tradeReader) readDividends(p *portfolio.Position, t *pricing.Trade) {
	own, shared := r.ownDividends(), r.dividends.find(p.Underlying)
	if t.Future {
		if own.paysCashIn(t) {
			r.report(pricing.Warning, "unused_value", own.largestIn(t), "a future has no dividends, so they were not used; clear the cell, or check kind")
		}
		return
	}
	r.payments = prevailing(own, shared)
	if t.Product == pricing.Stock { // whose price they do not change
		if r.payments != nil {
			t.Dividends = r.payments.Dividends
		}
		r.payments = nil
		return
	}
	chosen := r.choice(r.take(catalog.DividendModel, r.sources...))
	if r.payments == nil {
		r.doubtLoneExDates(t)
		return
	}
	for _, problem := range r.payments.problems {
		r.add(problem)
	}
	t.Dividends = r.onOwnDays(r.payments)
	t.DividendModel = cmp.Or(pricing.DividendModel(chosen), r.settings.DividendModel)
	r.facts = r.facts&^noDividend | hasDividends
	if shared != nil && r.payments == own {
		r.doubtOverride(own, shared, t)
	}
	r.doubtDividends(p, t)
}

// onOwnDays counts the business days to the ex-dates as those to the trade's expiry are counted.
func (r *tradeReader) onOwnDays(p *payments) *pricing.Dividends {
	if r.settings.DayCount != portfolio.Bus252 || r.ownDays.Calendar == nil || p.Dividends == nil {
		return p.Dividends
	}
	var list []pricing.Dividend
	for _, d := range p.list {
		if !d.when.Date.IsZero() {
			d.Years = r.yearsTo(d.when.Date) + r.settings.YearsUntil(0)
		}
		list = append(list, d.Dividend)
	}
	dividends, _ := pricing.NewDividends(list) // which were valid
	return dividends
}
