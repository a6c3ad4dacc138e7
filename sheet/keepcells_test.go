package sheet_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
	"deskpricer/sheet"
)

func (a *analyst) setAside() string {
	a.Helper()
	return booktest.Text(a, a.book, "Set Aside")
}

func TestANoteFollowsItsTradeOrIsSetAside(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	note := a.column("+1")
	a.set("Results", note+"1", "note", note+"2", "roll <it>", note+"3", 7.5, note+"4", "sell", a.column("message")+"2", "typed here")
	a.reprice("K120", "K110", "K90")
	a.wantColumn("note", "K110=sell", "K90=roll <it>")
	a.wantWarnings("set_aside")
	wantText(t, booktest.Text(t, a.book, "Summary"), "Needs attention", "Aside")
	a.reprice("K120", "K90")
	wantText(t, a.setAside(), "Results|"+note+"3|K100 | ABC|note|7.5\n", "K90 | ABC|message|typed here\n", "K110 | ABC|note|sell\n")
	a.reprice()
	a.wantWarnings()
	a.want("rows set aside", strings.Count(a.setAside(), "\n"), 4)
	a.validate()
}

func TestATradeWithoutAnIDIsKnownByItsTermsAndTwinsAreNotGuessedAt(t *testing.T) {
	a := newAnalyst(t, "K90")
	unnamed := func(id string) string { return strings.TrimPrefix(tradeRow(id), id) }
	a.setTrades(unnamed("K90"), unnamed("K100"), unnamed("K100"))
	a.reprice()
	note := a.column("+1")
	a.set("Results", note+"1", "note", note+"2", "low", note+"3", "twin")
	a.setTrades(unnamed("K80"), unnamed("K85"), unnamed("K90"), unnamed("K100"), unnamed("K100"))
	a.reprice()
	a.wantColumn("note", "=low")
	a.want("the note's strike", booktest.Rows(t, a.book, "Results")[2]["note"], "low")
	wantText(t, a.setAside(), "twin")
}

// Whatever happens to the trades and the columns, each note is beside its trade or on Set Aside, and never both.
func TestNoNoteIsLostOrMisplaced(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(15, 1))
	ids := []string{"K80", "K85", "K90", "K95", "K100", "K105", "K110"}
	a := newAnalyst(t, ids...)
	a.edit(func(f *excelize.File) { a.ok(f.InsertCols("Results", "C", 1)) })
	a.set("Results", "C1", "inside", a.column("+1")+"1", "beside", a.column("+3")+"1", "apart")
	var typed []string
	for day := range 8 {
		rows := booktest.Rows(t, a.book, "Results")
		for _, name := range []string{"inside", "beside", "apart"} {
			if i := random.IntN(len(rows)); rows[i][name] == "" {
				typed = append(typed, fmt.Sprintf("%s:%s%d;", rows[i]["trade_id"], name, day))
				a.set("Results", fmt.Sprint(a.column(name), i+2), typed[len(typed)-1])
			}
		}
		random.Shuffle(len(ids), func(i, k int) { ids[i], ids[k] = ids[k], ids[i] })
		a.crossCheck = random.IntN(2) == 0
		a.reprice(ids[:4+random.IntN(4)]...)
		for _, r := range booktest.Rows(t, a.book, "Results") {
			wantNumber(t, r, "value", valueOf(r["trade_id"]))
			for _, name := range []string{"inside", "beside", "apart"} {
				if r[name] != "" && !strings.HasPrefix(r[name], r["trade_id"]+":"+name) {
					t.Errorf("day %d: %s has %q under %s", day, r["trade_id"], r[name], name)
				}
			}
		}
	}
	all := booktest.Text(t, a.book, "Results") + a.setAside()
	for _, note := range typed {
		a.want(note, strings.Count(all, note), 1)
	}
	a.wantUsable(a.book)
}

func TestFormulasBesideOurRowsKeepTheirMeaning(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	v := a.column("value")
	share, spread, running := a.column("+1"), a.column("+2"), a.column("+3")
	label, total := a.column("+5"), a.column("+6")
	in := strings.NewReplacer("V", v, "R", running)
	a.set("Results", spread+"2", in.Replace("=V2-V4"), spread+"4", in.Replace("=V4-V3"),
		running+"2", in.Replace("=V2"), running+"3", in.Replace("=R2+V3"), running+"4", in.Replace("=R3+V4"),
		label+"3", "total", total+"3", in.Replace("=SUM(V2:V4)"), "A6", "largest", v+"6", in.Replace("=MAX(V2:V4)"))
	a.edit(func(f *excelize.File) {
		options := excelize.FormulaOpts{Type: new(excelize.STCellFormulaTypeShared), Ref: new(share + "2:" + share + "4")}
		a.ok(f.SetCellFormula("Results", share+"2", in.Replace("V2/SUM($V$2:$V$4)"), options))
	})
	a.reprice("K110", "K120", "K130", "K90")
	for cell, want := range map[string]string{
		share + "2": "V2/SUM($V$2:$V$5)", share + "4": "V4/SUM($V$2:$V$5)", spread + "5": "V5-V2", spread + "2": "",
		running + "2": "V2", running + "5": "R4+V5", total + "3": "SUM(V2:V5)", label + "3": "total", v + "7": "MAX(V2:V5)", "A7": "largest",
	} {
		a.wantFormula("Results", cell, in.Replace(want))
	}
	wantText(t, a.setAside(), in.Replace("|=V4-V3\n"))
	wantText(t, a.parts("workbook.xml"), `fullCalcOnLoad="1"`)
	a.wantUsable(a.book)
	a.validate()
}

func TestAFormulaOnAnotherTabThatNowMissesItsMarkIsPointedOut(t *testing.T) {
	for code, want := range map[string][]string{
		"=SUM(Results!N2:N3)": {"reference_moved"}, "=Results!N3": {"reference_moved"},
		"=SUM(Results!N:N)": nil, "=SUM(Results!N2:N999)": nil, "=Results!N2": nil, "=Summary!B4": nil,
	} {
		t.Run(code, func(t *testing.T) {
			a := newAnalyst(t, "K90", "K100")
			a.set("Mine", "A1", code)
			a.reprice("K90", "K95", "K100")
			a.wantWarnings(want...)
		})
	}
}

func TestARenamedColumnKeepsNoOldNumbers(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	price := a.column("price")
	a.set("Results", price+"1", "Px")
	a.setTrades(strings.Replace(tradeRow("K90"), "|100|", "|120|", 1), tradeRow("K100"))
	a.reprice()
	a.want("price is in", a.column("price"), price)
	a.wantColumn("Px")
	a.wantWarnings("column_renamed", "set_aside")
}

func TestAColumnOfTheOwnersIsNotOverwrittenByANewOneOfOurs(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.set("Results", a.column("+1")+"1", "check_price", a.column("+1")+"3", 9.4)
	a.crossCheck = true
	a.reprice()
	a.wantColumn("check_price (yours)", "K100=9.4")
	a.wantWarnings("column_clash")
}

func TestRowsAboveTheHeaderAndAmongOursAreSetAside(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.edit(func(f *excelize.File) {
		a.ok(f.InsertRows("Results", 3, 1))
		a.ok(f.InsertRows("Results", 1, 2))
	})
	a.set("Results", "A1", "Monday's book", "A5", "by hand", "H5", 95, "N5", 11.5, "V5", 115)
	a.reprice()
	a.wantColumn("strike", "K90=90", "K100=100")
	wantText(t, a.setAside(), "Monday's book", "by hand", "|price|11.5")
}

func TestANoteOnSummaryStaysWithItsLine(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	line := a.lineOfABC
	a.set("Summary", fmt.Sprint("Z", line()), "over the limit")
	was := line()
	a.setTrades(strings.Replace(tradeRow("K80"), "ABC", "AAA", 1), tradeRow("K90"))
	a.reprice()
	if line() == was {
		t.Fatal("the line has not moved")
	}
	a.wantFormula("Summary", fmt.Sprint("Z", line()), "over the limit")
	a.wantWarnings()
	a.setTrades(strings.Replace(tradeRow("K80"), "ABC", "AAA", 1))
	a.reprice()
	wantText(t, a.setAside(), "over the limit")
}

func TestACopyOfOurOwnCellsOnSummaryIsNotLostInSilence(t *testing.T) {
	for cell, want := range map[string]string{"Z4": "set_aside", "B1": "copies_replaced"} {
		a := newAnalyst(t, "K90")
		a.edit(func(f *excelize.File) {
			style, err := f.GetCellStyle("Summary", "A1")
			a.ok(err)
			a.ok(f.SetCellStyle("Summary", cell, cell, style))
			a.ok(f.SetCellValue("Summary", cell, 1234.5))
		})
		a.reprice()
		a.wantWarnings(want)
	}
}

// Nothing of ours is taken for the owner's, even after another program has renumbered the styles.
func TestASampleThatIsOnlySavedGivesNothingToKeep(t *testing.T) {
	t.Parallel()
	books := map[string][]byte{}
	for _, name := range []string{"desk-book.xlsx", "calibration.xlsx"} {
		books[name] = booktest.Price(t, sampleFile(t, name).Data)
	}
	for name, saved := range booktest.LibreOffice(t, books) {
		a := &analyst{T: t, book: saved}
		a.reprice()
		a.wantWarnings()
		first := &analyst{T: t, book: books[name]}
		for _, item := range []string{"<c:chart ", "<hyperlink ", "<cfRule "} {
			a.want(name+" "+item, strings.Count(a.parts("xl/"), item), strings.Count(first.parts("xl/"), item))
		}
	}
}

func TestASignatureIsDroppedWithAWord(t *testing.T) {
	a := &analyst{T: t, book: excelInput(t, "signed.xlsx")}
	a.reprice()
	a.want("what is left of it", a.parts("_xmlsignatures"), "")
	a.want("a link or a type is left", strings.Contains(a.parts(".rels")+a.parts("[Content_Types]"), "_xmlsignatures"), false)
	wantText(t, a.parts("_rels/.rels"), "LabelInfo.xml")
	wantText(t, booktest.Text(t, a.book, "Summary"), "voids a signature")
	a.wantWarnings("signature_dropped")
	a.reprice()
	a.wantWarnings()
}

func TestAReferenceToATradesOwnRowFollowsItWhenTradesAreSorted(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	beside := a.column("+1")
	a.set("Results", beside+"2", "=Trades!D2+Mine!A2")
	a.reprice("K110", "K100", "K90")
	a.wantFormula("Results", beside+"4", "Trades!D4+Mine!A2")
}

func TestMarketUsedIsReadAroundTheOwnersColumn(t *testing.T) {
	pace.Long(t)
	req := booktest.Request("book.xlsx", sampleFile(t, "daily/book-day1.xlsx").Data)
	req.Market = sampleFile(t, "daily/market-day1.xlsx")
	a := &analyst{T: t, book: booktest.Run(t, req)}
	want := booktest.Rows(t, a.book, "Results")
	a.edit(func(f *excelize.File) { a.ok(f.InsertCols("Market Used", "B", 1)) })
	a.set("Market Used", "B1", "checked by", "B3", "risk")
	for range 2 {
		a.reprice()
		for i, r := range booktest.Rows(t, a.book, "Results") {
			wantNumber(t, r, "value", want[i].Number("value"))
		}
		a.wantFormula("Market Used", "B3", "risk")
	}
}

func TestAnEditIsStillSeenAmongTheOwnersColumns(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	original, err := sheet.Open("book.xlsx", a.book, "")
	a.ok(err)
	a.edit(func(f *excelize.File) { a.ok(f.InsertCols("Results", "B", 1)) })
	a.set("Results", "B1", "note", "B2", "mine", a.column("strike")+"3", 101)
	edited, err := sheet.Open("book.xlsx", a.book, "")
	a.ok(err)
	edits, err := edited.Edits(original)
	a.ok(err)
	a.want("edits", edits, `[Results!I3 is "101", and was "100"]`)
}
