package catalog

import (
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

// The cash that a contract pays, and its further barrier terms.
var (
	Payout = define(Column{
		Name: "payout", Kind: Amount, Specific: true, Tentative: true, Help: "What one digital or touch pays. Default 1.",
		Aliases: []string{"payout amount", "payoff amount", "cash payout", "digital payout", "digital amount"},
	})
	Rebate = define(Column{
		Name: "rebate", Kind: Amount, Specific: true, Tentative: true, Aliases: []string{"rebate amount", "cash rebate"},
		Help: "For a barrier, in the unit of spot: a knock-out pays it when hit, and a knock-in at expiry if it is never hit.",
	})
	UpperBarrier = define(Column{
		Name: "upper_barrier", Kind: Amount, Specific: true, Tentative: true, Help: "The upper level of a double barrier; barrier is the lower.",
		Aliases: []string{"barrier upper", "high barrier", "barrier high", "upper barrier level", "barrier 2"},
	})
	PayAt = define(Column{
		Name: "pay_at", Kind: Choice, Specific: true, Tentative: true, Choices: names([]pricing.PayAt{pricing.PayAtExpiry, pricing.PayAtHit}),
		Help:    "expiry or hit: when the cash that a hit brings is paid. Default expiry for a touch, and hit for a rebate.",
		Aliases: []string{"paid at", "payout at", "payment at", "payout timing", "payment timing", "rebate timing", "rebate at", "rebate paid"},
		Synonyms: map[string]string{
			"at expiry": "expiry", "maturity": "expiry", "at maturity": "expiry", "deferred": "expiry", "end": "expiry",
			"at hit": "hit", "on hit": "hit", "touch": "hit", "at touch": "hit", "on touch": "hit", "immediate": "hit", "instant": "hit",
		},
	})
	BarrierHit = define(func() Column {
		c := specific(yesOrNo("barrier_hit", "For a seasoned barrier or touch: yes or no. Default: what the Fixings tab shows."))
		c.Tentative, c.Aliases = true, []string{"barrier touched", "barrier breached", "knocked", "touched", "breached", "triggered", "hit"}
		return c
	}())
)

// A Touch is what a name such as No Touch says of the barrier.
type Touch struct{ IsIn, IsDouble bool }

var touches = map[Touch][]string{
	{IsIn: true}:                 {"one touch", "ot"},
	{}:                           {"no touch", "nt"},
	{IsIn: true, IsDouble: true}: {"double one touch", "double touch", "dot"},
	{IsDouble: true}:             {"double no touch", "dnt"},
}

var touchByKey = func() map[string]Touch {
	byKey := map[string]Touch{}
	for touch, spellings := range touches {
		for _, spelling := range spellings {
			byKey[literal.Key(spelling)] = touch
		}
	}
	return byKey
}()

// TouchOf reports whether a text names a kind of touch.
func TouchOf(text string) (Touch, bool) {
	touch, found := touchByKey[literal.Key(text)]
	return touch, found
}

func withTouches(synonyms map[string]string) map[string]string {
	for _, spellings := range touches {
		for _, spelling := range spellings {
			synonyms[spelling] = string(pricing.Touch)
		}
	}
	return synonyms
}
