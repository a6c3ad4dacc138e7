package reader

import (
	"cmp"
	"fmt"
	"math"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// productTerms read what each product has beside its type, strike and expiry.
var productTerms = map[pricing.Product]func(*tradeReader, *portfolio.Position, *pricing.Contract){
	pricing.Power:          (*tradeReader).readPower,
	pricing.Asian:          (*tradeReader).readAverage,
	pricing.AsianGeometric: (*tradeReader).readAverage,
	pricing.AsianFloating:  (*tradeReader).readAverage,
	pricing.Bermudan:       (*tradeReader).readExerciseDates,
	pricing.Barrier:        (*tradeReader).readBarrier,
	pricing.Digital:        (*tradeReader).readDigital,
	pricing.Touch:          (*tradeReader).readTouch,
}

// readContract reports whether the product is known.
func (r *tradeReader) readContract(p *portfolio.Position, c *pricing.Contract) bool {
	c.Strike, c.Years = math.NaN(), math.NaN()
	if r.security.unread {
		return false
	}
	c.Product = r.readProduct()
	if c.Product == pricing.Stock {
		return true
	}
	if v := &r.values[catalog.Product.ID]; c.Product == pricing.European && (!v.Filled() || !isOurs(v)) && r.namesBarrier() {
		c.Product = pricing.Barrier // as under Option Style in a confirmation
		r.facts = r.facts&^defaultProduct | barrierByTerms
	}
	r.readCalendar()
	switch {
	case r.security.isListed():
		r.readListedTerms(p, c)
	case r.security.class == catalog.ClassFuture: // its strike is the spot
		r.readExpiry(p, c, "enter the future's last day")
	case c.Product == pricing.Touch:
		c.Strike = 0
		r.readExpiry(p, c, expiryFix)
	default:
		r.readOwnTerms(p, c)
	}
	if c.Years == 0 {
		r.facts |= expiresToday
	}
	if !p.Expiry.IsZero() && r.settings.Origins[catalog.ValuationDate.Name] == "" {
		r.facts |= datedFromToday
	}
	if read := productTerms[c.Product]; read != nil {
		read(r, p, c)
	}
	r.doubtStart()
	return c.Product != ""
}

// readPhrase finds a call or a put that gives a side or a style too.
func (r *tradeReader) readPhrase() {
	r.phrase = catalog.Phrase{}
	for _, field := range r.row.Layout.Of(catalog.OptionType) {
		r.row.Read(field, &r.phraseCell)
		phrase, known := r.phrases[r.phraseCell.Text]
		if !known {
			phrase = catalog.PhraseOf(r.phraseCell.Text)
			r.phrases[r.phraseCell.Text] = phrase
		}
		if phrase.Side != "" || phrase.Product != "" {
			r.phrase = phrase
			if phrase.IsCovered {
				r.facts |= seemsListed
			}
			return
		}
	}
}

// readProduct takes the row's own, else that of its class, else Market's, else the symbol's.
func (r *tradeReader) readProduct() pricing.Product {
	s := &r.security
	v := r.own(catalog.Product)
	if v.Filled() && v.Field != r.classField {
		r.preferExotic(v)
		product := pricing.Product(r.choice(v))
		if s.isListed() && product != "" && !product.IsOption() {
			r.contradict(v, "an option")
		}
		if product != "" && isOtherStyle(pricing.Product(r.phrase.Product), product) {
			r.report(pricing.Error, "conflicting_columns", v,
				fmt.Sprintf("%s says %q instead; correct one of the two", fieldName(r.phraseCell.Field), r.phraseCell.String()))
		}
		return product
	}
	*v = table.Value{}
	if r.phrase.Product != "" {
		return pricing.Product(r.phrase.Product)
	}
	switch s.class {
	case catalog.ClassStock:
		return pricing.Stock
	case catalog.ClassFuture:
		return pricing.Forward
	}
	v = r.take(catalog.Product, r.sources[1:]...)
	if v.Filled() {
		if product := pricing.Product(r.choice(v)); product.IsOption() {
			return product
		}
		*v = table.Value{} // it says what the underlying is
	}
	switch s.listed.Product {
	case "":
		r.facts |= defaultProduct
	case pricing.American:
		r.facts |= listedAmerican
	default:
		r.facts |= listedEuropean
	}
	return cmp.Or(s.listed.Product, pricing.European)
}

// isStyleOf reports whether one word for a product only says how another is exercised, as European does of Asian.
func isStyleOf(style, product pricing.Product) bool {
	return (style == pricing.European || style == pricing.American) && style != product && product.IsOption() && product != "" &&
		!isOtherStyle(style, product)
}

// preferExotic takes the row's other cell for the product, if this one gives only its style.
func (r *tradeReader) preferExotic(v *table.Value) {
	fields := r.row.Layout.Of(catalog.Product)
	for i := 0; i < len(fields) && len(fields) > 1; i++ {
		other := r.row.Value(fields[i])
		style, _ := catalog.Product.Choose(v.Text)
		product, _ := catalog.Product.Choose(other.Text)
		if isStyleOf(pricing.Product(style), pricing.Product(product)) {
			*v = other
		}
	}
}

func (r *tradeReader) readOwnTerms(p *portfolio.Position, c *pricing.Contract) {
	if kind := r.row.Get(catalog.OptionType); c.Product != pricing.Forward && (c.Product != "" || kind.Filled()) {
		c.Type = pricing.OptionType(r.choice(r.required(catalog.OptionType, "enter call or put")))
	} else if choice, _ := catalog.OptionType.Choose(kind.String()); choice == string(pricing.Call) {
		r.own(catalog.OptionType) // harmless: a forward pays like a call
	}
	if c.Product == pricing.AsianFloating { // the average is its strike, and most add nothing to that
		c.Strike = r.numberOr(r.own(catalog.Strike), 0)
	} else {
		c.Strike = r.number(r.required(catalog.Strike, "enter the strike"), 0)
	}
	r.readExpiry(p, c, expiryFix)
}

const expiryFix = "enter a date, a tenor such as 6M, or years"

func (r *tradeReader) readPower(_ *portfolio.Position, c *pricing.Contract) {
	c.Power = r.number(r.required(catalog.Power, "enter the power that the underlying is raised to"), 0)
}

func (r *tradeReader) readExerciseDates(p *portfolio.Position, c *pricing.Contract) {
	c.Dates = r.schedule(p, c, r.required(catalog.ExerciseDates, scheduleFix))
}

func (r *tradeReader) readAverage(p *portfolio.Position, c *pricing.Contract) {
	a := &pricing.Average{
		IncludeSpot: r.choice(r.own(catalog.IncludeSpot)) == "yes",
		PastFixings: r.whole(r.own(catalog.PastFixings)), PastAverage: r.numberOr(r.own(catalog.PastAverage), 0),
	}
	fixings := r.required(catalog.Fixings, scheduleFix)
	c.Average = a
	if allPast := a.PastFixings > 0 && fixings.String() == "0"; !allPast {
		c.Dates = r.schedule(p, c, fixings)
	}
	if weights := r.own(catalog.Weights); weights.Filled() {
		var sum float64
		for _, item := range weights.Items() {
			a.Weights = append(a.Weights, r.number(&item, 0))
			sum += a.Weights[len(a.Weights)-1]
		}
		if gap := math.Abs(sum - 1); gap > 1e-3 && gap < 0.5 && a.PastAverage == 0 {
			r.report(pricing.Warning, "doubtful_weights", weights,
				fmt.Sprintf("they add up to %.4g, and were scaled to add up to 1; check them", sum))
		}
	}
	r.findPastAverage(p, c)
}

// whole reads a count. It returns 0 for a cell that is empty or faulty.
func (r *cellReader) whole(v *table.Value) int {
	x := r.number(v, 0)
	if math.IsNaN(x) {
		return 0
	}
	if x != math.Trunc(x) || x < 0 {
		r.report(pricing.Error, "invalid_value", v, "enter a whole number")
		return 0
	}
	return int(min(x, math.MaxInt32))
}
