package sheet_test

import (
	"math"
	"testing"
	"time"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/pricing"
	"deskpricer/sheet"
)

// Every row that the reader passes must be a valid trade, and every other unpriceable.
func FuzzReadText(f *testing.F) {
	f.Add([]byte(plainCSV))
	f.Add([]byte("Title\nProduct;C/P;K;Expiry;Spot;Rate (%);Vol;Fixings;Weights;Qty\n;;;days\nasian;c;\"1.250,5\";01/02/2027;1 000;5;20 %;\"1M;2M\";\"1;2\";(3)\nTotal;;;;;;;;;3"))
	f.Add([]byte("Positions\nSymbol,Pos,Action,Class,Spot,Rate,Vol,Mkt Val,Mark,Ex-Date,Dividend\n" + spyCall + ",3,STO,OPT,600,0,0.2,-4380,14.6,1/2/27,2\nAAPL,1,B,STK,9\nCash"))
	f.Add([]byte("A,Header,Symbol,Long,Short,Level\nA,Data,SPX 19MAR27 5800 P,1,2,Summary\nA,Data,,1,2,Lot\nTrades,Header,Type,Strike,Exp\nTrades,Data,C,1,1"))
	f.Fuzz(func(t *testing.T, data []byte) {
		w, err := sheet.Open("trades.csv", data, "")
		if err != nil {
			return
		}
		book, err := w.Read(sheet.Overrides{Today: booktest.Today.Truncate(24 * time.Hour), Workers: 1})
		if err != nil {
			return
		}
		for i, trade := range book.Portfolio.Trades {
			position, failed := &book.Portfolio.Positions[i], false
			for _, p := range position.Problems {
				failed = failed || p.Severity == pricing.Error
			}
			if failed != (trade.Validate() != nil) || (!failed && math.IsNaN(position.Size())) {
				t.Errorf("%+v has problems %v", trade, position.Problems)
			}
		}
	})
}
