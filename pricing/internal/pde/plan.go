package pde

import "math"

// A plan is the grid of one level. The bumped cases use that of the trade itself.
type plan struct {
	legs      []leg     // by period
	variances []float64 // nil for one factor
	today     int       // the node of today's variance, or −1 if it is on none
	work      float64   // nodes times steps
}

// A leg is the grid of one period. Neighbours share an axis unless a dividend shifts the level.
type leg struct {
	*axis
	steps     int // of the coarser of the two runs
	exercises bool
}

// A planner makes the plans for the levels round one.
type planner struct {
	*Case
	*settings
	frames       []frame
	lump         float64 // see largestLump
	watched      int     // the number of dates
	centre, half float64 // of the logarithms of those levels
}

func (p *planner) years() float64 { return p.frames[len(p.frames)-1].end() }

func (p *planner) plan(level int) *plan {
	fineness := math.Pow(refinement, float64(level))
	plan := &plan{legs: make([]leg, len(p.frames)), today: -1}
	if p.Stochastic {
		plan.variances, plan.today = p.variances(level, fineness)
	}
	for _, s := range p.stretches(p.deviations + widening*float64(level)) {
		a := p.axis(&s, fineness)
		for i := s.first; i <= s.last; i++ {
			l := leg{axis: a, exercises: p.mayExerciseIn(p.frames[i].Period)}
			l.steps = int(math.Ceil(fineness * p.steps(&p.frames[i], l.exercises)))
			plan.legs[i] = l
			plan.work += 3 * float64(l.steps) * p.stepCost(len(a.levels)) * float64(max(len(plan.variances), 1))
		}
	}
	return plan
}

// stepCost is that of one line. A jump links each node with most others, at a thirtieth of a node's cost.
func (p *planner) stepCost(nodes int) float64 {
	if p.Jumps.Intensity > 0 {
		return float64(nodes) * (1 + float64(nodes)/30)
	}
	return float64(nodes)
}

// steps returns those of a period at the first level.
func (p *planner) steps(f *frame, exercises bool) float64 {
	if p.isWatchedOften() && f.start > 0 {
		return math.Sqrt(dailyDates * f.Years / p.years())
	}
	steps := p.leastSteps
	if f.start == 0 {
		steps *= 1.5 // the errors of the others have time to spread out
	}
	share := math.Sqrt(f.Years / p.years())
	switch {
	case p.Stochastic:
		steps = max(steps, p.lifeSteps*share, p.Jumps.Intensity*f.Years)
	case exercises:
		steps = max(steps, p.lifeSteps*share*math.Sqrt(math.Sqrt(p.years())))
	case p.Barrier != nil:
		steps = max(steps, p.lifeSteps*share)
	}
	return steps
}

// A stretch is the periods that share an axis. Its figures are logarithms of levels.
type stretch struct {
	first, last int
	low, high   float64 // how far the paths go
	reach       float64 // of a path, from today
	middle      float64 // where today's spot stands by then
	strike      float64 // where the payoff's kink stands
}

// stretches follows the range of the spots forwards through the drops, and the strike backwards.
func (p *planner) stretches(deviations float64) (all []stretch) {
	s := stretch{low: p.centre - p.half, high: p.centre + p.half, middle: p.centre}
	lowest := math.Exp(p.centre - 1.2*deviations)
	for i := range p.frames {
		f := &p.frames[i]
		reach := p.reach(f.end(), deviations)
		s.low += min(f.drift*f.Years, 0) - (reach - s.reach)
		s.high += max(f.drift*f.Years, 0) + (reach - s.reach)
		s.reach = reach
		s.last = i
		if i == len(p.frames)-1 || !f.shifts() {
			continue
		}
		all = append(all, s)
		before, after := f.at(0), p.frames[i+1].at(p.frames[i+1].Years)
		floor := min(lowest, math.Exp(s.low))
		drop := func(x float64) float64 { return math.Log(max(after.level(f.dropped(before.spot(math.Exp(x)))), floor)) }
		s.first = i + 1
		s.low, s.middle, s.high = drop(s.low), drop(s.middle), drop(s.high)
	}
	all = append(all, s)
	kink := p.Strike
	for k := len(all) - 1; k >= 0; k-- {
		s := &all[k]
		last, first := &p.frames[s.last], &p.frames[s.first]
		if !p.Call || p.Exercise != AnyTime { // which is exercised nearer the strike than that
			kink = last.undropped(kink)
		}
		level := max(last.at(0).level(kink), 1e-9*math.Exp(p.centre))
		s.strike = math.Log(level)
		kink = first.at(first.Years).spot(level)
	}
	return all
}

// Under stochastic variance the tails are long. A strike or a barrier within so many reaches of
// the spot is on the axis, with a reach beyond it.
const tailReaches = 4

func (p *planner) axis(s *stretch, fineness float64) *axis {
	first, last := &p.frames[s.first], &p.frames[s.last]
	spread := p.deviation(0, last.end())
	width := func(deviation float64) float64 { return min(p.clusterWidth*deviation, widestCluster) }
	spacing := spacing{step: p.spotStep / fineness, floor: leastDensity, clusters: []cluster{
		{centre: s.middle, width: width(min(spread, closeUp*p.deviation(0, p.firstKink()+first.start))), weight: 1},
		{centre: s.strike, width: strikeWidth * width(min(spread, closeUp*p.deviation(first.start, p.years()))), weight: 1},
	}}
	if p.Strike <= 0 {
		spacing.clusters = spacing.clusters[:1]
	}
	low, high := s.low, s.high
	cover := func(x float64) bool {
		if p.Stochastic && math.Abs(x-s.middle) < tailReaches*s.reach {
			low, high = min(low, x-s.reach), max(high, x+s.reach)
		}
		return low < x && x < high
	}
	anchors := []float64{min(max(s.middle, low), high)}
	if p.Strike > 0 && cover(s.strike) {
		anchors[0] = s.strike
	}
	a := &axis{}
	if b := p.Barrier; b != nil {
		var barriers []float64
		for _, x := range []float64{math.Log(b.Lower), math.Log(b.Upper)} {
			if cover(x) {
				barriers = append(barriers, x)
				spacing.clusters = append(spacing.clusters, cluster{centre: x, width: p.barrierWidth(spread), weight: 1})
			}
		}
		if barriers != nil {
			anchors = barriers
			a.lowWall = b.Continuous && barriers[0] == math.Log(b.Lower)
			a.highWall = b.Continuous && barriers[len(barriers)-1] == math.Log(b.Upper)
		}
	}
	if a.lowWall {
		low = anchors[0]
	}
	if a.highWall {
		high = anchors[len(anchors)-1]
	}
	spacing.step *= min(spacing.cells(low, high)/(leastCells*fineness), 1)
	a.levels = spacing.nodes(low, anchors[0], anchors[len(anchors)-1], high)
	for i, x := range a.levels {
		a.levels[i] = math.Exp(x)
	}
	return a
}

// firstKink is the time to the first date that can leave a kink in the value, away from any barrier.
func (p *planner) firstKink() float64 {
	for i := range p.frames {
		switch f := &p.frames[i]; {
		case f.decisive: // the value bends within a fraction of its deviation
			return f.end() / 25
		case (f.Watched && p.Barrier == nil) || (f.pays() && p.Exercise == AnyTime):
			return f.end()
		}
	}
	return p.years()
}

// largestLump is the most that the forward moves in a period of exercise which is too short for the spot
// to spread as far. Such a lump of yield leaves a kink as a dividend does, but one that no patch mends.
func (p *planner) largestLump() (lump float64) {
	for i := range p.frames {
		f := &p.frames[i]
		move := math.Abs(f.pace) * f.Years
		if p.mayExerciseIn(f.Period) && f.Years < p.years()/4 && move > p.deviation(f.start, f.end())/4 {
			lump = max(lump, move)
		}
	}
	return min(lump, 0.1)
}

// barrierWidth resolves the way that the spot goes between two dates, or the thin layer at a wall
// where the variance is near 0.
func (p *planner) barrierWidth(spread float64) float64 {
	if p.Stochastic && p.Barrier.Continuous {
		return wallWidth * min(p.clusterWidth*spread, widestCluster)
	}
	return min(p.clusterWidth*spread*min(closeUp/math.Sqrt(float64(p.watched)), 0.5), widestCluster)
}

// isWatchedOften reports whether a barrier has so many dates that few steps between them are enough.
func (p *planner) isWatchedOften() bool { return p.Barrier != nil && p.watched >= oftenWatched }

// variances returns the nodes from 0 up, a whole number of vectors of them.
func (p *planner) variances(level int, fineness float64) (nodes []float64, today int) {
	mean := p.totalVariance(p.years()) / p.years()
	top := p.topVariance(p.years(), varianceDeviations+widening*float64(level))
	// The further Feller's condition fails, the longer the variance stays near 0.
	feller := 2 * p.Kappa * p.Theta / max(p.Xi*p.Xi, 1e-300)
	s := spacing{step: 1, clusters: []cluster{
		{width: min(max(0.4*feller, 0.03), 0.2) * mean, weight: 1},
		{width: 0.004 * mean, weight: 0.2}, // exercise at a variance of 0 leaves an error as large as the first cell
		{centre: p.V0, width: max(p.V0, 0.2*mean), weight: 0.5},
	}}
	s.step = s.cells(0, top) / (p.varianceCells * fineness)
	anchor := p.V0
	today = int(math.Round(s.cells(0, p.V0)))
	if today < leastInside {
		anchor, today = 0, -1
	}
	nodes = s.nodes(0, 0, anchor, top)
	for n := len(nodes); n%4 != 0; n++ {
		nodes = append(nodes, 3*(nodes[n-1]-nodes[n-2])+nodes[n-3])
	}
	return nodes, today
}
