package main

import (
	"fmt"
	"strings"
	"time"
)

// A meter shows how far a run has come: as a bar on a terminal, and else as a line now and then.
type meter struct {
	console
	now               func() time.Time
	next, began, last time.Time // the next showing, the start of this stage, and the last update
	done, total       int
	drawn             int
}

func (c console) newMeter(now func() time.Time) *meter {
	m := &meter{console: c, now: now, began: now()}
	m.next = m.began.Add(max(m.interval(), 300*time.Millisecond))
	return m
}

func (m *meter) interval() time.Duration {
	if m.terminal {
		return 100 * time.Millisecond
	}
	return 15 * time.Second
}

// update takes a new total, or a count that falls, for the next stage: prices, scenarios, history.
func (m *meter) update(done, total int) {
	now := m.now()
	if m.total != 0 && (total != m.total || done < m.done) {
		m.began = m.last
	}
	m.done, m.total, m.last = done, total, now
	if now.Before(m.next) {
		return
	}
	m.next = now.Add(m.interval())
	text := fmt.Sprintf("%d/%d", done, total)
	if taken := now.Sub(m.began); done > 0 && taken >= 2*time.Second {
		left := time.Duration(float64(taken) * float64(total-done) / float64(done))
		text += fmt.Sprintf(", about %s left", left.Round(time.Second))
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
