package watch

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/web"
)

// progress is how far a running drop has come. Its goroutine writes it, and the loop reads it.
type progress struct {
	sync.Mutex
	stage string
	pace  run.Pace
}

func (p *progress) begin(stage string) {
	p.Lock()
	defer p.Unlock()
	p.stage = stage
	p.pace = run.NewPace(time.Now())
}

func (p *progress) update(done, total int) {
	p.Lock()
	defer p.Unlock()
	p.pace.Update(done, total, time.Now())
}

// follow returns a machine that tells p, and also whoever m tells.
func (p *progress) follow(m Machine) Machine {
	following := m
	following.Stage = func(name string) {
		p.begin(name)
		if m.Stage != nil {
			m.Stage(name)
		}
	}
	following.Progress = func(done, total int) {
		p.update(done, total)
		if m.Progress != nil {
			m.Progress(done, total)
		}
	}
	return following
}

func (p *progress) describe(job web.Job) web.Job {
	p.Lock()
	defer p.Unlock()
	job.Doing, job.Done, job.Total = p.stage, p.pace.Done, p.pace.Total
	job.Left, _ = p.pace.Left()
	return job
}

// Status implements web.Desk.
func (d *desk) Status() web.Status { return *d.status.Load() }

// showStatus replaces the status after a scan, which ended with that error.
func (d *desk) showStatus(err error) {
	status := &web.Status{Scanned: time.Now(), Market: d.market.status()}
	if err != nil {
		status.Trouble = err.Error()
	}
	for _, p := range d.drops {
		if p.running {
			status.Running = append(status.Running, p.progress.describe(p.job()))
		}
	}
	for _, p := range d.candidates() {
		job := p.job()
		job.Doing = d.whyWaiting(p, status.Market)
		status.Waiting = append(status.Waiting, job)
	}
	byName := func(a, b web.Job) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.RunID, b.RunID), cmp.Compare(a.Doing, b.Doing))
	}
	slices.SortFunc(status.Running, byName)
	slices.SortFunc(status.Waiting, byName)
	d.status.Store(status)
}

func (p *drop) job() web.Job {
	return web.Job{Name: p.book(), RunID: p.promisedID(), Standing: p.Source == audit.FromBooks}
}

func (d *desk) whyWaiting(p *drop, market web.Market) string {
	s := d.files[p.key]
	switch {
	case market.Changing:
		return "waiting, as the market is changing"
	case market.Trouble != "":
		return "waiting, as a market file is broken"
	case p.failures > 0 && p.err != nil:
		return "cannot finish, and will be tried again: " + p.err.Error()
	case s != nil && s.why != "":
		return s.why
	}
	return "waiting its turn"
}

func (m *marketState) status() web.Market {
	status := web.Market{Files: m.inForce.listed, Changing: m.changing}
	if m.err != nil {
		status.Trouble = m.err.Error()
	}
	return status
}
