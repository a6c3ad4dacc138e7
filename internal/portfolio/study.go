package portfolio

import (
	"context"
	"fmt"

	"deskpricer/pricing"
)

// A Study is the convergence of one trade.
type Study struct {
	TradeID string
	pricing.Convergence
}

const maxStudies = 20

// study runs the convergence setting, and warns of each id that it cannot serve.
func (p *Portfolio) study(ctx context.Context, m Machine) []Study {
	if len(p.Settings.Convergence) == 0 {
		return nil
	}
	firstWith := map[string]int{}
	for i := len(p.Positions) - 1; i >= 0; i-- {
		firstWith[folded(p.Positions[i].ID)] = i
	}
	var studies []Study
	refuse := func(id, why string) {
		p.Problems = append(p.Problems, Problem{
			Severity: pricing.Warning, Code: "no_convergence", Column: "convergence",
			Fix: fmt.Sprintf("convergence cannot be shown for %q: %s", id, why),
		})
	}
	for _, id := range p.Settings.Convergence {
		if len(studies) == maxStudies {
			refuse(id, fmt.Sprintf("the limit is %d trades", maxStudies))
			break
		}
		if i, found := firstWith[folded(id)]; !found {
			refuse(id, "no trade has that trade_id")
		} else if c, err := pricing.ConvergeContext(ctx, p.Trades[i], m.Log); err != nil {
			refuse(id, err.Error())
		} else {
			studies = append(studies, Study{TradeID: p.Positions[i].ID, Convergence: c})
		}
	}
	return studies
}
