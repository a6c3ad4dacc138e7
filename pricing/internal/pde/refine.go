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
	if level >= levels {
		return false
	}
	if c.plans[level] == nil {
		c.plans[level] = c.plan(level)
	}
	return c.plans[level].work <= work
}

func (c *cell) solution(lane, level int) *solution {
	if c.solved[lane][level] == nil {
		c.affords(level, 0)
		runs := 2
		if c.bumpsRunOnce && lane != fourier.BaseLane {
			runs = 1
		}
		c.solved[lane][level] = solve(&c.Cases[lane], c.plans[level], runs, c.V0, c.Halt)
	}
	return c.solved[lane][level]
}

// Two levels can agree at one spot by chance, so they are compared at these too, in cell widths.
var offsets = [...]float64{0, -0.25, 0.25}

// A ladder takes one spot up the levels.
type ladder struct {
	*cell
	spots    [len(offsets)]float64
	scale    float64
	readings [levels]*[len(offsets)]reading // of the trade itself
}

func (l *ladder) read(level int) *[len(offsets)]reading {
	if l.readings[level] == nil {
		l.readings[level] = new([len(offsets)]reading)
		for k, spot := range l.spots {
			l.readings[level][k] = l.solution(fourier.BaseLane, level).read(spot)
		}
	}
	return l.readings[level]
}

var laneOf = [len(fourier.Measures{})]int{fourier.DVol: fourier.VolLane, fourier.DTime: fourier.TimeLane, fourier.DRate: fourier.RateLane}

// lane returns the case whose difference gives a measure, or BaseLane if the reading has it.
func (l *ladder) lane(measure int) int {
	if l.Bumps[laneOf[measure]] == 0 {
		return fourier.BaseLane
	}
	return laneOf[measure]
}

// sample returns a measure at the spot, and round it.
func (l *ladder) sample(measure, level int) (values [len(offsets)]float64) {
	lane := l.lane(measure)
	for k, r := range l.read(level) {
		values[k] = r.Measures[measure]
		if lane != fourier.BaseLane {
			values[k] = l.solution(lane, level).riseOver(l.solution(fourier.BaseLane, level), l.spots[k]) / l.Bumps[lane]
		}
	}
	return values
}

// gap returns a measure, and how far it has moved from the level below. The spots round it count
// by a share.
func (l *ladder) gap(measure, level int, share float64) (value, gap float64) {
	fine, coarse := l.sample(measure, level), l.sample(measure, level-1)
	gap = math.Abs(fine[0] - coarse[0])
	for k := 1; k < len(fine); k++ {
		gap = max(gap, share*math.Abs(fine[k]-coarse[k]))
	}
	return fine[0], gap
}

func (l *ladder) climb() fourier.Estimate {
	e := fourier.Unknown()
	if !l.affords(firstLevel, l.mostWork) {
		return e
	}
	var level int
	level, e.Value[fourier.Value], e.Error[fourier.Value] = l.settle()
	for m := fourier.DX; m <= fourier.DRate && l.Bumps != (fourier.Bumps{}); m++ {
		e.Value[m], e.Error[m] = l.greek(m, level)
	}
	return e
}

// settle returns the first level whose price meets the target, or else the last that is afforded.
func (l *ladder) settle() (level int, value, err float64) {
	for level = firstLevel; ; level++ {
		value, err = l.price(level)
		if err <= l.Target.Price*l.scale || !l.affords(level+1, l.mostWork) {
			return level, value, err
		}
	}
}

func (l *ladder) price(level int) (value, err float64) {
	value, gap := l.gap(fourier.Value, level, l.neighbours)
	_, earlier := l.gap(fourier.Value, level-1, l.neighbours)
	r := &l.read(level)[0]
	err = l.gapFactor*gap + l.earlierFactor*earlier + l.timeFactor*r.timeGap + l.boundaryFactor*r.boundary
	unseen := l.unseen * (1 + l.lump/smallLump) * l.scale * math.Pow(l.unseenRatio, float64(level-firstLevel))
	return value, err + min(unseen, unseenShare*math.Abs(value)) + rounding*(l.scale+math.Abs(value))
}

// greek goes up the levels while that is cheap. After that it goes on only until it can be shown.
func (l *ladder) greek(measure, priceLevel int) (value, err float64) {
	level := priceLevel
	if l.lane(measure) != fourier.BaseLane { // it needs solutions of its own
		level = max(l.firstBumped, priceLevel-2)
	}
	for ; ; level++ {
		value, gap := l.gap(measure, level, 0)
		err := greekFactor * gap
		aim := l.Target.Greek * (l.scale + math.Abs(value))
		wanted := aim
		if l.lane(measure) == fourier.BaseLane { // one more solve serves all of these
			wanted /= sharedAim
		}
		isMeaningful := err <= max(l.OwnShare*math.Abs(value), l.Immaterial*l.scale)
		work := l.mostWork * showingWork
		if isMeaningful && err <= roughAim*aim {
			work = l.mostWork * aimingWork * max(defaultAim/l.Target.Greek, 1)
		}
		if (isMeaningful && err <= wanted) || !l.affords(level+1, min(work, l.mostWork)) {
			return value, err
		}
	}
}
