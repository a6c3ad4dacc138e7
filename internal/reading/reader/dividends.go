package reader

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// dividends are those of each underlying. They come whole from the first file that has any for it: from
// its Dividends tab, or else from its row of Market.
type dividends struct{ byTicker[payments] }

func (*dividends) tab() *catalog.Tab { return catalog.Dividends }
func (*dividends) ages() bool        { return false } // the trades that have any say so

func (d *dividends) read(in *inputs, _ []*table.Table) []portfolio.Problem {
	for _, layer := range in.layers {
		names, groups := groupRows(catalog.Underlying, layer.byTab[catalog.Dividends])
		for _, name := range names {
			switch earlier := d.find(name); {
			case name == "":
			case prevailing(earlier, &payments{}) != earlier:
				d.add(name, readDividendRows(&in.dates, groups[literal.NameKey(name)]))
			case earlier.isPair:
				earlier.warnOfHidden(readDividendRows(&in.dates, groups[literal.NameKey(name)]))
			}
		}
		if market := layer.byTab[catalog.Market]; market != nil && market.Layouts[0].Has(catalog.CashDividends, catalog.Dividend) {
			d.readMarket(&in.dates, market)
		}
	}
	return nil
}

func (d *dividends) readMarket(cal *calendar, market *table.Table) {
	for _, row := range market.Rows {
		name, _ := new(row.Get(catalog.Underlying)).Label()
		own, earlier := readRowDividends(cal, row), d.named(name)
		switch {
		case own == nil || name == "":
		case prevailing(earlier, own) == own:
			d.add(name, own)
		case earlier.row.Layout.Table.File == market.File && earlier.row.Layout.Table != market:
			earlier.warnOfLeftOut(own)
		case earlier.isPair:
			earlier.warnOfHidden(own)
		}
	}
}

func readDividendRows(cal *calendar, rows []table.Row) *payments {
	r := paymentReader{cellReader: cellReader{calendar: cal}}
	for _, row := range rows {
		before := len(r.problems)
		date := r.need(catalog.ExDates, "enter the day on which it goes ex", row)
		sizes := slices.DeleteFunc([]table.Value{r.get(catalog.DividendAmount, row), r.get(catalog.Proportion, row)},
			func(v table.Value) bool { return !v.Filled() })
		if len(sizes) == 0 {
			r.missing(catalog.DividendAmount, "enter the cash for one share, or a proportion", row)
		}
		for i := 0; i < len(sizes) && date.Filled(); i++ {
			r.read(date, sizes[i], &date)
		}
		r.doubtUnusedFields(row)
		if term, fault := date.Term(); fault == nil && !term.Date.IsZero() && !term.Date.After(cal.settings.ValuationDate) {
			r.problems = r.problems[:before] // it is history
			r.list = slices.DeleteFunc(r.list, func(d payment) bool {
				return d.date.Row == row && !(d.Amount >= 0 && d.Proportion >= 0 && d.Proportion < 1)
			})
		}
	}
	return r.finish(rows[0])
}

// isNoPayment reports whether a field shows a table to be something else than dividends for one share,
// such as the income of a portfolio.
func isNoPayment(field *table.Field) bool {
	return field.Ground == table.Unknown && notOfOneShare.MatchString(literal.Words(field.Header))
}

var notOfOneShare = literal.NewPattern(`^(?:qty|quantity|shares|shares held|position|units|spot|vol|volatility)$`)

func (d *dividends) entries() (entries []entry) {
	for _, name := range d.names {
		entries = append(entries, entry{name: name, row: d.find(name).row})
	}
	return entries
}

// list has each dividend under its underlying, wherever it was given. Those that are none, or cannot be
// read, get a row that stands for that.
func (d *dividends) list(in *inputs) (items []MarketItem) {
	for _, name := range d.names {
		p := d.find(name)
		item := MarketItem{
			Tab: catalog.Dividends.Name, Name: name, Item: catalog.DividendAmount.Name, Source: firstCell(p.row).String(),
			Maturity: Figure{Date: in.dates.settings.ValuationDate}, Value: Figure{IsNumber: true},
		}
		switch {
		case portfolio.Worst(p.problems) == pricing.Error:
			item.Maturity, item.Value, item.Source = notAvailable, notAvailable, p.problems[0].Cell.String()
			items = append(items, item)
			continue
		case len(p.list) == 0:
			items = append(items, item)
		}
		for _, payment := range p.list {
			item.Item, item.Value = catalog.DividendAmount.Name, Figure{Number: payment.Amount, IsNumber: true}
			if payment.Proportion != 0 {
				item.Item, item.Value = catalog.Proportion.Name, Figure{Number: payment.Proportion, IsNumber: true, Percent: true}
			}
			item.Maturity, item.Source = payment.when, cellAt(payment.size.Row, payment.size.Field.Index).String()
			items = append(items, item)
		}
	}
	return items
}

func (*dividends) rebuild(items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{headerOf(catalog.Dividends)}
	for _, item := range items {
		row := []grid.Cell{item.name, item.maturity, item.value}
		if item.item.Text == catalog.Proportion.Name {
			row = slices.Insert(row, 2, grid.Cell{})
		}
		rows = append(rows, row)
	}
	return rows
}
