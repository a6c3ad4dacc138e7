package literal

import (
	"testing"
	"time"
)

func TestParseClock(t *testing.T) {
	for text, want := range map[string]string{
		"16:00": "16h", "9:30:15": "9h30m15s", "4 PM": "16h", "12:05 a.m.": "5m", "12pm": "12h", "17h30": "17h30m",
		"16": "", "24:00": "", "13 pm": "", "9:61": "", "10:00 NY": "", "": "",
	} {
		duration, _ := time.ParseDuration(want)
		if got, ok := ParseClock(text); got != duration || ok != (want != "") {
			t.Errorf("%q: %v, %v", text, got, ok)
		}
	}
}
