package pde

import (
	"math"
	"slices"
)

// A date is the end of a period. It turns the lines of values just after it into those just before.
type date struct {
	*Claim
	*frame
	*axis
	moment
	gains []float64 // working space
}

func newDate(c *Claim, f *frame, a *axis) *date {
	return &date{Claim: c, frame: f, axis: a, moment: f.at(0), gains: make([]float64, len(a.levels))}
}

func newLines(count, nodes int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, count*nodes), nodes))
}

// before returns the position of the spot that drops to a given one.
func (d *date) before(spot float64) float64 { return d.position(d.level(d.undropped(spot))) }

// top is before, for an upper end. Above a wall the claim has ended before the drop.
func (d *date) top(spot float64) float64 {
	if d.highWall {
		return min(d.before(spot), float64(len(d.levels)-1))
	}
	return d.before(spot)
}

// between returns the patch where the spot, once it has dropped, is between two levels.
func (d *date) between(low, high float64) *patch {
	return newPatch(d.before(low), d.top(high), len(d.levels))
}

// afterDrop returns cash + asset·spot, of the spot once it has dropped.
func (d *date) afterDrop(cash, asset float64) linear {
	return d.worth(cash-asset*d.Amount, asset*(1-d.Proportion))
}

// sample sets the gains to a function of the level, less a line if there is one.
func (d *date) sample(f linear, less []float64) []float64 {
	for i, level := range d.levels {
		d.gains[i] = f.at(level)
	}
	for i, value := range less {
		d.gains[i] -= value
	}
	return d.gains
}

// alive returns the spots between which the claim survives the date.
func (d *date) alive() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if b := d.Barrier; b != nil && (b.Continuous || d.Watched) {
		if b.Lower > 0 {
			low = b.Lower
		}
		high = b.Upper
	}
	return low, high
}

// expire returns so many lines of the payoff.
func (d *date) expire(count int) [][]float64 {
	if d.Call && d.Exercise == AnyTime { // it is exercised before the drop
		plain := *d.frame
		plain.Period = &Period{}
		d.frame = &plain
	}
	lines := newLines(count, len(d.levels))
	low, high := d.alive()
	if rebate := (linear{constant: d.rebate(d.moment)}); rebate.constant != 0 {
		copy(lines[0], d.sample(rebate, nil))
		d.between(low, high).add(lines[0], d.sample(linear{constant: -rebate.constant}, nil))
	}
	if d.Call {
		low = max(low, d.Strike)
	} else {
		high = min(high, d.Strike)
	}
	if low < 0 && high > 0 {
		d.between(low, 0).add(lines[0], d.sample(d.worth(d.Cash, 0), nil))
	}
	d.between(max(low, 0), high).add(lines[0], d.sample(d.afterDrop(d.Cash, d.Asset), nil))
	for _, line := range lines[1:] {
		copy(line, lines[0])
	}
	return lines
}

// drop moves the lines of the next period, which are on its axis at that moment, to this one's.
func (d *date) drop(later [][]float64, from *axis, then moment) [][]float64 {
	lines := newLines(len(later), len(d.levels))
	cell := 0
	for i, level := range d.levels {
		moved := then.level(d.dropped(d.spot(level)))
		for cell < len(from.levels)-2 && from.levels[cell+1] < moved {
			cell++
		}
		t := from.tap(cell, moved)
		for j, line := range later {
			lines[j][i] = t.read(line)
		}
	}
	if d.dropped(d.spot(d.levels[0])) < 0 && !from.lowWall { // the dividend can take the whole spot
		atZero, ruined := from.tap(0, 0), d.between(math.Inf(-1), 0)
		for j, line := range lines {
			ruined.add(line, d.sample(linear{constant: atZero.read(later[j])}, line))
		}
	}
	return lines
}

// decide applies the barrier, or lets the holder exercise.
func (d *date) decide(lines [][]float64) {
	switch {
	case d.Barrier.isContinuous() && d.pays(), d.Barrier != nil && d.Watched:
		d.knockOut(lines)
	case d.Exercise == WhenWatched && d.Watched:
		d.exercise(lines, d.afterDrop(d.Cash, d.Asset))
	case d.Exercise == AnyTime && d.Call && d.pays():
		d.exercise(lines, d.worth(d.Cash, d.Asset))
	}
}

func (d *date) exercise(lines [][]float64, payoff linear) {
	for _, line := range lines {
		gains := d.sample(payoff, line)
		for i := 0; !d.Call && i < len(gains) && d.dropped(d.spot(d.levels[i])) < 0; i++ {
			gains[i] = d.compounding*d.Cash - line[i] // a put gains no more once the spot is 0
		}
		addGains(line, gains)
	}
}

func (d *date) knockOut(lines [][]float64) {
	low, high := d.alive()
	below, above := d.between(math.Inf(-1), low), newPatch(d.top(high), math.Inf(1), len(d.levels))
	rebate := d.rebate(d.moment)
	for _, line := range lines {
		below.sampleFall(d.gains, line, rebate)
		above.sampleFall(d.gains, line, rebate)
		below.add(line, d.gains)
		above.add(line, d.gains)
	}
}
