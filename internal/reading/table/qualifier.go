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

	qualifiers = []qualifier{
		{columns: isYearly, words: literal.NewPattern(`\bper (?:\w+ )?(?:d|day|wk|week|mo|mth|month|qtr|quarter)\b`), unless: annual},
		{columns: isYearly, words: literal.NewPattern(`\b(?:daily|weekly|monthly|quarterly)\b`), unless: annual, readAs: "a figure for a whole year"},
		{columns: isYearly, words: literal.NewPattern(`\bper mille?\b|\bpermille\b|\bx ?10+\b`)},
		{columns: isVol, words: literal.NewPattern(`^(?:total )?variance$|\bsquared\b`)},
		{columns: isVol, words: literal.NewPattern(`\b(?:normal|bachelier)\b`), unless: literal.NewPattern(`\blog\b`), hint: NormalVol},
		{columns: isRate, words: literal.NewPattern(`^(?:df|discount factors?)$`)},
		{
			columns: isRate, words: literal.NewPattern(`\b(?:simple|semi|semiannual\w*|bey|apy|ann\w* comp\w*|comp\w* ann\w*)\b`),
			unless: literal.NewPattern(`\bcont`), readAs: "continuously compounded",
		},
		{columns: isLevel, words: literal.NewPattern(`^(?:\w+ )?(?:x ?10+|32nds|64ths|ticks|thousands|millions|000s)$`)},
		{columns: among(catalog.Strike), words: literal.NewPattern(`^delta$|\boffset\b`)},
		{columns: among(catalog.Spot), words: literal.NewPattern(`\b(?:fut|futures?|fwd|forward|front month)\b`), unless: literal.NewPattern(`\bspot\b`), hint: OfFuture},
		{columns: among(catalog.Payout, catalog.Rebate), words: literal.NewPattern(`\b(?:pips?|ticks)\b`)},
		{columns: among(catalog.Days), words: literal.NewPattern(`\b(?:bus|business|trading|working)\b`)},
	}
)

func (u *unit) addQualifier(text, words string, c *catalog.Column) {
	for _, q := range qualifiers {
		switch {
		case !q.columns(c) || !q.words.MatchString(words) || (q.unless != nil && q.unless.MatchString(words)):
		case q.hint != 0:
			u.hints |= q.hint
		case q.readAs != "":
			u.doubt = fmt.Sprintf("it was read as %s, but the header says %q; convert the column if need be, and take that out of its header", q.readAs, text)
		default:
			u.foreign = text
		}
	}
}
