package symbol

import "testing"

func TestOCC(t *testing.T) {
	for _, text := range []string{"SPY   270319C00620000", "SPY270319C00620000", ".SPY270319C620", "-SPY270319C620", "O:SPY270319C00620000"} {
		c, ok := Parse(text)
		if !ok || c.Root != "SPY" || c.Strike != 620 || c.Expiry.Format("2006-01-02") != "2027-03-19" {
			t.Errorf("Parse(%q) = %+v, %v", text, c, ok)
		}
	}
}
