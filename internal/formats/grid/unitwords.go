package grid

import "strings"

// periodWords are the units of time that number formats and headers spell.
var periodWords = byWord(map[Format]string{
	Days:          "d day days dy dys dte tag tage tagen jour jours giorni dias días dagen",
	Weeks:         "w wk wks week weeks woche wochen semaine semaines settimane semanas weken",
	Months:        "m mo mos mth mths month months monat monate monaten mois mesi meses maanden",
	Years:         "y yr yrs year years jahr jahre jahren ans années anni años anos jaar",
	UnclearPeriod: "bd bds bdays busdays business trading working workdays h hr hrs hour hours mins minutes q qtr qtrs quarter quarters",
})

// scaleWords are by their power of ten.
var scaleWords = byWord(map[int]string{
	3: "k thou thous thousand thousands tsd", 5: "lakh lakhs lac lacs", 6: "m mm mn mil mill mio mln million millions", 7: "crore crores", 9: "bn mrd billion billions",
})

func byWord[T comparable](lists map[T]string) map[string]T {
	meanings := map[string]T{}
	for meaning, list := range lists {
		for word := range strings.FieldsSeq(list) {
			meanings[word] = meaning
		}
	}
	return meanings
}

// PeriodOf returns the unit of time that a word in lower case names, or General.
func PeriodOf(word string) Format { return periodWords[word] }

// ScaleOf returns the power of ten that a word in lower case names, or 0.
func ScaleOf(word string) int { return scaleWords[word] }
