package reader

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

var barrierTypeFix = "enter one of " + strings.Join(catalog.BarrierType.Choices, ", ")

func (r *tradeReader) readBarrier(p *portfolio.Position, c *pricing.Contract) {
	product := &r.values[catalog.Product.ID]
	named, _ := catalog.BarrierType.Choose(product.Text) // as in Up-and-Out
	if v := r.own(catalog.BarrierType); v.Filled() || named == "" {
		c.BarrierType = pricing.BarrierType(r.choice(r.required(catalog.BarrierType, barrierTypeFix)))
		if named != "" && c.BarrierType != "" && named != string(c.BarrierType) {
			r.report(pricing.Error, "conflicting_columns", v, fmt.Sprintf("%s says %q instead; correct one of the two", fieldName(product.Field), product.String()))
		}
	} else {
		c.BarrierType = pricing.BarrierType(named)
	}
	if v := r.own(catalog.Rebate); !saysNothing(v) {
		c.Rebate = r.number(v, 0)
	}
	r.readLevels(c)
	r.readMonitoring(p, c)
}

// saysNothing reports whether a cell is empty, 0, or a word such as none.
func saysNothing(v *table.Value) bool { return isNil(v) || nothing[literal.Key(v.Text)] }

func (r *tradeReader) readLevels(c *pricing.Contract) {
	if hasUpper := !isNil(new(r.row.Get(catalog.UpperBarrier))); hasUpper && c.BarrierType.IsUp() && isNil(r.own(catalog.Barrier)) {
		c.Level = r.number(r.own(catalog.UpperBarrier), 0)
		return
	}
	c.Level = r.number(r.required(catalog.Barrier, "enter its level"), 0)
	if c.BarrierType.IsDouble() {
		c.UpperLevel = r.number(r.required(catalog.UpperBarrier, "enter the upper level, with the lower under barrier"), 0)
	}
}

func saysContinuous(v *table.Value) bool { return catalog.AtAnyTime[literal.Key(v.Text)] }

// namesBarrier reports whether the row has a level and a type that can be read.
func (r *tradeReader) namesBarrier() bool {
	if !r.row.Layout.Has(catalog.BarrierType) || r.security.isListed() {
		return false
	}
	_, isType := catalog.BarrierType.Choose(r.row.Get(catalog.BarrierType).Text)
	return isType && !isNil(new(r.row.Get(catalog.Barrier)))
}

// readMonitoring reads when the barrier is watched, and what has come of that so far.
func (r *tradeReader) readMonitoring(p *portfolio.Position, c *pricing.Contract) {
	switch v := r.own(catalog.MonitoringDates); {
	case !v.Filled():
		r.facts |= continuous
	case catalog.AtExpiryOnly[literal.Key(v.Text)]:
		c.Dates.Count = 1
	case !saysContinuous(v):
		c.Dates = r.schedule(p, c, v)
	}
	c.PayAt = cmp.Or(pricing.PayAt(r.choice(r.own(catalog.PayAt))), c.PayAt)
	said := r.choice(r.own(catalog.BarrierHit))
	c.Hit, c.NeverHit = said == "yes", said == "no"
	if !c.Hit && !r.failed("") {
		r.findPastHit(p, c)
	}
}

func (r *tradeReader) readPayout(c *pricing.Contract) {
	if v := r.own(catalog.Payout); v.Filled() {
		c.Payout = r.number(v, 0)
		if c.Payout == 0 {
			r.report(pricing.Error, "invalid_value", v, "enter an amount above 0, or clear the cell for 1")
		}
	}
}

// readDigital makes a touch of one that is American, as it pays when its strike is reached.
func (r *tradeReader) readDigital(p *portfolio.Position, c *pricing.Contract) {
	r.readPayout(c)
	field := r.row.Layout.UnusedFor(catalog.OtherStyle)
	if field == nil {
		return
	}
	if style, _ := catalog.Product.Choose(r.row.Value(field).Text); style == string(pricing.American) {
		c.BarrierType = map[pricing.OptionType]pricing.BarrierType{pricing.Call: pricing.UpIn, pricing.Put: pricing.DownIn}[c.Type]
		c.Product, c.Level, c.PayAt = pricing.Touch, c.Strike, pricing.PayAtHit
		c.Type, c.Strike = "", 0
		r.facts |= americanDigital
		r.readMonitoring(p, c)
	}
}

func (r *tradeReader) readTouch(p *portfolio.Position, c *pricing.Contract) {
	c.BarrierType = r.touchType(p)
	r.readLevels(c)
	r.readPayout(c)
	r.readMonitoring(p, c)
	if strike := r.row.Get(catalog.Strike); isNil(&strike) || couldRead(&strike, c.Level) {
		r.own(catalog.Strike) // harmless
	}
}

// touchType takes barrier_type, or else makes one of a name such as No Touch and the side of the spot
// that the level is on.
func (r *tradeReader) touchType(p *portfolio.Position) pricing.BarrierType {
	v := r.own(catalog.BarrierType)
	named := &r.values[catalog.Product.ID]
	if _, isName := catalog.TouchOf(v.Text); isName {
		named = v
	}
	touch, isNamed := catalog.TouchOf(named.Text)
	way := literal.Key(v.String())
	if !isNamed || (v.Filled() && named != v && way != "up" && way != "down") {
		kind := pricing.BarrierType(r.choice(r.required(catalog.BarrierType, barrierTypeFix)))
		if isNamed && kind != "" && (kind.IsIn() != touch.IsIn || (touch.IsDouble && !kind.IsDouble())) {
			r.report(pricing.Error, "conflicting_columns", v, fmt.Sprintf(
				"%s says %q instead, and a touch that is in pays if it is hit; correct one of the two", fieldName(named.Field), named.String()))
		}
		return kind
	}
	if touch.IsDouble || (way != "up" && way != "down") {
		way = r.wayOfTouch(p, touch)
	}
	return pricing.BarrierType(way + map[bool]string{true: "_in", false: "_out"}[touch.IsIn])
}

var namesTheWay = literal.NewPattern(`(?i)up.*down|direction|barrier|touch`)

func (r *tradeReader) wayOfTouch(p *portfolio.Position, touch catalog.Touch) string {
	quiet := cellReader{calendar: r.calendar}
	lower, upper := r.row.Get(catalog.Barrier), r.row.Get(catalog.UpperBarrier)
	switch {
	case touch.IsDouble || (!isNil(&lower) && !isNil(&upper)):
		return "double"
	case !isNil(&upper):
		return "up"
	case lower.Filled() && strings.Contains(literal.Key(lower.Field.Header), "low"):
		return "down"
	}
	for _, field := range r.row.Layout.Fields {
		if way := literal.Key(r.row.Text(field)); field.Column == nil && (way == "up" || way == "down") && namesTheWay.MatchString(field.Header) {
			return way
		}
	}
	level, hasBegun := r.firstFixing(p)
	if !hasBegun {
		level = r.spotSoFar()
		r.facts |= wayFromSpot
	}
	if quiet.number(&lower, 0) < level {
		return "down"
	}
	return "up"
}

// spotSoFar is the spot, before the market is read and its faults are reported.
func (r *tradeReader) spotSoFar() float64 {
	quiet := cellReader{calendar: r.calendar}
	return quiet.number(new(quiet.get(catalog.Spot, r.sources...)), 0)
}

func paysCash(t *pricing.Trade) bool {
	return t.Product == pricing.Digital || t.Product == pricing.Touch || t.Rebate != 0
}

// doubtCashTerms finds a level, a rebate or a payout that seems to be in another unit.
func (r *tradeReader) doubtCashTerms(p *portfolio.Position, t *pricing.Trade) {
	const farthest = 20
	if ratio, v := t.Level/t.Spot, &r.values[catalog.Barrier.ID]; t.Level > 0 && r.asked[catalog.Barrier.ID] && v.Filled() &&
		(ratio > farthest || ratio < 1.0/farthest) {
		r.report(pricing.Warning, "doubtful_unit", v, fmt.Sprintf(
			"the barrier is %.4g times the spot, %.6g; check that the two are in the same unit", ratio, t.Spot))
	}
	if t.Rebate > math.Abs(t.Spot) {
		r.report(pricing.Warning, "doubtful_unit", &r.values[catalog.Rebate.ID],
			"that is more than the spot; a rebate is for one unit of the underlying, and not for the whole position")
	}
	for _, c := range []*catalog.Column{catalog.Payout, catalog.Rebate} {
		v := &r.values[c.ID]
		if !r.asked[c.ID] || !v.Filled() {
			continue
		}
		if u := (paymentUnit{name: unitIn(v.Field.Header + " " + v.Text)}); u.name != "" && u.differsFrom(p.Currency) {
			r.report(pricing.Warning, "doubtful_unit", v, fmt.Sprintf("that seems to be in %s, but it was priced as an amount of %s, "+
				"the currency of the spot", u.name, cmp.Or(p.Currency, "money")))
		}
	}
	if t.Payout > 10 && (t.Payout == p.Multiplier || t.Payout == math.Abs(p.Quantity)) {
		r.report(pricing.Warning, "doubtful_size", &r.values[catalog.Payout.ID], fmt.Sprintf(
			"with quantity and multiplier the position pays %.6g; if those already give the amount, clear this", t.Payout*math.Abs(p.Size())))
	}
}
