package reader

import (
	"cmp"
	"strings"

	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// A paymentUnit is a currency, or its hundredth, that a cell or a header gives an amount.
type paymentUnit struct {
	name string
	cell table.Value
}

const hundredths = "pence or cents"

var (
	currencySigns = strings.NewReplacer("€", " EUR ", "£", " GBP ")
	minorUnit     = literal.NewPattern(`^(?i:pence|cents|gbx)$|^GBp$|\((?i:p|c|gbx)\)|\(GBp\)`)
)

func unitIn(text string) string {
	if minorUnit.MatchString(text) {
		return hundredths
	}
	for word := range strings.FieldsSeq(literal.Words(currencySigns.Replace(text))) {
		if code := strings.ToUpper(word); isCurrency()[code] {
			return code
		}
	}
	return ""
}

func (u *paymentUnit) differsFrom(currency string) bool {
	if currency == "" {
		return u.name == hundredths
	}
	return u.name != cmp.Or(unitIn(currency), currency)
}
