package xlsx

import (
	"fmt"
	"math"
)

// A Style is one of the fixed looks that our cells can have.
type Style uint8

// The styles.
const (
	Plain Style = iota
	Wrapped
	Quoted // text that would be a formula if it were typed
	Title
	Heading
	Muted
	Bold
	Header
	HeaderRight
	HeaderFiltered // over numbers, clear of the filter's arrow
	Link
	Good
	Doubtful
	Bad
	Figure // a number as it is
	Integer
	Amount
	AmountBold
	AmountDoubtful
	Decimals4
	Decimals6
	Scientific
	Estimate // two digits
	Percentage
	Day
	HeaderWrapped // over numbers, on two lines
	Headline      // a whole amount
	HeadlineDoubtful
	MutedRight
	styleCount
)

// A look is what a style is made of. Colours are RGB.
type look struct {
	size, indent   int
	colour, fill   string
	bold, italic   bool
	underline      bool
	format, align  string
	wrap, asQuoted bool
}

// Navy is the colour of headers, titles and our tabs.
const Navy = "1F3864"

const (
	amountFormat = `#,##0.00;[Red]\-#,##0.00`
	wholeFormat  = `#,##0;[Red]\-#,##0`
)

// A later run knows our cells by their font and fill (see classOfStyle), so a size or a fill that has
// been released stays in this table.
var looks = [styleCount]look{
	Plain:          {},
	Wrapped:        {wrap: true},
	Quoted:         {asQuoted: true},
	Title:          {size: 16, bold: true, colour: Navy},
	Heading:        {size: 12, bold: true, colour: Navy},
	Muted:          {italic: true, colour: "595959"},
	Bold:           {bold: true},
	Header:         {bold: true, colour: "FFFFFF", fill: Navy, align: "left"},
	HeaderRight:    {bold: true, colour: "FFFFFF", fill: Navy, align: "right", indent: 1},
	HeaderFiltered: {bold: true, colour: "FFFFFF", fill: Navy, align: "right", indent: 2},
	Link:           {colour: "0563C1", underline: true},
	Good:           {colour: "1E6B34", fill: "DDF2E1"},
	Doubtful:       {colour: "7F5A00", fill: "FFF0C2"},
	Bad:            {colour: "9C1C1C", fill: "FAD9D9", bold: true},
	Figure:         {format: "General"},
	Integer:        {format: "#,##0"},
	Amount:         {format: amountFormat},
	AmountBold:     {format: amountFormat, bold: true},
	AmountDoubtful: {format: amountFormat, fill: "FFF0C2"},
	Decimals4:      {format: "#,##0.0000"},
	Decimals6:      {format: "#,##0.000000"},
	Scientific:     {format: "0.000E+00"},
	Estimate:       {format: "0.0E+00", colour: "595959"},
	Percentage:     {format: "0.00%"},
	Day:            {format: `yyyy\-mm\-dd`},

	HeaderWrapped:    {bold: true, colour: "FFFFFF", fill: Navy, align: "right", indent: 1, wrap: true},
	Headline:         {size: 12, bold: true, format: wholeFormat},
	HeadlineDoubtful: {size: 12, bold: true, format: wholeFormat, fill: "FFF0C2"},
	MutedRight:       {italic: true, colour: "595959", align: "right", indent: 1},
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func (l look) fontSize() int { return max(l.size, 10) }

func (l look) fontXML() string {
	size, colour := l.fontSize(), l.colour
	if colour == "" {
		colour = "000000"
	}
	return fmt.Sprintf(`<font>%s%s%s<sz val="%d"/><color rgb="FF%s"/><name val="Calibri"/><family val="2"/></font>`,
		when(l.bold, "<b/>"), when(l.italic, "<i/>"), when(l.underline, "<u/>"), size, colour)
}

func (l look) alignmentXML() string {
	if l.format != "" { // a number keeps clear of the text to its right
		l.align, l.indent = "right", 1
	}
	return fmt.Sprintf(`<alignment%s vertical="center"%s%s/>`,
		when(l.align != "", ` horizontal="`+l.align+`"`), when(l.wrap, ` wrapText="1"`),
		when(l.indent > 0, fmt.Sprintf(` indent="%d"`, l.indent)))
}

// For returns the style, or Scientific if x would overflow it or look like 0 in it.
func (s Style) For(x float64) Style {
	size := math.Abs(x)
	if (size >= 1e15 && s != Estimate) || (size > 0 && ((s == Decimals4 && size < 5e-4) || (s == Decimals6 && size < 5e-6))) {
		return Scientific
	}
	return s
}

// Width is about how many characters x takes in the style.
func (s Style) Width(x float64) int {
	decimals := 2
	switch s {
	case Scientific, Estimate:
		return len(" -1.000E-100")
	case Figure:
		if decimals = 4; x == math.Trunc(x) {
			decimals = 0
		}
	case Integer:
		decimals = 0
	case Decimals4:
		decimals = 4
	case Decimals6:
		decimals = 6
	case Percentage:
		x, decimals = 100*x, 3
	default:
	}
	digits := 1
	for size := math.Abs(x); size >= 9.99 && digits < 20; size /= 10 {
		digits++
	}
	return len(" -.") + digits + (digits-1)/3 + decimals
}
