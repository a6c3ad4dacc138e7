package portfolio

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"deskpricer/pricing"
)

// A Listed is one line of the list of problems.
type Listed struct {
	Problem
	TradeID string
}

// A fault that repeats more than listAllUpTo times down a column is shown
// examples times, and then counted. Results still has it on every row.
const (
	listAllUpTo = 50
	examples    = 5
)

type repeatKey struct{ severity, code, file, tab, column string }

type repeats struct {
	count, seen int
	last        Cell
}

func (p *Portfolio) allProblems() iter.Seq2[*Problem, string] {
	return func(yield func(*Problem, string) bool) {
		for i := range p.Problems {
			if !yield(&p.Problems[i], "") {
				return
			}
		}
		for i := range p.Positions {
			for k := range p.Positions[i].Problems {
				if !yield(&p.Positions[i].Problems[k], p.Positions[i].ID) {
					return
				}
			}
		}
	}
}

// Listing returns the errors and then the warnings, each in input order.
func (p *Portfolio) Listing() []Listed {
	keyOf := func(q *Problem) repeatKey {
		return repeatKey{q.Severity.String(), q.Code, q.Cell.File, q.Cell.Tab, q.Column}
	}
	groups := map[repeatKey]*repeats{}
	for problem := range p.allProblems() {
		group := groups[keyOf(problem)]
		if group == nil {
			group = &repeats{}
			groups[keyOf(problem)] = group
		}
		group.count, group.last = group.count+1, problem.Cell
	}
	var lines []Listed
	for problem, id := range p.allProblems() {
		group := groups[keyOf(problem)]
		switch group.seen++; {
		case problem.Severity == pricing.Note: // a note stays on its row of Results
		case group.count <= listAllUpTo || group.seen <= examples:
			lines = append(lines, Listed{*problem, id})
		case group.seen == examples+1:
			rest := Listed{Problem: *problem}
			rest.Value, rest.Fix = "", fmt.Sprintf("%d more like this, %d in all, down to %s; each is in the message column of Results. The next: %s",
				group.count-examples, group.count, cmp.Or(group.last.String(), "the last row"), problem.Message())
			lines = append(lines, rest)
		}
	}
	slices.SortStableFunc(lines, func(a, b Listed) int { return cmp.Compare(b.Severity, a.Severity) })
	return lines
}
