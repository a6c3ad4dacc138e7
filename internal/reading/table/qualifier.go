package table

import (
	"fmt"
	"slices"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A qualifier is a phrase in a header that changes what the numbers of some columns mean.
type qualifier struct {
	columns       func(*catalog.Column) bool
	words, unless *literal.Pattern
	readAs        string // for a doubt; with neither this nor a hint, the column is refused
	hint          Hint
}

func among(columns ...*catalog.Column) func(*catalog.Column) bool {
	return func(c *catalog.Column) bool { return slices.Contains(columns, c) }
}

var (
	isVol    = among(catalog.Vol, catalog.ImpliedVol)
	isRate   = among(catalog.Rate, catalog.Dividend)
	isLevel  = among(catalog.Strike, catalog.Spot, catalog.Barrier, catalog.UpperBarrier, catalog.PastAverage, catalog.MarketPrice)
	isYearly = among(catalog.Vol, catalog.ImpliedVol, catalog.NormalVol, catalog.Rate, catalog.Dividend)
	annual   = literal.NewPattern(`\b(?:ann\w*|p a|pa|yearly|year)\b`)
	// ofSampling are words by which daily or weekly says how a figure was taken, and not what it is for.
	ofSampling   = literal.NewPattern(`\b(?:ann\w*|p a|pa|yearly|year|clos\w+|updated?|options?|fix|fixing|paid|marks?)\b`)
	countsPoints = among(catalog.Vol, catalog.ImpliedVol, catalog.VolShift, catalog.RateShift)

	qualifiers = []qualifier{
		{columns: isYearly, words: literal.NewPattern(`\bper (?:\w+ )?(?:d|day|wk|week|mo|mth|month|qtr|quarter)\b`), unless: annual},
		{columns: isYearly, words: literal.NewPattern(`\b(?:daily|weekly|monthly|quarterly)\b`), unless: ofSampling, readAs: "a figure for a whole year"},
		{columns: isYearly, words: literal.NewPattern(`\bper mille?\b|\bpermille\b|\bx ?10+\b`)},
		{columns: isVol, words: literal.NewPattern(`^(?:total )?variance$|\bsquared\b`)},
		{columns: isVol, words: literal.NewPattern(`\b(?:normal|bachelier)\b`), unless: literal.NewPattern(`\blog\b`), hint: NormalVol},
		{columns: isRate, words: literal.NewPattern(`^(?:df|discount factors?)$`)},
		{
			columns: isRate, words: literal.NewPattern(`\b(?:simple|semi|semiannual\w*|s a|bey|apy|aer|nac[asqm]|effective|ann\w* comp\w*|comp\w* ann\w*)\b`),
			unless: literal.NewPattern(`\bcont`), readAs: "continuously compounded",
		},
		{columns: isLevel, words: literal.NewPattern(`^(?:\w+ )?(?:x ?10+|32nds|64ths|ticks|thousands|millions|000s)$`)},
		{columns: among(catalog.Strike), words: literal.NewPattern(`^delta$|\b(?:offset|moneyness)\b|^k per [sf]$`)},
		{columns: among(catalog.Rate), words: literal.NewPattern(`\b(?:par|fwd|forward)\b`), readAs: "a zero rate"},
		{columns: among(catalog.MarketPrice), words: literal.NewPattern(`^(?:imp\w* )?(?:vol|vols|iv)$`)},
		{columns: among(catalog.MarketPrice), words: literal.NewPattern(`\bper (?:contract|lot)\b|\btotal\b`), readAs: "the price for one unit of the underlying"},
		{columns: isSize, words: literal.NewPattern(`^(?:no of |underlying )?(?:shares|shs)$`), hint: InShares},
		{columns: among(catalog.Spot), words: literal.NewPattern(`\b(?:fut|futures?|fwd|forward|front month)\b`), unless: literal.NewPattern(`\bspot\b`), hint: OfFuture},
		{
			columns: among(catalog.FXRate), words: literal.NewPattern(`\b(?:inv|invers\w*|invert\w*|reciprocal)\b`),
			readAs: "units of the second currency for one of the first",
		},
		{columns: among(catalog.Payout, catalog.Rebate), words: literal.NewPattern(`\b(?:pips?|ticks)\b`)},
		{columns: among(catalog.Days), words: literal.NewPattern(`\b(?:bus|business|trading|working|h|hrs?|hours?|w|wks?|weeks?|m|mths?|months?|y|yrs?|years?)\b`)},
	}
)

func (u *unit) addQualifier(text, words string, c *catalog.Column) {
	for _, q := range qualifiers {
		switch {
		case !q.columns(c) || !q.words.MatchString(words) || (q.unless != nil && q.unless.MatchString(words)):
		case q.hint != 0:
			u.hints |= q.hint
		case q.readAs != "":
			u.doubt = readAs(q.readAs, text)
		default:
			u.foreign = text
		}
	}
}

// shiftMeanings list the words that agree with how a scenario is read. Desks write their shifts in so many
// ways that any other word is doubted.
var shiftMeanings = map[*catalog.Column]struct {
	readAs string
	words  map[string]bool
}{
	catalog.SpotShift: {"a relative move, so that -0.2 is a fall of 20%", literal.SetOf(anyShift + "rel relative of spot return equity equities index fx")},
	catalog.VolShift:  {"an amount to add to the vol, so that 0.05 is five points", literal.SetOf(anyShift + addedShift + "vol atm implied")},
	catalog.RateShift: {"an amount to add to the rate", literal.SetOf(anyShift + addedShift + "rate curve zero ois sofr sonia estr")},
}

const (
	anyShift   = "in as a change chg move shift shock decimal fraction percentage up down per daily 1d overnight instant instantaneous optional "
	addedShift = "abs absolute add added additive parallel "
)

func (u *unit) addShiftRemark(text string, words []string, c *catalog.Column) {
	meaning := shiftMeanings[c]
	if slices.ContainsFunc(words, func(word string) bool { return !meaning.words[word] }) {
		u.doubt, u.isStrange = readAs(meaning.readAs, text), true
	}
}

func readAs(meaning, text string) string {
	return fmt.Sprintf("it was read as %s, but the header says %q; convert the column if need be, and take that out of its header", meaning, text)
}
