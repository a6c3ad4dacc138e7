package catalog

import "deskpricer/internal/reading/literal"

// Frequencies are the steps of the regular schedules, by literal.Key.
var Frequencies = map[string]literal.Tenor{
	"daily": {Days: 1}, "dailyclose": {Days: 1}, "weekly": {Days: 7}, "monthly": {Months: 1}, "quarterly": {Months: 3},
}

// The words for a barrier that is watched only at the end, and for one that always is, by literal.Key.
var (
	AtExpiryOnly = map[string]bool{"european": true, "expiry": true, "atexpiry": true, "maturity": true, "atmaturity": true}
	AtAnyTime    = map[string]bool{"continuous": true, "american": true}
)

// The columns that place a trade in time.
var (
	Calendar = define(Column{
		Name: "calendar", Tentative: true, Aliases: []string{"holiday calendar", "business calendar", "holidays"},
		Guesses: []string{"business days", "business day", "business centres", "business centers", "business centre", "business center"},
		Help:    "The business days: weekends, NYSE, US, TARGET, UK, JP, CH, or a name in Holidays. Join several by +.",
	})
	StartDate = define(Column{
		Name: "start_date", Kind: Term, Tentative: true,
		Help: "The first date of a daily, weekly or monthly schedule (default: the next business day), or when a continuous barrier began.",
		Aliases: []string{
			"first fixing", "first fixing date", "averaging start", "averaging start date", "averaging from", "avg start", "pricing start",
			"period start", "monitoring start", "observation start", "event period start date", "first pricing date", "pricing start date",
		},
	})
	PaymentDate = define(Column{
		Name: "payment_date", Kind: Term, Tentative: true, Aliases: []string{"payout date", "payment dt"},
		Help: "When a payoff that is fixed at expiry is paid: a date, or T+2 for business days after the expiry. Only the discount changes.",
	})
	DeliveryDate = define(Column{
		Name: "delivery_date", Kind: Term, Tentative: true, Aliases: []string{"delivery", "delivery dt"},
		Help: "When the underlying is exchanged for the strike: a date, or T+2. The forward and the discount run to it.",
	})
	SpotLag = define(Column{
		Name: "spot_lag", Kind: Amount, Tentative: true, Aliases: []string{"spot days"},
		Help: "Business days to spot settlement, such as 2. The forward starts then, and delivery is that long after the expiry. Default 0.",
	})
	ExpiryTime = define(Column{
		Name: "expiry_time", Tentative: true,
		Aliases: []string{"expiration time", "exp time", "cut", "cut time", "expiry cut", "cutoff", "cutoff time"},
		Help:    "The time of day of the expiry, which counts with a valuation_time. Default 16:00, or 09:30 for an AM-settled symbol.",
	})
	ValuationTime = define(Column{
		Name: "valuation_time", Aliases: []string{"val time", "pricing time", "as of time", "evaluation time"},
		Help: "The time of day to price for, such as 14:30, on the clock of the expiries. Without it only whole days count.",
	})
	Day = define(Column{
		Name: "date", Kind: Term, Help: "The day.", Aliases: []string{"fixing date", "holiday date", "observation date"},
		Hints: []string{"day", "holiday"},
	})
	Fixing = define(Column{
		Name: "fixing", Kind: Amount, Help: "The underlying's price that counts for that day, in the unit of spot.",
		Aliases: []string{"fixing level", "fixing price", "fixing rate", "fixing value"},
		Guesses: []string{"close", "closing price", "price", "level", "value", "rate", "spot"},
	})
)

// The tabs of dates.
var (
	FixingsTab = &Tab{
		Name: "Fixings", Help: "One row for each past price. A seasoned Asian takes its past average from them, and a barrier its past.",
		Aliases: []string{"fixing", "past fixings"},
		Columns: []*Column{Underlying, Day, Fixing}, Keys: []*Column{Underlying}, Marks: [][]*Column{{Underlying}, {Day}, {Fixing}},
		Headers: map[string]*Column{"name": Underlying, "index": Underlying}, Shy: true,
	}
	Holidays = &Tab{
		Name: "Holidays", Help: "One row for each holiday of a calendar of your own, or to add to one that is built in.",
		Aliases: []string{"holiday", "calendars"},
		Columns: []*Column{Calendar, Day}, Keys: []*Column{Calendar}, Marks: [][]*Column{{Calendar}, {Day}}, Shy: true,
	}
)
