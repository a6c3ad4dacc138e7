package xlsx

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// readFormats classes the number format of every cell style.
func (w *Workbook) readFormats() error {
	doc, err := w.document(w.styles)
	if err != nil {
		return err
	}
	custom := map[string]grid.Format{}
	for _, e := range doc.Root.Child("numFmts").Elements() {
		custom[e.Attr("numFmtId")] = classifyFormat(e.Attr("formatCode"))
	}
	fonts, fills := doc.Root.Child("fonts").Elements(), doc.Root.Child("fills").Elements()
	for _, xf := range doc.Root.Child("cellXfs").Elements() {
		id := chosen(xf).Attr("numFmtId")
		format, ok := custom[id]
		if !ok {
			format = classifyBuiltIn(id)
		}
		w.formats = append(w.formats, format)
		w.classes = append(w.classes, classOfStyle(chosen(xf), fonts, fills))
		w.struck = append(w.struck, strikesThrough(styleItem(chosen(xf), fonts, "fontId")))
	}
	return nil
}

// styleItem returns the font or the fill that a style names, or nil.
func styleItem(xf *xmlscan.Element, list []*xmlscan.Element, attr string) *xmlscan.Element {
	if i, _ := parseIndex([]byte(xf.Attr(attr))); i < len(list) {
		return chosen(list[i])
	}
	return nil
}

func strikesThrough(font *xmlscan.Element) bool {
	strike := font.Child("strike")
	return strike != nil && strike.Attr("val") != "0" && strike.Attr("val") != "false"
}

// chosen returns e, or its fallback if it is a choice between versions. Such a
// choice takes one place in a list of styles.
func chosen(e *xmlscan.Element) *xmlscan.Element {
	if inside := e.Child("Fallback").Elements(); e.Name == "AlternateContent" && len(inside) > 0 {
		return inside[0]
	}
	return e
}

func classifyBuiltIn(text string) grid.Format {
	id, _ := strconv.Atoi(text) // no number is General
	switch {
	case id == 9 || id == 10 || id == 67 || id == 68:
		return grid.Percent
	case id >= 5 && id <= 8, id == 42, id == 44:
		return grid.Money
	case id >= 14 && id <= 17, id == 22, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58, id >= 71 && id <= 74, id == 77, id == 81:
		return grid.Date
	}
	return grid.General
}

// A section is the part of a number format for one kind of value.
type section struct {
	codes    string // what lays out the value, in lower case
	shown    string // quoted and escaped text, with a space wherever a code stands
	currency bool   // it has a tag such as [$€-407]
}

var (
	elapsedTime = regexp.MustCompile(`(?i)^(h+|m+|s+)$`)
	currencyTag = regexp.MustCompile(`^\$[^-]`)
)

// sectionsOf returns the sections that show the value, or else the last. Colours, conditions
// and locales, all in brackets, are left out.
func sectionsOf(format string) (sections []section) {
	var codes, shown strings.Builder
	var s section
	for rest := format; ; {
		if rest == "" || rest[0] == ';' {
			s.codes, s.shown = strings.ToLower(codes.String()), shown.String()
			if strings.ContainsAny(s.codes, "0#?ymdhsg") || (rest == "" && sections == nil) {
				sections = append(sections, s)
			}
			if rest == "" {
				return sections
			}
			codes.Reset()
			shown.Reset()
			s.currency = false
			rest = rest[1:]
			continue
		}
		c := rest[0]
		rest = rest[1:]
		var inside string
		switch c {
		case '"':
			inside, rest, _ = strings.Cut(rest, `"`)
			shown.WriteString(inside)
		case '[':
			inside, rest, _ = strings.Cut(rest, "]")
			codes.WriteString(when(elapsedTime.MatchString(inside), "h"))
			s.currency = s.currency || currencyTag.MatchString(inside)
		case '\\', '_', '*':
			_, next := utf8.DecodeRuneInString(rest)
			shown.WriteString(when(c == '\\', rest[:next]))
			rest = rest[next:]
		default:
			codes.WriteByte(c)
			shown.WriteByte(' ')
		}
	}
}

var (
	// otherQuantity is a unit that is not the value's own: "5% cap", "USD/bp", "per 1bp".
	otherQuantity = regexp.MustCompile(`(\d|/|\bper)\s*(%|pct\b|percent\b|bps?\b)`)
	percentSign   = regexp.MustCompile(`%|\b(pct|per ?cent)\b`)
	basisPoints   = regexp.MustCompile(`(^|\PL)bps?(pa)?($|\PL)`)
	digitCode     = regexp.MustCompile(`[#?0]|general|standard`)
	splitSeconds  = regexp.MustCompile(`s[.,]0+`)
)

// classifyFormat reads a format code. Text in it is only displayed, whatever letters it
// holds, unless it is a unit.
func classifyFormat(format string) grid.Format {
	sections := sectionsOf(format)
	s := sections[0]
	has := func(letters string) bool { return strings.ContainsAny(s.codes, letters) }
	unit := otherQuantity.ReplaceAllString(strings.ToLower(s.shown), " ")
	switch {
	case has("%"):
		return grid.Percent
	case percentSign.MatchString(unit):
		return grid.PercentSign
	case basisPoints.MatchString(unit):
		return grid.BasisPoints
	case digitCode.MatchString(splitSeconds.ReplaceAllString(s.codes, "s")):
		return unitOfSections(sections, condition.MatchString(format))
	case has("yd") || (has("m") && !has("hs")):
		return grid.Date
	}
	return grid.General
}
