package main

import (
	"strings"
	"testing"
	"time"
)

func TestALongRunSaysHowMuchTimeIsLeft(t *testing.T) {
	var out strings.Builder
	var now time.Time
	m := console{out: &out}.newMeter(func() time.Time { return now })
	for _, step := range [][3]int{{10, 100, 100}, {20, 100, 400}, {5, 150, 400}, {15, 200, 400}} {
		now = now.Add(time.Duration(step[0]) * time.Second)
		m.update(step[1], step[2])
	}
	if want := "pricing 100/400, about 1m0s left\npricing 200/400, about 40s left\n"; out.String() != want {
		t.Errorf("%q, want %q", out.String(), want)
	}
}
