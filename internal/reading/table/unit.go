package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A unit is what a header says about the numbers under it. It is read word by word, as
// "days left" and "daily %" mean as much as "days" and "daily".
type unit struct {
	shift   int     // power of ten: −2 for (%), 3 for (000s)
	period  byte    // 'd', 'w', 'm' or 'y'
	lot     float64 // the size of a contract, as in (x100)
	money   bool
	order   dateOrder
	foreign string // a unit that the column cannot take
	doubt   string // the warning for a unit that may or may not matter
	// isStrange says that the doubt is only of words that are not known.
	isStrange bool
	hints     Hint
	currency  string // its code, if that is all that a bracket holds
}

// A Hint is something in a header that matters only beside the rest of the trade.
type Hint uint8

// The hints.
const (
	InHundredths Hint = 1 << iota // pence or cents
	NormalVol
	OfFuture // or of a forward
	InShares
)

// Says reports whether the header gives that hint.
func (f *Field) Says(h Hint) bool { return f.unit.hints&h != 0 }

// Lot returns the size of a contract that the header gives, or 0.
func (f *Field) Lot() float64 { return f.unit.lot }

// Currency returns the code that the header gives as its unit, or "".
func (f *Field) Currency() string { return f.unit.currency }

const currencyCodes = "usd|eur|gbp|jpy|chf|cad|aud|nzd|hkd|sgd|cny|inr|krw|sek|nok|dkk|zar|brl|mxn"

var (
	unitSigns = strings.NewReplacer("%", " pct ", "‰", " per mille ", "/", " per ", "×", " x", "*", " x", "¢", " cents ", "basis points", "bp",
		"vol points", "pct", "vol pts", "pct", "vol. pts", "pct", "per cent", "pct", "b.p.", "bp")
	moneyUnit     = literal.NewPattern(`^(?:\p{Sc}|usd|eur|gbp|jpy|chf|cash)$`)
	anyMoney      = literal.NewPattern(`\p{Sc}|\b(?:` + currencyCodes + `)\b`)
	onlyCurrency  = literal.NewPattern(`^(?:in )?(` + currencyCodes + `)$`)
	scaledMoney   = literal.NewPattern(`\b(` + currencyCodes + `)(k|m|mm|mn|mio|bn)\b`)
	perShare      = literal.NewPattern(`^(?:dps|(?:index )?(?:pts|points))$`)
	minorUnit     = literal.NewPattern(`[(\[](?:GBp|USd|ZAc|[pc¢]|(?i:gbx|usx|usc|cps|cts|(?:\w+ )?(?:pence|cents)))(?:[)\]]| ?/| per )`)
	relativeWords = map[string]int{"pct": -2, "percent": -2, "bp": -4, "bps": -4}
	pointWords    = literal.SetOf("pt pts point points pp ppt vols")
	// otherUnits are never converted, in any column.
	otherUnits    = literal.SetOf("daily weekly monthly quarterly businessdays tradingdays bd pence cents 000 000s")
	periodFillers = literal.SetOf("in number no of calendar cal left remaining per")
	// aboutYears may stand over a number of years, and say nothing against it.
	aboutYears = literal.SetOf("t tau τ ttm act actual 30 360 365 365f 25 252 decimal frac fraction yearfrac yf date or tenor term " +
		"required optional input approx pillar")
)

func wordsOfUnit(text string) []string { return strings.Fields(literal.Words(unitSigns.Replace(text))) }

// unitOf reads the units of a header that has been matched to column c.
func unitOf(header string, c *catalog.Column) unit {
	var u unit
	key, units := splitHeader(header)
	if words := strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return r < 'a' || r > 'z' }); c.Kind == catalog.Term &&
		len(words) > 0 {
		for _, first := range []string{"days", "dte", "weeks", "months", "years"} {
			if strings.HasPrefix(words[0], first) {
				u.period = formatPeriods[grid.PeriodOf(first)]
			}
		}
	}
	if units == nil {
		return u
	}
	if minorUnit.MatchString(header) {
		u.hints |= InHundredths
	}
	isDividend := c == catalog.Dividend && strings.Contains(key, "div")
	for i, text := range units {
		text = scaledMoney.ReplaceAllString(text, "$1 $2")
		before := u
		u.add(text, c)
		if i > 0 && u.contradicts(&before) {
			u.foreign = units[i-1] + " and " + text
		}
		if c == catalog.SpotShift && key == "spot" && strings.Contains(text, "of ") { // 90% of spot is a level, and no move
			u.doubt = readAs(shiftMeanings[c].readAs, text)
		}
		isCash := isDividend && u.shift == 0 && (anyMoney.MatchString(text) || perShare.MatchString(text) || u.hints&InHundredths != 0)
		u.money = u.money || isCash || (isSize(c) && anyMoney.MatchString(text))
		if m := onlyCurrency.FindStringSubmatch(text); m != nil && u.hints&InHundredths == 0 {
			u.currency = strings.ToUpper(m[1])
		}
	}
	if u.currency != "" && (c == catalog.Rate || (c == catalog.Dividend && !isDividend && strings.Contains(key, "foreign"))) {
		u.money = false // it says whose rate it is
	}
	return u
}

// contradicts reports whether a later bracket has overruled the scale or the period of an earlier one.
func (u *unit) contradicts(earlier *unit) bool {
	return (earlier.shift != 0 && u.shift != earlier.shift) || (earlier.period != 0 && u.period != earlier.period)
}

// add reads one bracket, in lower case.
func (u *unit) add(text string, c *catalog.Column) {
	var words []string
	for _, word := range wordsOfUnit(strings.TrimPrefix(text, "in ")) {
		if shift := relativeWords[word]; shift != 0 {
			u.shift = shift
		} else if (pointWords[word] && countsPoints(c)) || (word == "pc" && c.Kind == catalog.Fraction) {
			u.shift = cmp.Or(u.shift, -2)
		} else {
			words = append(words, word)
		}
	}
	switch key := strings.Join(words, ""); {
	case moneyUnit.MatchString(text):
		u.money = true
	case dayFirstForm.MatchString(text):
		u.order = dayFirst
	case monthFirstForm.MatchString(text):
		u.order = monthFirst
	case isSize(c) && u.addLot(text):
	case (isSize(c) || c == catalog.Payout || c == catalog.Rebate) && u.addScale(text, words):
	case shiftMeanings[c].readAs != "":
		u.addShiftRemark(text, words, c)
	case otherUnits[key]:
		u.foreign = text
	case c.Kind == catalog.Term:
		u.addPeriod(text, words)
	default:
		u.addQualifier(text, strings.Join(words, " "), c)
	}
}

var (
	dayFirstForm   = literal.NewPattern(`^(?:dd\W*mm|d\W*m\W*y+$)`)
	monthFirstForm = literal.NewPattern(`^(?:mm\W*dd|m\W*d\W*y+$)`)
	yearFirstForm  = literal.NewPattern(`^(?:yy|y\W*m\W*d$)`)
)

// addPeriod reads a unit such as "mths", or "no. of calendar days left".
func (u *unit) addPeriod(text string, words []string) {
	if yearFirstForm.MatchString(text) {
		return
	}
	found, isKnown := grid.General, true
	for _, word := range words {
		period := grid.PeriodOf(word)
		if word == "bus" || word == "biz" || word == "work" || word == "workingdays" {
			period = grid.UnclearPeriod
		}
		switch {
		case period == grid.General:
			isKnown = isKnown && (aboutYears[word] || periodFillers[word])
		case found == grid.General || found == period:
			found = period
		default:
			found = grid.UnclearPeriod
		}
	}
	// "Last trading day" and "day count" name no unit: one in the singular must stand alone.
	isPhrase := !isKnown && len(words) > 1 && slices.Contains(words, "day")
	switch {
	case slices.Contains(words, "252") && cmp.Or(formatPeriods[found], u.period) == 'd':
		u.foreign = text
	case isPhrase || (found == grid.General && !isKnown):
		u.isStrange = true
		u.doubt = fmt.Sprintf("it was read as years, as %q in the header is no unit that is known; enter a date, or a tenor such as 6M or 90D", text)
	case found == grid.UnclearPeriod:
		u.foreign = text
	case found != grid.General:
		u.period = formatPeriods[found]
	}
}

// fault returns the unit's doubt, if it has one.
func (u *unit) fault() *Fault {
	if u.doubt == "" {
		return nil
	}
	return &Fault{Code: "doubtful_unit", Doubt: true, Fix: u.doubt}
}
