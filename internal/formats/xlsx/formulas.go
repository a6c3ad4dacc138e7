package xlsx

import "slices"

// A formulaSurvey is what the formulas of one tab add up to.
type formulaSurvey struct {
	refersTo map[string]bool // the tabs that they name, in lower case
	nonzero  int             // how many have a stored value other than 0

	mentions        map[string]mention // those that may refer to a tab of ours
	tooManyMentions bool
}

// A mention is where one text of a formula stands.
type mention struct {
	first      spot
	cells      int
	filledDown bool // many rows share it
}

func newFormulaSurvey() *formulaSurvey {
	return &formulaSurvey{refersTo: map[string]bool{}, mentions: map[string]mention{}}
}

// survey reads the tab if that has not been done. One that cannot be read has
// no formulas to go by.
func (s *Sheet) survey() *formulaSurvey {
	if s.formulas == nil {
		if _, err := s.Cells(); err != nil || s.formulas == nil {
			s.formulas = &formulaSurvey{}
		}
	}
	return s.formulas
}

// NeverCalculated reports whether the stored values of the formulas are dummies,
// as scripts write them: the file asks to be calculated, and all of them are 0.
func (w *Workbook) NeverCalculated() bool {
	return w.recalcAsked && !slices.ContainsFunc(w.Sheets, func(s *Sheet) bool { return s.Role == "" && s.survey().nonzero > 0 })
}
