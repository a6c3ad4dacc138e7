package portfolio

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/pricing"
)

// A Study is the convergence of one trade.
type Study struct {
	TradeID string
	pricing.Convergence
}

const maxStudies = 20

// study runs the convergence setting, and warns of each id that it cannot serve.
func (p *Portfolio) study() []Study {
	var studies []Study
	refuse := func(id, why string) {
		p.Problems = append(p.Problems, Problem{
			Severity: pricing.Warning, Code: "no_convergence", Column: "convergence", Fix: fmt.Sprintf("convergence cannot be shown for %q: %s", id, why),
		})
	}
	for _, id := range p.Settings.Convergence {
		i := slices.IndexFunc(p.Positions, func(q Position) bool { return strings.EqualFold(q.ID, id) })
		if len(studies) == maxStudies {
			refuse(id, fmt.Sprintf("the limit is %d trades", maxStudies))
			break
		}
		if i < 0 {
			refuse(id, "no trade has that trade_id")
		} else if c, err := pricing.Converge(p.Trades[i]); err != nil {
			refuse(id, err.Error())
		} else {
			studies = append(studies, Study{p.Positions[i].ID, c})
		}
	}
	return studies
}
