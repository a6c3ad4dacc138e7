package pricing

import (
	"errors"
	"math"
	"sort"

	"deskpricer/pricing/model"
	"deskpricer/pricing/smile"
)

// A Slice is one expiry of a surface. The x of its smile is ln(strike/Level).
type Slice struct {
	Years, Level float64
	Smile        *smile.Smile
}

// A Surface is implied vols by strike and expiry. Between its slices, the total variance is linear in time
// at a fixed strike over the forward; before the first and after the last, the vol is constant there.
type Surface struct {
	market Market // on which it was marked
	slices []surfaceSlice
}

type surfaceSlice struct {
	Slice
	logLevel, logForward float64
}

// NewSurface joins slices at rising times. The market gives their forwards; the surface keeps it, whatever
// market a trade on it later has.
func NewSurface(market Market, slices []Slice) (*Surface, error) {
	if len(slices) == 0 {
		return nil, errors.New("a surface needs at least one expiry")
	}
	s := &Surface{market: market}
	var before float64
	for _, slice := range slices {
		if !(slice.Years > before && slice.Years <= maxYears) || !within(slice.Level, 1e-100, 1e100) || slice.Smile == nil {
			return nil, errors.New("a surface needs rising times above 0, each with a smile and a level above 0")
		}
		own := surfaceSlice{Slice: slice, logLevel: math.Log(slice.Level), logForward: s.logForward(slice.Years)}
		if !within(own.logForward, -300, 300) {
			return nil, errors.New("a surface needs a forward above 0 at each expiry; check the spot and the dividends")
		}
		s.slices = append(s.slices, own)
		before = slice.Years
	}
	return s, nil
}

func (s *Surface) logForward(years float64) float64 {
	t := Trade{Contract: Contract{Years: years}, Market: s.market}
	return math.Log(t.drivenSpot()) + t.carry(years).logGrowth
}

// Forward is that of the market on which the surface was marked.
func (s *Surface) Forward(years float64) float64 { return math.Exp(s.logForward(years)) }

// Vol returns the implied vol at a strike and a time, both above 0.
func (s *Surface) Vol(strike, years float64) float64 { return s.at(math.Log(strike), years).vol }

// A volPoint is a vol, and its derivatives in the logarithm of the strike.
type volPoint struct {
	vol, slope, bend, twist   float64
	isPastStrikes, isPastLast bool
}

func (s *Surface) at(logStrike, years float64) (p volPoint) {
	last := len(s.slices) - 1
	i := sort.Search(last, func(i int) bool { return s.slices[i].Years >= years-sameDay })
	before, after := &s.slices[i], &s.slices[i]
	var w smile.Point
	span := after.Years // that w is the variance over
	if math.Abs(years-after.Years) <= sameDay {
		w = after.Smile.At(logStrike - after.logLevel)
	} else {
		moneyness := logStrike - s.logForward(years)
		w = after.at(moneyness)
		if i > 0 && years < after.Years {
			before, span = &s.slices[i-1], years
			share := (after.Years - years) / (after.Years - before.Years)
			for k, earlier := range before.at(moneyness) {
				w[k] += share * (earlier - w[k])
			}
		}
	}
	p.vol = math.Sqrt(w[0] / span)
	inverse := 1 / p.vol
	p.slope = w[1] / (2 * span) * inverse
	p.bend = (w[2]/(2*span) - p.slope*p.slope) * inverse
	p.twist = (w[3]/(2*span) - 3*p.slope*p.bend) * inverse
	p.isPastStrikes = before.isPast(logStrike) && after.isPast(logStrike)
	p.isPastLast = years > after.Years+5.0/365
	return p
}

func (s *surfaceSlice) at(logMoneyness float64) smile.Point {
	return s.Smile.At(logMoneyness + s.logForward - s.logLevel)
}

// isPast is false for a smile of one vol, which belongs to a term structure.
func (s *surfaceSlice) isPast(logStrike float64) bool {
	low, high := s.Smile.Range()
	return low < high && !within(logStrike-s.logLevel, low-1e-9, high+1e-9)
}

// Dynamics says what stays put on a surface when the spot moves.
type Dynamics string

// The dynamics.
const (
	StickyStrike    Dynamics = "sticky_strike"    // the vol of each strike
	StickyMoneyness Dynamics = "sticky_moneyness" // the vol of each strike over the spot
)

// OnSurface is the model black_scholes at the vol of a trade's strike and expiry. A digital has the
// slope of the smile too. Vega shifts the whole surface, and as time passes a trade keeps its vol.
type OnSurface struct {
	Surface  *Surface
	Dynamics Dynamics // empty is StickyStrike
	Shift    float64  // added to every vol
	Elapsed  float64  // the years since the surface was marked
}

// Family implements model.Model.
func (OnSurface) Family() *model.Family { return model.BlackScholes{}.Family() }

// Values implements model.Model, with the vol at the money in a year. For a trade's own, see VolUsed.
func (m OnSurface) Values() []float64 {
	if !m.isBuilt() {
		return []float64{math.NaN()}
	}
	return []float64{max(m.Surface.Vol(m.Surface.market.Spot, 1)+m.Shift, 0)}
}

// ShiftVol serves model.ShiftVol.
func (m OnSurface) ShiftVol(shift float64) model.Model {
	m.Shift += shift
	return m
}

func (m *OnSurface) isBuilt() bool { return m.Surface != nil && len(m.Surface.slices) > 0 }

// at returns the vol of a trade. One with no strike takes that of its barrier, or else of the money.
func (m *OnSurface) at(t *Trade) volPoint {
	strike, p := t.Strike, t.product()
	switch {
	case p.touch && t.BarrierType.IsDouble(), p.average == floating:
		strike = 0
	case p.touch:
		strike = t.Level
	case t.terminal().raised:
		strike = math.Pow(strike, 1/t.Power)
	}
	spot, years := m.Surface.market.Spot, max(t.Years+m.Elapsed, 0)
	if !(strike > 0) {
		point := m.Surface.at(math.Log(spot), years)
		return volPoint{vol: point.vol + m.Shift, isPastLast: point.isPastLast}
	}
	if m.Dynamics == StickyMoneyness {
		strike *= spot / t.Spot
	}
	point := m.Surface.at(math.Log(strike), years)
	point.vol += m.Shift
	return point
}

// VolUsed returns the vol of an option under black_scholes, on a surface or not, and else NaN.
func (t *Trade) VolUsed() float64 {
	switch m := t.Model.(type) {
	case model.BlackScholes:
		return m.Vol
	case OnSurface:
		if m.isBuilt() {
			return m.at(t).vol
		}
	}
	return math.NaN()
}
