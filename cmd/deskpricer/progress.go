package main

import (
	"fmt"
	"strings"
	"time"

	"deskpricer/internal/runs/run"
)

// A meter shows how far a run has come: as a bar on a terminal, and else as a line now and then.
type meter struct {
	console
	now   func() time.Time
	next  time.Time // showing
	pace  run.Pace
	drawn int
}

func (c console) newMeter(now func() time.Time) *meter {
	m := &meter{console: c, now: now, pace: run.NewPace(now())}
	m.next = now().Add(max(m.interval(), 300*time.Millisecond))
	return m
}

func (m *meter) interval() time.Duration {
	if m.terminal {
		return 100 * time.Millisecond
	}
	return 15 * time.Second
}

func (m *meter) update(done, total int) {
	now := m.now()
	m.pace.Update(done, total, now)
	if now.Before(m.next) {
		return
	}
	m.next = now.Add(m.interval())
	text := fmt.Sprintf("%d/%d", done, total)
	if left, isKnown := m.pace.Left(); isKnown {
		text += fmt.Sprintf(", about %s left", left)
	}
	if !m.terminal {
		m.printf("pricing %s\n", text)
		return
	}
	const width = 30
	filled := width * done / max(total, 1)
	bar := fmt.Sprintf("pricing [%s%s] %s", strings.Repeat("#", filled), strings.Repeat("-", width-filled), text)
	m.drawn = max(m.drawn, len(bar))
	m.printf("\r%-*s", m.drawn, bar)
}

func (m *meter) wipe() {
	if m.drawn > 0 {
		m.printf("\r%s\r", strings.Repeat(" ", m.drawn))
	}
}
