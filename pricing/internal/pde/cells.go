package pde

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// A cell is a range of spots that share their solutions. Cells are fixed by the problem alone, so
// that a trade's price does not depend on its neighbours.
type cell struct {
	*Problem
	planner
	plans  [levels]*plan
	solved [len(fourier.Bumps{})][levels]*solution
}

// Price sets out[i] to the value at spots[i]. Its DX is S·∂V/∂S, and its DXX is S²·∂²V/∂S².
func Price(p *Problem, spots []float64, out []fourier.Estimate) {
	all := newCells(p)
	for i, spot := range spots {
		l := all.ladder(spot)
		out[i] = l.climb()
	}
}

// cells are those of one problem, made as they are needed.
type cells struct {
	*Problem
	base     planner
	today    moment
	width    float64
	byCentre map[float64]*cell
}

func newCells(p *Problem) *cells {
	p.splitForDrift()
	base := planner{Case: &p.Cases[fourier.BaseLane], settings: &oneFactorSettings}
	base.frames = base.Case.frames()
	for i := range base.Periods {
		if base.Periods[i].Watched {
			base.watched++
		}
	}
	if base.Stochastic && base.isWatchedOften() {
		base.settings = &oftenWatchedSettings
	} else if base.Stochastic {
		base.settings = &twoFactorSettings
	}
	base.lump = base.largestLump()
	return &cells{
		Problem: p, base: base, today: base.frames[0].at(base.frames[0].Years), byCentre: map[float64]*cell{},
		width: min(base.cellWidth*min(base.deviation(0, base.years()), closeUp*base.deviation(0, base.firstKink())), widestCluster),
	}
}

func (c *cells) ladder(spot float64) ladder {
	x := math.Log(c.today.level(spot))
	centre := c.width * math.Round(x/c.width)
	if c.byCentre[centre] == nil {
		c.byCentre[centre] = &cell{Problem: c.Problem, planner: c.base}
		c.byCentre[centre].centre, c.byCentre[centre].half = centre, c.width/2
	}
	l := ladder{cell: c.byCentre[centre], scale: c.Scale}
	if l.scale == 0 {
		l.scale = spot
	}
	for k, offset := range offsets {
		l.spots[k] = c.base.alive(c.today.spot(math.Exp(x + offset*c.width)))
	}
	l.spots[0] = spot
	return l
}

// splitForDrift gives a period of its own to the first moments of a spot that drifts far more than it
// spreads. If it drifts away from an exercise boundary or a barrier, all is decided within them.
func (p *Problem) splitForDrift() {
	const deviations = 4 // that the drift comes to by then
	base := &p.Cases[fourier.BaseLane]
	first := base.Periods[0]
	drift := first.Rate - first.Yield
	years := max(deviations*deviations*base.totalVariance(first.Years)/first.Years/(drift*drift), 1e-6*first.Years)
	if !(years < first.Years/2) || (base.Exercise != AnyTime && !base.Barrier.isContinuous()) {
		return
	}
	for lane := range p.Cases {
		if c := &p.Cases[lane]; c.Periods != nil {
			early := Period{Years: years, Rate: c.Periods[0].Rate, Yield: c.Periods[0].Yield, decisive: true}
			c.Periods = append([]Period{early}, c.Periods...)
			c.Periods[1].Years -= years
		}
	}
}

// alive returns the nearest spot that no continuous barrier has knocked out.
func (c *Claim) alive(spot float64) float64 {
	if !c.Barrier.isContinuous() {
		return spot
	}
	return min(max(spot, c.Barrier.Lower), c.Barrier.Upper)
}

// affords reports whether a level takes no more than so much work.
func (c *cell) affords(level int, work float64) bool {
	return level < levels && c.planAt(level).work <= work
}

func (c *cell) planAt(level int) *plan {
	if c.plans[level] == nil {
		c.plans[level] = c.plan(level)
	}
	return c.plans[level]
}

func (c *cell) solution(lane, level int) *solution {
	if c.solved[lane][level] == nil {
		runs := 2
		if c.bumpsRunOnce && lane != fourier.BaseLane {
			runs = 1
		}
		c.solved[lane][level] = solve(&c.Cases[lane], c.planAt(level), runs, c.V0, c.Halt)
	}
	return c.solved[lane][level]
}
