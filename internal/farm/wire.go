package farm

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fxamacker/cbor/v2"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// wireFormat is the version of tasks and answers. They pass only within one build, and none is kept.
const wireFormat = 1

// CBOR keeps every bit of a number, as JSON and gob do not: NaN, and the sign of a zero.
var (
	encoding, _ = cbor.EncOptions{NaNConvert: cbor.NaNConvertNone, InfConvert: cbor.InfConvertNone}.EncMode()
	decoding, _ = cbor.DecOptions{ExtraReturnErrors: cbor.ExtraDecErrorUnknownField}.DecMode()
)

// A taskMessage has numbers and terms alone. What trades share is given once, so that they share it again.
type taskMessage struct {
	Format   int
	Code     string
	AnswerTo string

	Method                 pricing.Method
	Tolerance              float64
	CrossCheck, SkipGreeks bool

	Trades    []wireTrade
	Curves    []*pricing.Curve
	Dividends []*pricing.Dividends
	Surfaces  []*pricing.Surface
	Moves     [][][3]float64 // nil for PriceAll
}

// A wireTrade has, for what its Trade pointed to, places in the task's lists. They count from 1, and 0 is nil.
type wireTrade struct {
	Trade                                               pricing.Trade
	RateCurve, DividendCurve, Dividends, Surface, Moves int

	Family    string
	Values    []float64
	OnSurface *pricing.OnSurface
}

// An answerMessage has the outcome, or why the worker gives the task back.
type answerMessage struct {
	Version, Processor string
	Declined           string
	Outcome            outcome
}

// moveTo replaces a pointer by its place in a list.
func moveTo[T any](list *[]*T, pointer **T) int {
	if *pointer == nil {
		return 0
	}
	if !slices.Contains(*list, *pointer) {
		*list = append(*list, *pointer)
	}
	place := slices.Index(*list, *pointer) + 1
	*pointer = nil
	return place
}

func encodeTask(w *work, code, answerTo string) ([]byte, error) {
	o := w.options
	m := taskMessage{
		Format: wireFormat, Code: code, AnswerTo: answerTo,
		Method: o.Method, Tolerance: o.Tolerance, CrossCheck: o.CrossCheck, SkipGreeks: o.SkipGreeks,
	}
	for k, t := range w.trades {
		m.Trades = append(m.Trades, m.flatten(t))
		if w.moves == nil {
			continue
		}
		if k == 0 || !isSameList(w.moves[k], w.moves[k-1]) {
			list := make([][3]float64, len(w.moves[k]))
			for i, move := range w.moves[k] {
				list[i] = [3]float64{move.Spot, move.Vol, move.Rate}
			}
			m.Moves = append(m.Moves, list)
		}
		m.Trades[k].Moves = len(m.Moves)
	}
	return encoding.Marshal(m)
}

func isSameList(a, b []pricing.Move) bool { return len(a) == len(b) && len(a) > 0 && &a[0] == &b[0] }

func (m *taskMessage) flatten(t pricing.Trade) (flat wireTrade) {
	flat.RateCurve = moveTo(&m.Curves, &t.RateCurve)
	flat.DividendCurve = moveTo(&m.Curves, &t.DividendCurve)
	flat.Dividends = moveTo(&m.Dividends, &t.Dividends)
	if onSurface, is := t.Model.(pricing.OnSurface); is {
		flat.Surface = moveTo(&m.Surfaces, &onSurface.Surface)
		flat.OnSurface = &onSurface
	} else if t.Model != nil {
		flat.Family, flat.Values = t.Model.Family().Name(), t.Model.Values()
	}
	t.Model = nil
	flat.Trade = t
	return flat
}

// decodeTask checks the message. Its trades are checked as they are priced, like any others.
func decodeTask(data []byte, code string) (w *work, answerTo string, err error) {
	var m taskMessage
	if err := decoding.Unmarshal(data, &m); err != nil {
		return nil, "", err
	}
	if !strings.HasPrefix(m.AnswerTo, answerPrefix) || strings.ContainsAny(m.AnswerTo, " \t\r\n*>") || len(m.AnswerTo) > 200 {
		return nil, "", errors.New("it wants its answer on a subject that is not for answers")
	}
	if m.Format != wireFormat || m.Code != code {
		return nil, m.AnswerTo, errors.New("it is of another build")
	}
	w = &work{options: pricing.Options{Method: m.Method, Tolerance: m.Tolerance, CrossCheck: m.CrossCheck, SkipGreeks: m.SkipGreeks, Workers: 1}}
	for i := range m.Trades {
		t, err := m.rebuild(&m.Trades[i])
		if err != nil {
			return nil, m.AnswerTo, fmt.Errorf("trade %d: %w", i+1, err)
		}
		w.trades = append(w.trades, t)
	}
	if m.Moves != nil {
		w.moves, err = m.movesOfTrades()
	}
	return w, m.AnswerTo, err
}

var errNoSuchPlace = errors.New("it refers to what the task does not have")

// fetch is the reverse of moveTo.
func fetch[T any](list []*T, place int, pointer **T) error {
	if place < 0 || place > len(list) {
		return errNoSuchPlace
	}
	*pointer = nil
	if place > 0 {
		*pointer = list[place-1]
	}
	return nil
}

func (m *taskMessage) rebuild(flat *wireTrade) (pricing.Trade, error) {
	t := flat.Trade
	err := errors.Join(fetch(m.Curves, flat.RateCurve, &t.RateCurve), fetch(m.Curves, flat.DividendCurve, &t.DividendCurve),
		fetch(m.Dividends, flat.Dividends, &t.Dividends))
	if flat.OnSurface != nil {
		err = errors.Join(err, fetch(m.Surfaces, flat.Surface, &flat.OnSurface.Surface))
		t.Model = *flat.OnSurface
	}
	if flat.Family == "" {
		return t, err
	}
	for _, family := range model.Families() {
		if family.Name() == flat.Family && len(family.Params()) == len(flat.Values) {
			t.Model = family.New(flat.Values)
			return t, err
		}
	}
	return t, errors.New("its model is unknown")
}

// mostPrices is the most that an answer could hold. Shared lists would let a small task ask for billions.
const mostPrices = 1 << 17

func (m *taskMessage) movesOfTrades() ([][]pricing.Move, error) {
	byTrade, prices := make([][]pricing.Move, len(m.Trades)), 0
	for i := range m.Trades {
		place := m.Trades[i].Moves
		if place < 1 || place > len(m.Moves) {
			return nil, errNoSuchPlace
		}
		prices += len(m.Moves[place-1])
		if prices > mostPrices {
			return nil, errors.New("it asks for too many prices")
		}
		for _, move := range m.Moves[place-1] {
			byTrade[i] = append(byTrade[i], pricing.Move{Spot: move[0], Vol: move[1], Rate: move[2]})
		}
	}
	return byTrade, nil
}
