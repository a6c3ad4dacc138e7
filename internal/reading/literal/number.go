package literal

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
	"golang.org/x/text/width"
)

// A Number is a number read from text.
type Number struct {
	// Point is the value if the decimal mark is a point, and Comma if it is a
	// comma. The one that the text rules out is NaN; "1,250" has both.
	Point, Comma float64
	Relative     bool // it had a percent sign or bp, which is already applied
	Money        bool // it had a currency
}

// Ambiguous reports whether the decimal mark changes the value.
func (n Number) Ambiguous() bool {
	return n.Point != n.Comma && !math.IsNaN(n.Point) && !math.IsNaN(n.Comma)
}

// Value returns the value of a number that is not ambiguous.
func (n Number) Value() float64 {
	if math.IsNaN(n.Point) {
		return n.Comma
	}
	return n.Point
}

// ParseNumber reads forms such as 1250.5, "1.250,5", "(1 250)", "$95", "20,5 %"
// and "25bp".
func ParseNumber(text string) (Number, bool) {
	if n, ok := parsePlain(text); ok {
		return n, true
	}
	if len(text) > 100 || hasDateMarks(text) {
		return Number{}, false
	}
	var d decorations
	digits, ok := d.strip(strings.Map(plainRune, width.Narrow.String(text)))
	if !ok {
		return Number{}, false
	}
	n := Number{Point: d.read(digits, pointForm, "."), Comma: d.read(digits, commaForm, ","), Relative: d.shift != 0, Money: d.money}
	if n.Ambiguous() && d.shift == percentShift { // nobody means 2,125% as thousands
		if strings.Contains(digits, ",") {
			n.Point = math.NaN()
		} else {
			n.Comma = math.NaN()
		}
	}
	return n, !math.IsNaN(n.Value())
}

// hasDateMarks quickly rules out 2027-03-19 and 3/19/2027: no number has a slash, or a dash
// between its digits.
func hasDateMarks(text string) bool {
	isDigit := func(i int) bool { return '0' <= text[i] && text[i] <= '9' }
	for i := 1; i+1 < len(text); i++ {
		if (text[i] == '-' || text[i] == '/') && isDigit(i-1) && isDigit(i+1) {
			return true
		}
	}
	return false
}

// parsePlain is the quick way for digits with at most a minus and one point.
func parsePlain(text string) (Number, bool) {
	digits := strings.TrimPrefix(text, "-")
	point := -1
	for i := range len(digits) {
		if c := digits[i]; c == '.' && point < 0 {
			point = i
		} else if c < '0' || c > '9' {
			return Number{}, false
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	n := Number{Point: x, Comma: x}
	switch {
	case point >= 1 && point <= 3 && len(digits) == point+4 && digits[0] != '0':
		n.Comma = math.Round(1000 * x)
	case point >= 0:
		n.Comma = math.NaN()
	}
	return n, err == nil
}

// plainRune turns every dash into a minus, every space into the usual one, and
// drops what cannot be seen.
func plainRune(r rune) rune {
	switch {
	case r == '−' || unicode.Is(unicode.Pd, r):
		return '-'
	case r == '’':
		return '\''
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

// decorations are what stands round the digits.
type decorations struct {
	signs, shift    int // shift is the power of ten that the unit divides by
	negative, money bool
}

const (
	percentShift    = 2
	basisPointShift = 4
)

var (
	moneyPrefix = NewPattern(`^(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})`)
	moneySuffix = NewPattern(`(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3})$`)
	unitSuffix  = NewPattern(`(?i)(?:%|pct|percent|bps?)$`)
	pointForm   = numberForm(`\.`, `,`)
	commaForm   = numberForm(`,`, `\.`)
)

// numberForm allows groups of three, and India's groups of two before the last.
func numberForm(decimal, thousands string) *Pattern {
	whole := `\d*|[1-9]\d{0,2}(?:[ ']\d{3})+|[1-9]\d{0,2}(?:` + thousands + `\d{3})+|[1-9]\d?(?:` + thousands + `\d\d)+` + thousands + `\d{3}`
	return NewPattern(`^(?:` + whole + `)(?:` + decimal + `\d*)?(?:[eE][-+]?\d{1,3})?$`)
}

func isMoney(mark string) bool {
	if len(mark) == 3 && strings.Trim(mark, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" {
		_, err := currency.ParseISO(mark)
		return err == nil
	}
	return mark != ""
}

// strip peels signs, brackets, a currency and a unit off both ends, in any order.
func (d *decorations) strip(text string) (digits string, ok bool) {
	for before := ""; text != before; {
		before, text = text, strings.TrimSpace(text)
		switch {
		case text == "":
			return "", false
		case text[0] == '(' && text[len(text)-1] == ')':
			text, d.negative, d.signs = text[1:len(text)-1], true, d.signs+1
		case text[0] == '-' || text[0] == '+':
			text, d.negative, d.signs = text[1:], text[0] == '-', d.signs+1
		case text[len(text)-1] == '-':
			text, d.negative, d.signs = text[:len(text)-1], true, d.signs+1
		case text[0] == '\'': // Excel's own mark for text
			text = text[1:]
		default:
			text = d.stripUnit(text)
		}
	}
	return text, d.signs <= 1 && (!d.money || d.shift == 0)
}

func (d *decorations) stripUnit(text string) string {
	if unit := unitSuffix.FindString(text); unit != "" && d.shift == 0 {
		d.shift = percentShift
		if unit[0]|0x20 == 'b' {
			d.shift = basisPointShift
		}
		return strings.TrimSuffix(text, unit)
	}
	if mark := moneyPrefix.FindString(text); isMoney(mark) && !d.money {
		d.money = true
		return strings.TrimPrefix(text, mark)
	}
	if mark := moneySuffix.FindString(text); isMoney(mark) && !d.money {
		d.money = true
		return strings.TrimSuffix(text, mark)
	}
	return text
}

func (d *decorations) read(digits string, form *Pattern, decimal string) float64 {
	if !form.MatchString(digits) {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
		switch {
		case r == rune(decimal[0]):
			return '.'
		case strings.ContainsRune(".,' ", r):
			return -1
		}
		return r
	}, digits), 64)
	if err != nil {
		return math.NaN()
	}
	if d.negative {
		x = -x
	}
	return Shift(x, -d.shift)
}

// Shift returns x·10^places by moving the decimal point, so that 20.5% is the very
// number 0.205, which 20.5/100 need not be.
func Shift(x float64, places int) float64 {
	if places == 0 || x == 0 {
		return x
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent) // none in NaN or Inf, which then fail below
	shifted, err := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(power+places), 64)
	if err != nil {
		return math.NaN()
	}
	return shifted
}

// PlainNumber reads a text that is just how its number would be written again, so that
// nothing is lost by storing it as one: not 007, 1.50 or a long id.
func PlainNumber(text string) (float64, bool) {
	if text == "" || len(text) > 15 || text[len(text)-1] > '9' {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && strconv.FormatFloat(x, 'f', -1, 64) == text
}
