package reader

import (
	"slices"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// A historyTable is a tab or a file of past prices.
type historyTable struct {
	*table.Dated
	title string // of the tab or the file, which names a series that has no other name
	// isPlain says that it is meant for us. Else it is used only if some trade is on one of its series.
	isPlain    bool
	faults     []portfolio.Problem // of its dates
	isRelative bool                // it counts its days back, as in T-1
}

var (
	// namesHistory allows only words that leave no doubt: Price History is one, and Delta History is not.
	namesHistory = literal.NewPattern(`^(?:(?:hist|history|histories|historical|time ?series|prices|closes|price|close|closing|daily|market|spots?|` +
		`data|past|underlyings?|equity|stock|index|fx|exchange|currency|implied|vols?|volatility|iv|interest|rates?|\d+)(?: |$))+$`)
	saysHistory = literal.NewPattern(`hist|series|prices|closes`)
	namesRates  = literal.NewPattern(`\b(?:rates?|yields?)\b`)
	namesFX     = literal.NewPattern(`\b(?:fx|exchange|currency)\b`)
	saysVols    = literal.NewPattern(`\b(?:vols?|volatility|iv)\b`)
	notOfPrices = literal.NewPattern(`\b(?:p ?n? ?l|profit|returns?|trades?|orders?|fills?|nav|dividends?|divs?|var|fixings?|volumes?|curves?|` +
		`positions?|holdings?|weights?|exposures?|delta|gamma|vega|theta|borrow|repo|deals?|budget|targets?|forecasts?|estimates?)\b`)
)

func isNamedHistory(words string) bool {
	return namesHistory.MatchString(words) && saysHistory.MatchString(words)
}

// seriesKindOf returns what the series of a tab are of, going by its name.
func seriesKindOf(words string) *catalog.Column {
	switch {
	case saysVols.MatchString(words):
		return catalog.Vol
	case namesRates.MatchString(words) && !namesFX.MatchString(words):
		return catalog.Rate
	}
	return catalog.Spot
}

// findHistories takes every sheet that holds one.
func (t *tables) findHistories() error {
	if t.file == "" && t.workbook.Text != nil {
		return nil
	}
	for _, c := range slices.Clone(t.others) {
		words := literal.Words(t.ownName(c))
		isNamed := isNamedHistory(words)
		if notOfPrices.MatchString(words) || (c.Hidden && !isNamed) {
			continue
		}
		head := table.FindDated(table.Source{Grid: t.head(c), Mapping: t.mapping}, seriesKindOf(words))
		if head == nil && t.workbook.Text == nil && catalog.History.Is(c.Name) && t.file != "" && len(t.head(c).Rows) > 1 {
			t.warn("tab_not_read", portfolio.Cell{File: t.file, Tab: c.Name, Row: 1}, "the tab was not used; "+historyFix)
		}
		if head == nil || t.mayBeOther(head, isNamed) {
			continue
		}
		source, err := t.sourceOf(c, catalog.History)
		if err != nil {
			return err
		}
		if found := table.FindDated(source, seriesKindOf(words)); found != nil && hasPast(found, words) {
			t.others = slices.DeleteFunc(t.others, func(other *candidate) bool { return other == c })
			t.histories = append(t.histories, &historyTable{Dated: found, title: t.ownName(c), isPlain: t.file != "" || catalog.History.Is(c.Name)})
		}
	}
	return nil
}

const historyFix = "a history has the columns date, underlying and spot, or date and a column of prices for each underlying"

// mayBeOther finds a list of trades; and numbers that need not be prices, unless their tab's name says so, or they are all of a market file.
func (t *tables) mayBeOther(d *table.Dated, isNamed bool) bool {
	isAlone := t.workbook.Text != nil || (t.file != "" && len(t.workbook.XLSX.Sheets) == 1)
	isTable := d.Names == nil && d.IsUnsure
	switch {
	case d.IsUnsure && !isNamed && !isAlone:
		return true
	case isTable:
		return !isNamed && hasAxisAcross(d)
	}
	trades := table.Find(d.Source, catalog.Trades)
	if trades == nil {
		return false
	}
	l := trades.Layouts[0]
	isSize := func(f *table.Field) bool { return literal.Key(f.Header) != "volume" }
	return l.Has(catalog.OptionType, catalog.Side) || l.HasOptionSymbols() || slices.ContainsFunc(l.Of(catalog.Quantity), isSize)
}

// hasAxisAcross finds a grid of vols or of rates, whose headers are strikes or tenors.
func hasAxisAcross(d *table.Dated) bool {
	return !slices.ContainsFunc(d.Series, func(s table.Series) bool {
		_, isTenor := literal.ParseTenor(s.Name)
		_, isNumber := literal.ParseNumber(s.Name)
		return !isTenor && !isNumber && !table.IsAtTheMoney(textCell(s.Name))
	})
}

// hasPast reports whether some underlying has two dates. With one each, it is today's market.
func hasPast(d *table.Dated, title string) bool {
	if d.Names != nil && !slices.ContainsFunc(d.Series, func(s table.Series) bool { return s.Values.Column == catalog.Spot }) &&
		!saysHistory.MatchString(title) {
		return false // rates or vols by date are more likely a curve
	}
	dates := map[string]string{}
	for _, row := range d.Rows {
		name, date := "", row.Text(d.Series[0].Dates)
		if d.Names != nil {
			name = row.Text(d.Names)
		}
		if earlier := dates[name]; earlier != "" && date != "" && earlier != date {
			return true
		}
		dates[name] = date
	}
	return false
}

// aboutDownloads are the words that vendors put round a ticker in the name of a file.
var aboutDownloads = literal.NewPattern(`(?i)(?:^|[ _-]+)(?:historical ?(?:data|prices|quotes)?|history|hist|download|data|prices?|daily|closes?|stock|` +
	`vols?|iv|rates?|\d{4}-\d\d-\d\d|\d{8,})\b| ?\(\d+\)$`)

// tickerIn returns what is left of a title without those.
func tickerIn(title string) string {
	title = strings.TrimSuffix(strings.TrimSuffix(title, "_d"), "_us")
	return strings.TrimSpace(aboutDownloads.ReplaceAllString(strings.ReplaceAll(title, "_", " "), ""))
}
