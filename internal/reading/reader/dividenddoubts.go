package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// doubtLoneExDates finds an ex-date in the life that has only a yield beside it, or nothing.
func (r *tradeReader) doubtLoneExDates(t *pricing.Trade) {
	for _, row := range r.sources {
		if v := row.Get(catalog.ExDates); !saysNothing(&v) && r.mayBeInLife(&v, t) {
			r.report(pricing.Warning, "unpriced_term", &v, "there is no cash amount for this ex-date, so "+catalog.NoCashDividends)
		}
	}
}

// doubtOverride finds a row's next dividend that hides a longer list.
func (r *tradeReader) doubtOverride(own, shared *payments, t *pricing.Trade) {
	if slices.Equal(own.within(t), shared.within(t)) {
		return
	}
	r.overridesDividends = isFromMarketFile(shared.row)
	r.overridable = r.overridable || r.overridesDividends
	if own.isPair && !r.overridesDividends {
		r.report(pricing.Warning, "conflicting_dividends", &r.values[catalog.CashDividends.ID], fmt.Sprintf(
			"only this row's dividends were used, though %s gives others; clear the cell to use those", firstCell(shared.row)))
	}
}

func (r *tradeReader) doubtDividends(p *portfolio.Position, t *pricing.Trade) {
	const largestShare = 0.3 // of the spot
	given := r.payments
	if given.endsBefore(t.Years) {
		r.facts |= dividendsEnd
	}
	counted := given.within(t)
	if len(counted) == 0 {
		return
	}
	if t.DividendModel == "" && t.Product.IsOption() && given.paysCashIn(t) {
		r.facts |= escrowed
	}
	if t.Dividend != 0 || t.DividendCurve != nil {
		r.facts |= dividendsAndYield
		if v := &r.values[catalog.Dividend.ID]; given.isPair && v.Row == given.row && v.Field.NamesYield() {
			r.report(pricing.Warning, "yield_and_cash", v, "the cash dividend beside it is paid on top of this yield; if the two are the same money, clear one")
		}
	}
	share := func(d pricing.Dividend) float64 { return d.Amount/math.Abs(t.Spot) + d.Proportion }
	largest := slices.MaxFunc(counted, func(a, b pricing.Dividend) int { return cmp.Compare(share(a), share(b)) })
	if share(largest) > largestShare && share(largest) <= 1 {
		cell := given.largestIn(t)
		if i := slices.IndexFunc(given.list, func(d payment) bool { return d.Dividend == largest }); i >= 0 {
			cell = &given.list[i].size
		}
		r.report(pricing.Warning, "doubtful_unit", cell, fmt.Sprintf(
			"that is %.0f%% of the spot; check that it is for one share, and in the same unit", math.Round(100*share(largest))))
	}
	for i := range given.units {
		if u := &given.units[i]; u.differsFrom(p.Currency) {
			r.report(pricing.Warning, "doubtful_unit", &u.cell, fmt.Sprintf("the dividend seems to be in %s, but was taken as it stands, in %s; "+
				"convert it", u.name, cmp.Or(p.Currency, "the unit of spot")))
		}
	}
}

// isAlike reports whether an earlier dividend may be another version of this one, such as its estimate.
func (d *payment) isAlike(earlier pricing.Dividend) bool {
	const days, share = 4.5 / 365, 0.25
	gap := math.Abs(d.Amount-earlier.Amount) + math.Abs(d.Proportion-earlier.Proportion)
	return d.Years-earlier.Years < days && gap < share*(d.Amount+d.Proportion)
}

// warnOfLeftOut finds a dividend in a row of Market that the Dividends tab beside it lacks.
func (p *payments) warnOfLeftOut(other *payments) {
	p.warnOfFirst(other, func(d payment) bool { return d.Years > 0 && !slices.Contains(p.List(), d.Dividend) })
}

// warnOfHidden finds a longer list that a file with only the next dividend has replaced.
func (p *payments) warnOfHidden(other *payments) {
	const month = 1.0 / 12
	if n := len(p.list); n > 0 {
		p.warnOfFirst(other, func(d payment) bool { return d.Years > p.list[n-1].Years+month })
	}
}

func (p *payments) warnOfFirst(other *payments, isLeftOut func(payment) bool) {
	if i := slices.IndexFunc(other.list, isLeftOut); i >= 0 {
		var r cellReader
		r.report(pricing.Warning, "conflicting_dividends", &other.list[i].size, fmt.Sprintf(
			"it was not used, as the dividends are listed from %s on, without it; keep them in one place", firstCell(p.row)))
		p.problems = append(p.problems, r.problems...)
	}
}

var (
	// otherActions are the words of a row that is no cash dividend.
	otherActions = literal.NewPattern(`(?i)\b(?:split|stock div\w*|scrip|bonus|rights|spin\W?off|cancell?ed)\b|^(?:proportion\w*|percent\w*|%)$`)
	// furtherDividend is the header, as literal.Words gives it, of one that comes on top of the first.
	furtherDividend = literal.NewPattern(`\b(?:special|extra|supplemental|second|[a-z]*[2-4])\b`)
)

// doubtUnusedFields looks at the rest of a row of Dividends.
func (r *paymentReader) doubtUnusedFields(row table.Row) {
	for _, field := range row.Layout.Fields {
		v := row.Value(field)
		switch x, _, fault := v.Written(); {
		case field.Ground != table.Unknown || !v.Filled():
		case otherActions.MatchString(v.Text) && !new(row.Get(catalog.Proportion)).Filled():
			r.report(pricing.Warning, "unpriced_term", &v, "the row was counted as a cash dividend; if it is none, delete it, or use proportion")
		case fault == nil && x > 0 && furtherDividend.MatchString(literal.Words(field.Header)):
			r.report(pricing.Warning, "unpriced_term", &v, "this column was not used; give each dividend a row")
		}
	}
}

// unitsOf finds each unit that is given to a dividend to come, once.
func unitsOf(list []payment) (units []paymentUnit) {
	add := func(text string, cell table.Value) {
		name := unitIn(text)
		if name != "" && !slices.ContainsFunc(units, func(u paymentUnit) bool { return u.name == name }) {
			units = append(units, paymentUnit{name: name, cell: cell})
		}
	}
	for i := range list {
		size := list[i].size
		if list[i].Years <= 0 || list[i].Amount == 0 {
			continue
		}
		if size.Field.Says(table.InHundredths) {
			add("cents", size)
		} else {
			add(size.Field.Header+" "+size.Text, size)
		}
		isOwnTab := size.Row.Layout.Table.Tab == catalog.Dividends
		for _, field := range size.Row.Layout.Fields {
			isCurrency := field.Column == catalog.Currency || slices.Contains(size.Row.Layout.Currencies, field)
			v := size.Row.Value(field)
			if (isCurrency && (isOwnTab || strings.Contains(literal.Key(field.Header), "div"))) || (isOwnTab && minorUnit.MatchString(v.Text)) {
				add(v.Text, v)
			}
		}
	}
	return units
}

// warnOfUnsharedDividends finds a trade with no dividends, though another row on its underlying has its own.
func (l *ledger) warnOfUnsharedDividends() {
	payers := map[string]int{}
	for i := range l.Trades {
		if name := l.Positions[i].Underlying; l.Trades[i].Dividends != nil && name != "" {
			payers[name] = i
		}
	}
	for i := 0; i < len(l.Trades) && len(payers) > 0; i++ {
		k, found := payers[l.Positions[i].Underlying]
		if found && l.facts[i]&noDividend != 0 && l.Trades[k].Dividends.List()[0].Years <= l.Trades[i].Years {
			l.warn(i, "blank_value", catalog.CashDividends, "it has no dividends, but row %d has some on that underlying; "+
				"move them to Market or a Dividends tab, or enter none under cash_dividends", l.Positions[k].Row)
		}
	}
}

// vendorsMarks are those of NYSE:XYZ and XYZ.OQ.
var vendorsMarks = literal.NewPattern(`^\w+:|\.[A-Za-z]{1,2}$`)

// warnOfStrays finds the names on a Dividends tab that seem meant for a trade, and reach none.
func (d *dividends) warnOfStrays(in *inputs, l *ledger) {
	if len(d.names) == 0 {
		return
	}
	rows, used := map[string][]int{}, map[*payments]bool{}
	var unpaid []string
	for i := range l.Positions {
		name := l.Positions[i].Underlying
		rows[name] = append(rows[name], i)
		if len(rows[name]) == 1 {
			used[d.find(name)] = true
			if d.find(name) == nil && name != "" {
				unpaid = append(unpaid, name)
			}
		}
	}
	speller, isFirst := literal.NewSpeller(unpaid), true
	for _, name := range d.names {
		p := d.find(name)
		if used[p] || p.row.Layout.Table.Tab != catalog.Dividends || (in.market.find(name) != nil && rows[""] == nil) {
			continue
		}
		meant := vendorsMarks.ReplaceAllString(name, "")
		if !slices.Contains(unpaid, meant) {
			meant = speller.Nearest(name)
			if len(name) <= 3 && isFromMarketFile(p.row) { // which has many short tickers
				meant = ""
			}
		}
		cell, fix := cellOf(p.row, catalog.Underlying), "did you mean "+meant+"?"
		if meant == "" {
			if rows[""] == nil || !isFirst {
				continue
			}
			fix = "a trade needs an underlying to get them"
		}
		isFirst = false
		l.Problems = append(l.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "unknown_underlying", Cell: cell, Column: catalog.Underlying.Name,
			Value: name, Fix: "no trade is on it, so its dividends were not used; " + fix,
		})
		for _, i := range rows[meant] {
			if meant != "" && l.facts[i]&hasDividends == 0 && len(p.within(&l.Trades[i])) > 0 && l.Trades[i].Product != pricing.Stock {
				l.warn(i, "unknown_underlying", catalog.Underlying, "it has no dividends, but %s lists some of %s; spell the two alike", cell, name)
			}
		}
	}
}
