package pde

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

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
