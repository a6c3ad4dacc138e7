package xlsx

import (
	"strconv"
	"strings"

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
	for _, xf := range doc.Root.Child("cellXfs").Elements() {
		id := chosen(xf).Attr("numFmtId")
		format, ok := custom[id]
		if !ok {
			format = classifyBuiltIn(id)
		}
		w.formats = append(w.formats, format)
	}
	return nil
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
	case id >= 14 && id <= 17, id == 22, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58, id >= 71 && id <= 74, id == 77, id == 81:
		return grid.Date
	}
	return grid.General
}

// classifyFormat reads a format code. Quoted and escaped text, colours and
// locales are no date codes, whatever letters they hold.
func classifyFormat(code string) grid.Format {
	var codes, literal strings.Builder
	for rest := strings.ToLower(code); rest != ""; {
		c := rest[0]
		rest = rest[1:]
		switch c {
		case '"':
			var quoted string
			quoted, rest, _ = strings.Cut(rest, `"`)
			literal.WriteString(quoted)
		case '[':
			_, rest, _ = strings.Cut(rest, "]")
		case '\\', '_', '*':
			if rest != "" && c == '\\' {
				literal.WriteByte(rest[0])
			}
			rest = rest[min(1, len(rest)):]
		default:
			codes.WriteByte(c)
		}
	}
	has := func(letters string) bool { return strings.ContainsAny(codes.String(), letters) }
	switch unit := strings.TrimSpace(literal.String()); {
	case has("%"):
		return grid.Percent
	case strings.Contains(unit, "%"):
		return grid.PercentSign
	case strings.Contains(unit, "bp"):
		return grid.BasisPoints
	case has("#?") || (has("0") && !has("s")) || strings.Contains(codes.String(), "general") || strings.Contains(codes.String(), "standard"):
		return grid.General
	case has("yd") || (has("m") && !has("hs")):
		return grid.Date
	}
	return grid.General
}
