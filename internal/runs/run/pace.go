package run

import "time"

// A Pace follows the progress of a run, and estimates the time left in its stage.
type Pace struct {
	Done, Total int
	began, last time.Time // the start of this stage, and the last update
}

// NewPace starts the clock.
func NewPace(now time.Time) Pace { return Pace{began: now} }

// Update takes a new total, or a count that falls, for the next stage: prices, scenarios, history.
func (p *Pace) Update(done, total int, now time.Time) {
	if p.Total != 0 && (total != p.Total || done < p.Done) {
		p.began = p.last
	}
	p.Done, p.Total, p.last = done, total, now
}

// Left is in whole seconds. It is not known until the stage has run for a while.
func (p *Pace) Left() (left time.Duration, isKnown bool) {
	taken := p.last.Sub(p.began)
	if p.Done == 0 || taken < 2*time.Second {
		return 0, false
	}
	return time.Duration(float64(taken) * float64(p.Total-p.Done) / float64(p.Done)).Round(time.Second), true
}
