package catalog

import "deskpricer/internal/reading/literal"

// A Caveat is a kind of unused column that could change a trade. The rows that fill one get
// a warning, unless the value is one that changes nothing.
type Caveat struct {
	Topic  string // for the docs
	Test   Test
	Advice string

	// The patterns are for a header as literal.Words gives it.
	header, except *literal.Pattern
}

// A Test says which values under a Caveat's header matter. A 0, a no and a none never do.
type Test uint8

// The tests.
const (
	AnyValue      Test = iota
	AnyNumber          // so not the Large of a Cap column
	ExDate             // unless it is outside the trade's life
	CashDividend       // unless the ex-date beside it is
	AfterExpiry        // a date
	AfterToday         // a date
	ByToday            // a date
	Varies             // from row to row, in a list of positions
	OtherQuantity      // than the row's; here a 0 does matter
	NoMultiplier       // a number, where the multiplier is the default
	NoPayout           // a number, on a digital or a touch with no payout
	OtherStrike        // than the row's
	Relative           // a word such as percent
	NotLive            // a status other than open, filled and the like
	No                 // as under Active; here a no does matter
	OtherDayCount      // than the book's
	OtherStyle         // than the product's
	OtherSize          // than 1, the multiplier or the quantity
	OtherCurrency      // than the price's
	OtherForward       // than spot and carry give
	IsAmerican         // a yes, where the product is not
	IsEuropean         // the same
	HasCarry           // on a spot that no kind or dividend makes a future
	NotBase            // a currency other than the first of the pair
	MaybeSale          // where nothing else in the file tells a sale
	WritersNumber      // the same, of a number that only the writer of an option has
	OfPath             // on a barrier, a touch or an Asian, unless it is the expiry, or continuous
)

func caveat(topic, header, except string, test Test, advice string) *Caveat {
	c := &Caveat{Topic: topic, Test: test, Advice: advice, header: literal.NewPattern(`\b(?:` + header + `)\b`)}
	if except != "" {
		c.except = literal.NewPattern(`\b(?:` + except + `)\b`)
	}
	return c
}

// The advice that is given in other places too.
const (
	NoCashDividends = "no dividend was taken from it; enter them under cash_dividends, as 2027-02-08=0.24, or on a Dividends tab"
	SettledAtExpiry = "this price is for settlement at expiry"
	StillLive       = "it was priced as a live position; remove the row if it is not"
	OnSpot          = "it was priced on a spot that grows at the rate; enter future as kind if that is a futures price, or else spot"
	AsPurchase      = "it was priced as a purchase; if it is a sale, give the quantity a minus, or enter sell under side"
)

const byProduct = "it was priced by its product alone; check that"

// Caveats are tried in order.
var Caveats = []*Caveat{
	caveat("dividend models", `div(?:idend)? model`, "", AnyValue, "a dividend_model is escrowed or spot"),
	caveat("ex-dates", `ex ?(?:div\w* ?)?(?:date|dt)s?|ex div\w*|div(?:idend)?s? (?:dates?|days|times?)`, "", ExDate, NoCashDividends),
	caveat("cash dividends", `divs?|divid\w*|dps`, `reinvest\w*|yield|yld|pay\w* date|received|income|accru\w*`, CashDividend,
		NoCashDividends),
	caveat("rebates", `rebates?`, `maker|taker|liquidity|exchange|fees?|commissions?|broker\w*`, AnyValue,
		"this price leaves it out; enter a barrier's rebate under rebate, and when it is paid under pay_at"),
	caveat("payouts", `pay ?out|pay ?off amount|cash amount|digital amount`, "ratio|date|ccy|currency", AnyNumber,
		"a digital or a touch pays what is under payout, or else 1"),
	caveat("payouts", `(?:settle\w*|payment) (?:amount|amt)|cash settlement`, "", NoPayout, "a digital or a touch pays what is under payout, or else 1"),
	caveat("payouts", `(?:pay\w*|paid) (?:at|on) (?:hit|touch)`, "", AnyValue, "enter hit or expiry under pay_at"),
	caveat("delivery and payment dates", `deliver\w* (?:date|dt)|delivery|pay(?:ment|out)? (?:date|dt)|settle\w* (?:date|dt)|value date`,
		"", AfterExpiry,
		SettledAtExpiry+"; if this is the option's own, head it payment_date or delivery_date"),
	caveat("settlement lags", `(?:spot|settle\w*|pay\w*) (?:lag|days)`, "", AnyNumber,
		SettledAtExpiry+"; enter spot_lag, or T+2 and the like under payment_date"),
	caveat("caps and floors", `caps?|capped|floors?|max\w* pay\w*`, "market|mkt|gains?", AnyNumber,
		"a cap or a floor is not priced, so this price leaves it out; book it as a second option"),
	caveat("quantos", `quanto|compo`, "", AnyValue, "a quanto is not priced, so this price is in the underlying's own currency"),
	caveat("other currencies", `(?:settle\w*|pay\w*|strike) (?:ccy|currency)`, "", OtherCurrency,
		"the price is in the underlying's own currency, with no quanto or conversion"),
	caveat("other currencies", `(?:notional|nominal|amount|quantity|qty|option) (?:ccy|currency)`, "", NotBase,
		"the quantity, and call or put, are taken to be of the pair's first currency; a call on the second is a put on the first, "+
			"and an amount of it is to be divided by the strike"),
	caveat("second barriers and touches", `barriers?|knock\w*|[red]?k[oi]\d?|(?:in|out) ?strike|(?:up|down) (?:and )?(?:in|out)|touch\w*|trigger\w*|autocall\w*`,
		`moneti\w*|stop|profit|margin|alert|rating|roll|review`, AnyValue,
		"it was priced without this; a barrier is read from barrier, upper_barrier, barrier_type, monitoring_dates and barrier_hit"),
	caveat("second strikes", `strike ?[2-4]|k[2-4]|(?:upper|lower|second|high|low|other|long|short|buy|sell|call|put|wing) strike`,
		"", OtherStrike,
		"a row has one strike; give each leg a row"),
	caveat("relative strikes", `strike (?:type|basis|unit|convention)`, "", Relative, "the strike was read in the unit of spot; enter it so"),
	caveat("later starts", `(?:strike|strike set|reset|effective) (?:date|dt)|starts?|(?:period|avg|averag\w*|pricing|obs\w*) from`, `(?:forward|fwd) start`, AfterToday,
		"a forward start is not priced; if it is the first date of a schedule such as daily, head it start_date"),
	caveat("windows and frequencies", `observ\w*|obs|monitor\w*|frequency|freq|window|(?:period|avg|averag\w*|pricing) end|`+
		`end date|last (?:fixing|pricing)|(?:pricing|calc\w*|determination|fixing) period`, "", OfPath,
		"a barrier is watched on its monitoring_dates, or else always, and an Asian fixes on its fixings; list the dates there"),
	caveat("other terms", `(?:forward|fwd) start\w*|resets?|look ?back|cliquet|coupons?|averaging|fixings?|compounding`, "source", AnyValue,
		"it was priced without this term"),
	caveat("forwards", `^(?:forward|fwd|futures?)(?: price| px| rate| level)?$`, "", OtherForward,
		"spot, rate and dividend give another forward; to price a european on this one, enter it as spot, with future as kind"),
	caveat("futures", `(?:contract|futures?|delivery) month|^futures? (?:code|contract|symbol)$|underlying future`, "", HasCarry, OnSpot),
	caveat("carry and borrow", `carry|repo|borrow\w*`, "", AnyNumber,
		"it was priced without this; add a borrow fee to dividend, and enter a cost of carry b as dividend = rate - b"),
	caveat("days in a year", `days? (?:per|a|in|in a) (?:year|yr)|day ?count|(?:day|days|year) basis|^basis$|trading days|business days`,
		"", OtherDayCount,
		"years were counted by the book's day_count; set that, or enter the expiry as years"),
	caveat("exercise styles", `^(?:is )?american$|early exercise`, "", IsAmerican, byProduct),
	caveat("exercise styles", `^(?:is )?european$`, "", IsEuropean, byProduct),
	caveat("exercise styles", `exercise|exer|style|^a e$|^e a$`, "", OtherStyle, byProduct),
	caveat("other sizes", `participation|gearing|leverage|^ratio$|(?:conversion|cover|subscription|leg) ratio|multiplier|deliverable|`+
		`(?:c\w*|lot|unit) size|(?:brd|board) lot|point value|^scale$|^(?:price )?factor$`, "", OtherSize,
		"the size leaves this out; put it into multiplier, or a leg's ratio into quantity"),
	caveat("other sizes", `tick value`, "", NoMultiplier, "the size leaves this out; enter it over the tick size as multiplier"),
	caveat("shares held beside an option", `(?:shares|stock) (?:held|owned)`, "", AnyNumber,
		"these shares are not priced; give them a row of their own, with stock as its product"),
	caveat("lots", `lots?`, "", AnyValue, "each row was priced as a position of its own; check that no row sums up others"),
	caveat("fills", `^(?:filled|executed)(?: qty| quantity)?$|^(?:qty|quantity) (?:filled|executed)$`, "", OtherQuantity,
		"the whole quantity was priced; read this column as quantity if it is what is held"),
	caveat("closings", `(?:exercised|assigned|closed|unwound) (?:qty|quantity)`, "", AnyNumber,
		"the whole quantity was priced; enter what is left"),
	caveat("closings", `(?:closed?|closing|unwind|termination|exit) (?:date|dt)|date closed`, "", ByToday, StillLive),
	caveat("closings", `sold (?:date|dt)|date sold`, "", ByToday,
		"it was priced as a live position; remove the row if that sale closed it, or make it short if that opened it"),
	caveat("closings", `^exit$|(?:exit|unwind|buy ?back|btc|stc) (?:price|px|premium|cost|debit|credit)|(?:closed|bought back) at`,
		`target|plan\w*|stop|limit`, AnyNumber, StillLive),
	caveat("report dates", `(?:report|position|business|cob|snapshot|as of) ?(?:date|dt)|^as of$`, "", Varies,
		"the file has the positions of several days, and all were priced; keep those of one"),
	caveat("status", `^status|(?:trade|deal|ord\w*|fill|exec\w*|pos\w*|option|contract|leg|booking|record|row|current|lifecycle) status|`+
		`cancell?ed|void(?:ed)?|deleted`, "", NotLive, StillLive),
	caveat("status", `^(?:is )?(?:active|live|included?)$`, "", No, StillLive),
	caveat("premiums received and collateral", `premiums? (?:received|collected|income|earned)|^(?:net |total )?credit(?: received)?$|`+
		`cash secured|^collateral$|(?:calls|puts|contracts|options) (?:sold|written)`, "", WritersNumber, AsPurchase),
	caveat("sides", `side|direction|dir|sign|sense?|buy ?sell|long ?short|b s|l s|^(?:is )?short$|^seller$`, "delta|vega|market", MaybeSale,
		AsPurchase),
}

var profitWords = literal.NewPattern(`\b(?:p l|pn l|pnl|pl)\b`)

// IsProfit reports whether a header, given as its words, is of what a term has earned, as in Carry P&L, and not of the term.
func IsProfit(words string) bool { return profitWords.MatchString(words) }

// CaveatFor returns the caveat of a header, given as its words, or nil.
func CaveatFor(words string) *Caveat {
	if IsProfit(words) {
		return nil
	}
	for _, c := range Caveats {
		if c.header.MatchString(words) && (c.except == nil || !c.except.MatchString(words)) {
			return c
		}
	}
	return nil
}
