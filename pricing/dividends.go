package pricing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// A Dividend is one payment on a share. As it goes ex, the spot drops to
// (1 − Proportion)·S − Amount.
type Dividend struct {
	Years              float64 // to the ex-date
	Amount, Proportion float64
}

// Drop returns the spot once the dividend has gone ex.
func (d Dividend) Drop(spot float64) float64 { return (1-d.Proportion)*spot - d.Amount }

// Dividends are the payments that are still to go ex. A trade counts those up to and including
// its expiry, beside any yield. A nil *Dividends has none.
type Dividends struct {
	list    []Dividend // rising, and one to a day
	logKept []float64  // ln Π(1 − Proportion), up to and including each

	firstAmount, firstProportion float64 // their times, or +Inf
	key                          string  // the same for equal lists
}

// NewDividends returns those of the list that go ex after today, or nil if none does. Several on one
// day add up.
func NewDividends(list []Dividend) (*Dividends, error) {
	var merged []Dividend
	for _, d := range slices.SortedStableFunc(slices.Values(list), func(a, b Dividend) int { return cmp.Compare(a.Years, b.Years) }) {
		last := len(merged) - 1
		switch {
		case math.IsNaN(d.Years) || !within(d.Amount, 0, 1e100) || !within(d.Proportion, 0, 1):
			return nil, errors.New("a dividend needs a time, an amount of 0 or more, and a proportion from 0 to 1")
		case d.Years < sameDay || d.Amount+d.Proportion == 0:
		case last >= 0 && d.Years-merged[last].Years < sameDay:
			merged[last].Amount += d.Amount
			merged[last].Proportion += d.Proportion
		default:
			merged = append(merged, d)
		}
	}
	if len(merged) > maxDates || slices.ContainsFunc(merged, func(d Dividend) bool { return d.Proportion >= 1 }) {
		return nil, fmt.Errorf("there may be %d dividends at most, and none may take the whole share", maxDates)
	}
	return dividendsOf(merged), nil
}

func dividendsOf(list []Dividend) *Dividends {
	if len(list) == 0 {
		return nil
	}
	ds := &Dividends{list: list, logKept: make([]float64, len(list)), firstAmount: math.Inf(1), firstProportion: math.Inf(1)}
	numbers := make([]float64, 0, 3*len(list))
	var logKept float64
	for i, d := range list {
		numbers = append(numbers, d.Years, d.Amount, d.Proportion)
		logKept += math.Log1p(-d.Proportion)
		ds.logKept[i] = logKept
		if d.Amount > 0 {
			ds.firstAmount = min(ds.firstAmount, d.Years)
		}
		if d.Proportion > 0 {
			ds.firstProportion = min(ds.firstProportion, d.Years)
		}
	}
	ds.key = bitsOf(numbers)
	return ds
}

// List returns the dividends, earliest first.
func (ds *Dividends) List() []Dividend { return slices.Clone(ds.until(math.Inf(1))) }

// until returns those that are ex by a time.
func (ds *Dividends) until(years float64) []Dividend {
	if ds == nil {
		return nil
	}
	return ds.list[:sort.Search(len(ds.list), func(i int) bool { return !(ds.list[i].Years <= years+sameDay) })]
}

// logKeptAt is what the proportions that are ex by a time do to the logarithm of the forward.
func (ds *Dividends) logKeptAt(years float64) float64 {
	if ds == nil || years+sameDay < ds.firstProportion {
		return 0
	}
	if n := len(ds.until(years)); n > 0 {
		return ds.logKept[n-1]
	}
	return 0
}

// nearer returns the dividends after the first so many, that many years nearer.
func (ds *Dividends) nearer(first int, years float64) *Dividends {
	list := ds.List()[first:]
	for i := range list {
		list[i].Years -= years
	}
	return dividendsOf(list)
}

// A DividendModel says what the model of a share with cash dividends is a model of.
type DividendModel string

// The dividend models.
const (
	// Escrowed drives the spot less its dividends to expiry, each discounted at the rate less the
	// yield. A European is then Black's formula on the true forward.
	Escrowed DividendModel = "escrowed"
	// SpotDrop drives the spot itself, which drops by each amount, but not below 0.
	SpotDrop DividendModel = "spot"
)

// dividends returns those that the trade counts.
func (t *Trade) dividends() []Dividend {
	if t.Dividends == nil || t.Future || !t.Product.Expires() {
		return nil
	}
	return t.Dividends.until(t.Years)
}

func (t *Trade) dividendFeatures() (present features) {
	if t.Future || !t.Product.Expires() {
		return 0
	}
	if t.Dividends.firstProportion <= t.Years+sameDay {
		present |= proportionalDividends
	}
	switch {
	case !(t.Dividends.firstAmount <= t.Years+sameDay):
	case t.DividendModel == SpotDrop && t.Product.IsOption():
		present |= spotDividends
	default:
		present |= escrowedDividends
	}
	return present
}

func (v *validator) checkDividends(t *Trade) {
	v.require(t.DividendModel == "" || t.DividendModel == Escrowed || t.DividendModel == SpotDrop, "dividend_model", "enter escrowed or spot")
	if t.Dividends == nil || v.problems != nil || t.dividendFeatures() == 0 {
		return
	}
	e := v.escrows.today(t)
	switch {
	case has[process.Affine](t.Model):
		v.problems = append(v.problems, refused("unsupported", "cash_dividends",
			t.Model.Family().Name()+" has its own drift, and takes no dividends; remove them, or choose another model"))
	case has[model.Bachelier](t.Model): // whose spot may be anything
	case e.largest > t.Spot:
		v.require(false, "cash_dividends", fmt.Sprintf(
			"a dividend of %g is larger than the spot, %g; enter it for one share, in the unit of the spot", e.largest, t.Spot))
	case e.value >= t.Spot && t.features()&escrowedDividends != 0:
		v.require(false, "cash_dividends", fmt.Sprintf(
			"the dividends to expiry are worth %.6g, which leaves nothing of the spot, %g; check them", e.value, t.Spot))
	}
}
