package pricing

import (
	"cmp"
	"slices"
	"time"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// A Part is a share of a book that can be priced by itself, as on another machine, to the same bits.
type Part struct {
	Trades   []int // indexes into the book
	From, To int   // the range of each trade's moves; both are 0 without moves

	cost    time.Duration
	numbers int
}

// Sizes of parts. A book is cut into about wantedParts, unless they would take too short or too long a time.
const (
	wantedParts               = 64
	shortestPart, longestPart = 20 * time.Millisecond, time.Second
	quickBook                 = 100 * time.Millisecond // is not worth cutting
	// mostNumbers keeps a part under 1 MB, at nine bytes each. A trade and its result count for numbersOfATrade.
	mostNumbers, numbersOfATrade = 100_000, 150
)

// Divide cuts the slow trades of a call of PriceAll, or with moves of Revalue, into parts of up to about a second.
// Trades that share their work stay together. Those that are quick, invalid, or too large to send are in no part.
func Divide(trades []Trade, moves [][]Move, o Options) (parts []Part) {
	d := divider{trades: trades, moves: moves, options: &o, surfaces: map[*Surface]int{}}
	if o.validate() != nil || (moves != nil && len(moves) != len(trades)) {
		return nil
	}
	_ = guard(nil, "dividing", func() { parts = d.divide() }) // pricing reports the panic
	return parts
}

type divider struct {
	trades   []Trade
	moves    [][]Move
	options  *Options
	surfaces map[*Surface]int // their sizes, in numbers
}

// A kin is trades that share their work, with what each costs beside the others.
type kin struct {
	members     []int
	surface     *Surface
	moves       int
	first, next time.Duration
	mostCuts    int // of the moves, beyond which work would be repeated
}

func (d *divider) divide() (parts []Part) {
	kins := d.findKin()
	var total time.Duration
	for _, k := range kins {
		total += k.first + time.Duration(len(k.members)-1)*k.next
	}
	if total < quickBook {
		return nil
	}
	target := min(max(total/wantedParts, shortestPart), longestPart)
	isOpen := false // the last part may take more
	var surface *Surface
	for _, k := range kins {
		for _, p := range d.fit(k) {
			last := len(parts) - 1
			if k.surface != surface {
				isOpen = false
			}
			if isOpen && parts[last].take(&p, target, d.surfaces[surface]) {
				continue
			}
			cuts := max(min(int(p.cost/target), k.mostCuts), 1)
			for i := range cuts {
				p.From, p.To = i*k.moves/cuts, (i+1)*k.moves/cuts
				parts = append(parts, p)
			}
			isOpen, surface = cuts == 1, k.surface
		}
	}
	return parts
}

// take adds another part's trades, if there is room. Both count the numbers of their one surface.
func (p *Part) take(other *Part, target time.Duration, surface int) bool {
	if p.To != other.To || p.cost+other.cost > target || p.numbers+other.numbers-surface > mostNumbers {
		return false
	}
	p.Trades = append(p.Trades, other.Trades...)
	p.cost += other.cost
	p.numbers += other.numbers - surface
	return true
}

// fit returns a kin as one part, or as few as can be sent and are not far too long.
func (d *divider) fit(k *kin) (parts []Part) {
	longest := max(10*k.first, longestPart)
	for _, i := range k.members {
		last, numbers := len(parts)-1, d.trades[i].numbers()+3*k.moves
		switch {
		case d.surfaces[k.surface]+numbers > mostNumbers:
		case last < 0 || parts[last].numbers+numbers > mostNumbers || parts[last].cost > longest:
			parts = append(parts, Part{Trades: []int{i}, To: k.moves, cost: k.first, numbers: d.surfaces[k.surface] + numbers})
		default:
			parts[last].Trades = append(parts[last].Trades, i)
			parts[last].cost += k.next
			parts[last].numbers += numbers
		}
	}
	return parts
}

func (t *Trade) numbers() int {
	n := numbersOfATrade + len(t.Dates.Years)
	if t.Average != nil {
		n += len(t.Average.Weights)
	}
	if t.Dividends != nil {
		n += 3 * len(t.Dividends.list)
	}
	for _, c := range [...]*Curve{t.RateCurve, t.DividendCurve} {
		if c != nil {
			n += 2 * len(c.years)
		}
	}
	return n
}

// findKin returns the slow trades, the slowest first.
func (d *divider) findKin() (kins []*kin) {
	type kinKey struct {
		batchKey
		surface *Surface
		moves   int
	}
	byKey := map[kinKey]*kin{}
	var v validator
	for i := range d.trades {
		t := &d.trades[i]
		if d.options.isPlainlyQuick(t) || v.check(t) != nil || t.isSettled() {
			continue
		}
		key := kinKey{batchKey: d.keyOf(*t), surface: d.surfaceOf(t)}
		if d.moves != nil {
			key.moves = len(d.moves[i])
		}
		if byKey[key] == nil {
			byKey[key] = d.newKin(i, key.engine)
			byKey[key].surface, byKey[key].moves = key.surface, key.moves
			kins = append(kins, byKey[key])
		}
		byKey[key].members = append(byKey[key].members, i)
	}
	kins = slices.DeleteFunc(kins, func(k *kin) bool { return k.first == 0 })
	slices.SortStableFunc(kins, func(a, b *kin) int { return cmp.Compare(b.first, a.first) })
	return kins
}

// isPlainlyQuick spares a vanilla book the cost of routing.
func (o *Options) isPlainlyQuick(t *Trade) bool {
	method := cmp.Or(t.Method, o.Method)
	return !t.Product.IsOption() || (t.isEuropeanStyle() && method != MonteCarlo && method != FiniteDifference && t.DividendModel != SpotDrop)
}

func (d *divider) keyOf(t Trade) batchKey {
	if _, isOnSurface := t.Model.(OnSurface); isOnSurface {
		t.Model = model.BlackScholes{Vol: t.VolUsed()}
	}
	var k keyer
	k.next(d.options, &t)
	return k.key
}

// surfaceOf also notes the size of the surface, if there is one.
func (d *divider) surfaceOf(t *Trade) *Surface {
	m, _ := t.Model.(OnSurface)
	if m.Surface != nil && d.surfaces[m.Surface] == 0 {
		data, _ := m.Surface.MarshalBinary() // it cannot fail
		d.surfaces[m.Surface] = len(data)/9 + 1
	}
	return m.Surface
}

func (d *divider) newKin(i int, e *engine) *kin {
	const sharing, nearbyMove = 10, 30 * time.Microsecond // a trade beside its kin costs about a tenth
	t := &d.trades[i]
	alone := e.roughCost(t)
	if d.moves == nil {
		if d.options.SkipGreeks {
			alone /= 3
		}
		return &kin{first: alone, next: alone / sharing}
	}
	moves := d.moves[i]
	if d.options.isOnOneFactor(t) { // its shortcut depends on all of its moves, so they are never cut
		cost := time.Duration(len(moves)) * nearbyMove
		return &kin{first: cost, next: cost}
	}
	solved := d.solvesUnder(t, moves)
	cost := alone / 3 * time.Duration(solved+(len(moves)-solved)/sharing)
	return &kin{first: cost, next: cost / sharing, mostCuts: solved}
}

// solvesUnder estimates from the first few how many of the moves need a batch of their own.
func (d *divider) solvesUnder(t *Trade, moves []Move) int {
	const sample = 8
	keys := map[batchKey]bool{}
	for _, m := range moves[:min(len(moves), sample)] {
		if moved, _ := t.Moved(m); moved.Validate() == nil {
			keys[d.keyOf(moved)] = true
		}
	}
	if len(keys) <= 1 {
		return min(len(moves), 1)
	}
	return len(moves) * len(keys) / min(len(moves), sample)
}

// roughCost is the time of one price with its Greeks, as docs/performance.md has it. It only sizes
// the parts, so a factor of ten does no harm. It is 0 for what is quicker to price than to send.
func (e *engine) roughCost(t *Trade) time.Duration {
	const americanDates = 64
	hasTwoFactors := has[process.StochasticVariance](t.Model)
	dates := time.Duration(cmp.Or(t.Dates.Count+len(t.Dates.Years), americanDates))
	switch {
	case e.method == MonteCarlo:
		return 300 * time.Millisecond
	case e.method == FiniteDifference && hasTwoFactors:
		return 30 * time.Millisecond
	case e.method == FiniteDifference:
		return time.Millisecond
	case e.method == IntegralEquation:
		return 150 * time.Microsecond
	case e.method == Analytic || t.isEuropeanStyle() || t.product().average == geometric:
		return 0
	case hasTwoFactors:
		return 300 * time.Millisecond
	}
	return dates * 50 * time.Microsecond
}
