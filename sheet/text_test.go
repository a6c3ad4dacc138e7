package sheet_test

import (
	"bytes"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

const plainCSV = "trade_id,option_type,strike,maturity,spot,rate,vol,quantity,book\nA1,call,110,1,100,0.06,0.3,2,Zürich\nB2,call,90,0.5,100,0.06,0.3,-3,007\n"

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	booktest.Check(t, err)
	return encoded
}

func TestDelimitedText(t *testing.T) {
	replace := func(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(plainCSV) }
	for name, text := range map[string]string{
		"plain": plainCSV, "tabs": replace(",", "\t"), "pipes": replace(",", "|"), "spaces": replace(",", ", "),
		"semicolons and decimal commas": replace(",", ";", ".", ","),
		"Excel's hint":                  "sep=;\r\n" + replace(",", ";"),
		"a title with commas":           "Options, flow, December\n\n" + replace(",", ";"),
		"quotes and percents":           replace("0.3", `"30,0 %"`, "A1", "\"A\n1\""),
		"CRLF":                          replace("\n", "\r\n"), "CR": replace("\n", "\r"), "no last line end": strings.TrimSpace(plainCSV),
		"byte-order mark": "\ufeff" + plainCSV, "Windows-1252": encode(t, charmap.Windows1252, plainCSV),
		"UTF-16":          encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replace(",", "\t")),
		"UTF-16 unmarked": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plainCSV),
	} {
		t.Run(name, func(t *testing.T) {
			priced := booktest.Run(t, booktest.Request("trades.csv", []byte(text)))
			for _, book := range [][]byte{priced, booktest.Price(t, priced)} { // the copy of the text prices the same
				wantBothTrades(t, book)
				if rows := booktest.Rows(t, book, "Results"); rows[0]["book"] != "Zürich" || rows[1]["book"] != "007" {
					t.Errorf("books %q and %q", rows[0]["book"], rows[1]["book"])
				}
			}
		})
	}
}

func TestSlippedFieldsAreNotMisread(t *testing.T) {
	rows := booktest.Rows(t, booktest.Run(t, booktest.Request("trades.csv", []byte(strings.Replace(plainCSV, "110", "1,110", 1)))), "Results")
	wantStatus(t, rows[0], "error", "more fields than the header")
	wantStatus(t, rows[1], "ok")
	if _, err := run.Read(booktest.Request("trades.csv", []byte(strings.Replace(plainCSV, "Zü", `"Zü`, 1)))); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("an open quote gives %v", err)
	}
}

func TestUsersTextStaysText(t *testing.T) {
	ids := []string{"=SUM(A1:A2)", "+1", "-2", "@x", "<a&b>\"", "_x0041_", "bell\x07", "1e5"}
	text := "trade_id\toption_type\tstrike\tmaturity\tspot\trate\tvol\n"
	for _, id := range ids {
		text += id + "\tcall\t100\t1\t100\t0\t0.2\n"
	}
	r, err := run.Read(booktest.Request("trades.tsv", []byte(text)))
	booktest.Check(t, err)
	booktest.Check(t, r.Price(t.Context()))
	var csv, book bytes.Buffer
	booktest.Check(t, r.Report().WriteCSV(&csv))
	booktest.Check(t, r.Report().WriteWorkbook(&book))
	wantText(t, csv.String(), "\n'=SUM(A1:A2),ok", "\n'+1,ok", "\n'-2,ok", "\n'@x,ok")
	again, err := run.Read(booktest.Request("book.xlsx", book.Bytes()))
	booktest.Check(t, err)
	for i, p := range again.Book.Portfolio.Positions {
		if p.ID != ids[i] {
			t.Errorf("id %q, want %q", p.ID, ids[i])
		}
	}
	for name, part := range booktest.Parts(t, book.Bytes()) {
		if strings.Contains(name, "worksheets") && strings.Contains(part, "<f>") {
			t.Errorf("%s has a formula", name)
		}
	}
	booktest.CheckStructure(t, nil, book.Bytes())
}
