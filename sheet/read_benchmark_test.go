package sheet_test

import (
	"fmt"
	"testing"
	"time"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/sheet"
)

// BenchmarkRead reads 100,000 rows of text on one core: a tidy book, and a broker's export.
func BenchmarkRead(b *testing.B) {
	for name, kind := range map[string]struct {
		header string
		row    func(i int) string
	}{
		"tidy": {"trade_id,underlying,product,option_type,strike,expiry,quantity,multiplier,spot,rate,dividend,vol,Trader", func(i int) string {
			return fmt.Sprintf("T%d,U%d,european,call,%d.5,2027-03-%02d,%d,100,100,0.04,0.01,0.2,Jo", i, i%100, 70+i%60, 1+i%28, i%9-4)
		}},
		"export": {"Symbol,Action,Pos,Mark,Mkt Val,Exchange,spot,rate,vol", func(i int) string {
			return fmt.Sprintf("SPY   2703%02dC00%03d000,%s,2,14.5,2900,CBOE,600,0.04,0.2", 1+i%28, 400+i%401, []string{"BTO", "STO"}[i%2])
		}},
	} {
		text := []byte(kind.header + "\n")
		for i := range 100_000 {
			text = append(text, kind.row(i)+"\n"...)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				w, err := sheet.Open("book.csv", text, "")
				booktest.Check(b, err)
				book, err := w.Read(sheet.Overrides{Today: booktest.Today.Truncate(24 * time.Hour), Workers: 1})
				booktest.Check(b, err)
				if counts := book.Portfolio.Counts(); counts.OK != 100_000 {
					b.Fatal(counts)
				}
			}
		})
	}
}
