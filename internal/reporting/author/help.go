package author

import (
	"strings"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/reading/catalog"
)

const helpTab = "Help"

func (w *writer) addHelp(b *Workbook) {
	const width = 120
	w.addSheet(helpTab)
	w.check(w.SetSheetView(helpTab, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	w.check(w.SetColWidth(helpTab, "A", "A", 26))
	w.check(w.SetColWidth(helpTab, "B", "B", width))
	heading := w.style(excelize.Style{Font: &excelize.Font{Bold: true, Size: 13, Color: "1F3864"}})
	term := w.style(excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{Vertical: "top", WrapText: true}})
	meaning := w.style(excelize.Style{Alignment: &excelize.Alignment{Vertical: "top", WrapText: true}})

	row := 1
	w.set(helpTab, row, 0, "How to use this workbook", heading)
	for _, line := range b.Help {
		row++
		w.set(helpTab, row, 0, line, 0)
	}
	section := func(title string, notes []catalog.Note) {
		row += 2
		w.set(helpTab, row, 0, title, heading)
		for _, note := range notes {
			row++
			w.set(helpTab, row, 0, note.Term, term)
			w.set(helpTab, row, 1, note.Meaning, meaning)
			lines := 0 // rows do not grow by themselves
			for line := range strings.Lines(note.Meaning) {
				lines += 1 + len(line)/width
			}
			w.check(w.SetRowHeight(helpTab, row, 15*float64(lines)))
		}
	}
	for _, t := range b.Tables {
		section(t.name()+": "+t.Tab.Help, t.Tab.Notes())
	}
	section("Models and their parameters", catalog.FamilyNotes())
	section("Products, by model: the methods that price them, auto's choice first", catalog.CoverageNotes())
}
