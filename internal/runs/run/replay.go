package run

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/version"
	"deskpricer/pricing"
	"deskpricer/sheet"
)

// A Replay is how a run came out the second time.
type Replay struct {
	RunID string `json:"run_id"`
	// SameBuild says that the program and the kind of processor are those of the run, and of all its workers.
	SameBuild bool `json:"same_build"`
	// Identical says that every cell of Results and the value at risk are the same to the bit, or that a failed
	// run failed again.
	Identical bool   `json:"identical"`
	Moved     []Move `json:"moved"`
	// RiskMoved says that the value at risk or the expected shortfall is over 0.1% from that on record.
	RiskMoved bool `json:"risk_moved,omitempty"`
}

// A Move is a position whose price differs by more than its two error estimates, or else whose
// size does.
type Move struct {
	Row     int      `json:"row"` // of Results: the stored one, unless only the new one has the trade
	TradeID string   `json:"trade_id"`
	Was     *float64 `json:"was"` // null if there was no price
	Now     *float64 `json:"now"`
	Source  string   `json:"source"`
	// The values are given if the price has held, as when a side or a size is now read otherwise.
	ValueWas *float64 `json:"value_was,omitempty"`
	ValueNow *float64 `json:"value_now,omitempty"`
}

// OK reports whether the run is reproduced as well as it can be.
func (r *Replay) OK() bool { return r.Identical || (!r.SameBuild && len(r.Moved) == 0 && !r.RiskMoved) }

func orNull(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

// Replay prices the stored inputs again.
func (a Archive) Replay(ctx context.Context, record *audit.Record) (*Replay, error) {
	sameBuild := record.Version == version.String() && record.Processor == version.Processor()
	for _, w := range record.Workers {
		sameBuild = sameBuild && w.Version == record.Version && w.Processor == record.Processor
	}
	replay := &Replay{RunID: record.RunID, SameBuild: sameBuild, Moved: []Move{}}
	req, err := a.request(record)
	if err != nil {
		return nil, err
	}
	r, err := Read(req)
	replay.Identical = record.Status == audit.Failed && err != nil
	if replay.Identical {
		return replay, nil
	}
	if err == nil && !replay.SameBuild { // another build's search would stop a little elsewhere
		r.Book.Portfolio.FixFitted(record.Fitted)
	}
	if err == nil {
		err = r.Price(ctx)
	}
	if err != nil {
		return nil, err
	}
	before, err := a.prices(record)
	if err != nil {
		return nil, err
	}
	risk := valueAtRisk(r.Valuation)
	replay.Identical = r.Report().Digest() == record.ResultsDigest && isSameRisk(record.ValueAtRisk, risk, 0)
	if !isSameRisk(record.ValueAtRisk, risk, 1e-3) {
		replay.RiskMoved = true
	}
	for _, pair := range pairBySource(before, r.Valuation.Positions) {
		if move, moved := compare(before, r.Valuation, pair); moved {
			replay.Moved = append(replay.Moved, move)
		}
	}
	return replay, nil
}

// isSameRisk holds for a record that has none, as its build may have read no history.
func isSameRisk(recorded, now []audit.Total, share float64) bool {
	return recorded == nil || slices.EqualFunc(recorded, now, func(a, b audit.Total) bool {
		return maps.EqualFunc(a.Risk, b.Risk, func(x, y float64) bool { return math.Abs(x-y) <= share*math.Abs(x) })
	})
}

// remarking allows for a surface that is fitted again on another processor. On a real SPX chain, prices move by 3e-10 of the spot.
const remarking = 1e-8

// compare reports whether a stored row differs from its position in the new valuation.
func compare(stored []sheet.PricedRow, v *portfolio.Valuation, pair portfolio.Pair) (Move, bool) {
	const firstRow = 2 // under the header
	was := sheet.PricedRow{Price: math.NaN(), Value: math.NaN()}
	now := was
	var row int
	if i := pair.Now; i >= 0 {
		now = sheet.PricedRow{
			TradeID: v.Positions[i].ID, Source: v.Positions[i].Source(),
			Price: v.Results[i].Price, PriceError: v.Results[i].PriceError, Value: v.Risk(i)[portfolio.Value],
		}
		if _, isOnSurface := v.Trades[i].Model.(pricing.OnSurface); isOnSurface {
			now.PriceError += remarking * v.Trades[i].Scale()
		}
		row = firstRow + i
	}
	if pair.Was >= 0 {
		was = stored[pair.Was]
		row = firstRow + pair.Was
	}
	move := Move{
		Row: row, TradeID: cmp.Or(was.TradeID, now.TradeID), Source: cmp.Or(was.Source, now.Source),
		Was: orNull(was.Price), Now: orNull(now.Price),
	}
	if priceMoved(was, now) {
		return move, true
	}
	move.ValueWas, move.ValueNow = &was.Value, &now.Value
	return move, sizeMoved(was, now)
}
