package symbol

import (
	"strconv"
	"strings"

	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

// parseDeribit reads BTC-26MAR27-100000-C, and XRP_USDC-5MAR27-0d625-C, whose d is the decimal point.
func parseDeribit(text string) (Contract, bool) {
	if strings.Count(text, "-") != 3 {
		return Contract{}, false
	}
	parts := strings.Split(text, "-")
	coin, linear := strings.CutSuffix(parts[0], "_USDC")
	date := parts[1]
	day := len(date) - len("MAR27")
	if !coins[coin] && (!linear || !all(coin, isCapital)) {
		return Contract{}, false
	}
	if day < 1 || len(parts[3]) != 1 {
		return Contract{}, false
	}
	c := Contract{
		Root:       parts[0],
		Underlying: coin,
		Type:       optionType(parts[3]),
		Strike:     decimal(strings.Replace(parts[2], "D", ".", 1)),
		Expiry:     calendarDay(yearOf(date[day+3:]), months[date[day:day+3]], dayOf(date[:day])),
		Listing:    Listing{Venue: Deribit, Product: pricing.European, Multiplier: 1, Currency: "USD"},
	}
	if linear && coin != "BTC" && coin != "ETH" {
		c.Doubt = "one Deribit contract on " + coin + " may be for many coins, and the quantity was read as coins; " +
			"if it counts contracts, enter the multiplier"
	}
	return c, c.Type != "" && c.Strike > 0 && !c.Expiry.IsZero()
}

var saxoSymbol = literal.NewPattern(`^([A-Z0-9]{1,8})/(\d\d)([` + futureMonths + `])(\d\d)([CP])([\d.]+):([A-Z]{4})$`)

// parseSaxo reads SPY/19H27C620:XCBF: the day, a future's letter for the month, the year, and last the market's code.
func parseSaxo(text string) (Contract, bool) {
	if !strings.Contains(text, ":") {
		return Contract{}, false
	}
	m := saxoSymbol.FindStringSubmatch(text)
	if m == nil {
		return Contract{}, false
	}
	c := Contract{
		Root:   m[1],
		Type:   optionType(m[5]),
		Strike: decimal(m[6]),
		Expiry: calendarDay(yearOf(m[4]), strings.Index(futureMonths, m[3])+1, dayOf(m[2])),
	}
	if m[7] == "XCBF" && isUSRoot(c.Root) {
		c.Underlying, c.Listing = USListing(c.Root)
	} else {
		c.Underlying, c.Listing = unknownListing(c.Root)
	}
	return c, c.Strike > 0 && !c.Expiry.IsZero()
}

// nseSymbol is an index, two digits, a month by name or by one character, perhaps two more digits, and a strike of five.
var nseSymbol = literal.NewPattern(`^(?:NSE:|NFO:|BSE:|BFO:)?([A-Z]+)(\d\d)([A-Z]{3}|[1-9OND])(\d\d)?([1-9]\d{4})([CP]E)$`)

// parseNSE reads India's index options: NIFTY27JAN24000CE (a year and month), NIFTY2710524000CE (a weekly's year, month and day)
// and NIFTY28JAN2724000CE (a day, month and year). On a share, nothing shows where the date ends and the strike starts.
func parseNSE(text string) (Contract, bool) {
	if !strings.HasSuffix(text, "CE") && !strings.HasSuffix(text, "PE") {
		return Contract{}, false
	}
	m := nseSymbol.FindStringSubmatch(text)
	if m == nil || !indianIndexes[m[1]] {
		return Contract{}, false
	}
	c := Contract{Root: m[1], Type: optionType(m[6]), Strike: decimal(m[5])}
	c.Underlying, c.Listing = unknownListing(c.Root)
	before, month, after := m[2], m[3], m[4]
	switch {
	case len(month) == 1:
		c.Expiry = calendarDay(yearOf(before), strings.Index("123456789OND", month)+1, dayOf(after))
	case after == "":
		return c, months[month] != 0
	default:
		c.Expiry = calendarDay(yearOf(after), months[month], dayOf(before))
	}
	return c, !c.Expiry.IsZero()
}

// decimal is the value of digits with at most one point, and 0 for anything else.
func decimal(figure string) float64 {
	if !all(figure, func(c byte) bool { return isDigit(c) || c == '.' }) {
		return 0
	}
	x, err := strconv.ParseFloat(figure, 64)
	if err != nil {
		return 0
	}
	return x
}
