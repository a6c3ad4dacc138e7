package table

import (
	"cmp"
	"slices"
	"strings"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A seriesHeader is what the texts over one column of a history say.
type seriesHeader struct {
	field  *Field
	name   string
	column *catalog.Column // nil if they do not say, or if it is of something else
	rank   int             // among those of one column; the lowest is taken

	isAdjusted bool
	isVague    bool   // a price or a value, which may as well be a vol
	isUnsure   bool   // it may as well be a target or a limit
	isOther    bool   // such as the volume
	isBar      bool   // the open, the high or the low
	ticker     string // a word that may be one, as LOW and SPOT are
}

func wordsOf(pattern string) *literal.Pattern { return literal.NewPattern(`^(?:` + pattern + `)$`) }

var (
	dateWords = wordsOf(`dates?(?: ?\d+)?|day|time|timestamp|date ?time|datum|fecha|as ?of(?: date)?|dtyyyymmdd|cob|` +
		`(?:observation|trade|trading|price|pricing|business|cob|value|valuation|market|close) (?:date|day)`)
	cornerWords = wordsOf(`tickers?|symbols?|unnamed 0|index`)
	nameWords   = wordsOf(`underlying|underlier|ticker|symbol|name|instrument|asset|security|stock|ric|(?:currency |ccy |fx )?pair|(?:risk )?factor`)
	barWords    = wordsOf(`(?:px |adj )?(?:open|high|low)(?: price)?`)
	otherWords  = wordsOf(`(?:px |adj )?(?:volume|bid|ask)|dividends?|stock splits|capital gains|change|chg|returns?|turnover|open int\w*|` +
		`currency|ccy|source|notes?|comments?|weekday`)
)

// seriesWords are in the order that they are preferred in.
var seriesWords = []struct {
	words                         *literal.Pattern
	column                        *catalog.Column
	isAdjusted, isVague, isUnsure bool
}{
	{words: wordsOf(`spot(?: price| rate)?|fx rate|exchange rate`), column: catalog.Spot},
	{words: wordsOf(`close|close last|close price|closing price|px last|last|last price|settle|settlement price|schluss|schlusskurs|zuletzt|dernier`),
		column: catalog.Spot, isVague: true},
	{words: wordsOf(`price|px|mid|px mid|level|value`), column: catalog.Spot, isVague: true, isUnsure: true},
	{words: wordsOf(`adj(?:usted)? ?(?:close|price)`), column: catalog.Spot, isAdjusted: true},
	{words: wordsOf(`(?:\d+ ?[dmy] )?(?:atm )?(?:(?:implied|impl|imp) )?(?:vol|volatility|iv|ivol)(?: ?\d+ ?[dmy]?)?|sigma`), column: catalog.Vol},
	{words: wordsOf(`(?:interest |risk free )?rate`), column: catalog.Rate},
}

var bracketedUnit = literal.NewPattern(`\s*(?:\(.*\)|\[.*\]|%)\s*$`)

// says reports whether a text is a word for what a series holds, and takes it in.
func (h *seriesHeader) says(text string) bool {
	words := literal.Words(bracketedUnit.ReplaceAllString(text, ""))
	for rank, known := range seriesWords {
		if known.words.MatchString(words) {
			h.column, h.rank = known.column, rank
			h.isAdjusted, h.isVague, h.isUnsure = known.isAdjusted, known.isVague, known.isUnsure
			return true
		}
	}
	h.isBar = barWords.MatchString(words)
	h.isOther = h.isBar || otherWords.MatchString(words)
	return h.isOther
}

// readSeriesHeader takes the texts over a field, the nearest first: a name, a word such as Close, or both.
func readSeriesHeader(field *Field, texts []string, mapped *catalog.Column) seriesHeader {
	h := seriesHeader{field: field}
	if mapped == catalog.Spot || mapped == catalog.Vol || mapped == catalog.Rate {
		h.column, h.rank = mapped, -1
		return h
	}
	for i, text := range slices.Backward(texts) { // the upper first, as a ticker may be a word
		if i == 2 || !h.says(text) {
			continue
		}
		others := slices.Delete(slices.Clone(texts), i, i+1)
		if len(others) == 2 && i == 1 && new(seriesHeader).says(others[0]) { // as in a ticker over Last Price and PX_LAST
			others = others[1:]
		}
		h.name = cmp.Or(others...)
		if h.name == "" && text == strings.ToUpper(text) {
			h.ticker = text
		}
		return h
	}
	for i, letter := range []byte(texts[0]) { // as in SPX Close, or Close_AAPL
		switch before, after := texts[0][:i], texts[0][i+1:]; {
		case i == 0 || strings.IndexByte(" _.", letter) < 0:
		case letter == '_' && h.says(before) && !h.isBar: // as LOW is a ticker too
			h.name = after
			return h
		case h.says(after):
			h.name = strings.TrimRight(before, " -:")
			return h
		}
	}
	h.name = bracketedUnit.ReplaceAllString(texts[0], "")
	return h
}

func isNoName(text string) bool {
	words := literal.Words(text)
	return words == "" || dateWords.MatchString(words) || cornerWords.MatchString(words) || new(seriesHeader).says(text)
}
