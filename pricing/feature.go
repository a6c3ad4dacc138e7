package pricing

import "strings"

// features is a set of the terms and market inputs that change a price, and that an engine
// has to know about. An engine serves no trade with one that is not in its handles.
type features uint32

const (
	rateCurve features = 1 << iota
	dividendCurve
	futuresPrice
	proportionalDividends
	escrowedDividends
	spotDividends
	spotLag
	laterDelivery
	laterPayment
	rebate
	secondBarrier

	curves        = rateCurve | dividendCurve
	cashDividends = escrowedDividends | spotDividends
	// anyGrowth is what changes only the forward's growth and the discount.
	anyGrowth  = curves | futuresPrice | proportionalDividends | spotLag | laterDelivery | laterPayment
	anyCarry   = anyGrowth | escrowedDividends
	anyBarrier = rebate | secondBarrier
)

// featureNames has each feature's column, and its name in a refusal.
var featureNames = []struct {
	feature      features
	column, name string
}{
	{feature: rateCurve, column: "rate", name: "a rate curve"},
	{feature: dividendCurve, column: "dividend", name: "a dividend curve"},
	{feature: futuresPrice, column: "kind", name: "a futures price"},
	{feature: proportionalDividends, column: "cash_dividends", name: "proportional dividends"},
	{feature: escrowedDividends, column: "cash_dividends", name: "cash dividends"},
	{feature: spotDividends, column: "dividend_model", name: "spot as its dividend_model"},
	{feature: spotLag, column: "spot_lag", name: "a spot lag"},
	{feature: laterDelivery, column: "delivery_date", name: "a later delivery"},
	{feature: laterPayment, column: "payment_date", name: "a later payment"},
	{feature: rebate, column: "rebate", name: "a rebate"},
	{feature: secondBarrier, column: "upper_barrier", name: "two barriers"},
}

func (t *Trade) features() (present features) {
	if t.RateCurve != nil {
		present |= rateCurve
	}
	if t.Future {
		present |= futuresPrice
	} else if t.DividendCurve != nil {
		present |= dividendCurve
	}
	if t.Dividends != nil {
		present |= t.dividendFeatures()
	}
	if t.Settlement != nil {
		present |= t.settlementFeatures()
	}
	if t.Rebate != 0 && t.Product == Barrier {
		present |= rebate
	}
	if t.BarrierType.IsDouble() && t.product().knocks {
		present |= secondBarrier
	}
	return present
}

func (t *Trade) hasCurve() bool { return t.features()&curves != 0 }

// describe returns the column of the first feature, and the names of all.
func (f features) describe() (column, text string) {
	var names []string
	for _, entry := range featureNames {
		if f&entry.feature == 0 {
			continue
		}
		if names == nil {
			column = entry.column
		}
		names = append(names, entry.name)
	}
	return column, strings.Join(names, " and ")
}
