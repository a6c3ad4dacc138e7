package main

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
	"deskpricer/sheet"
)

// printFirstRows shows what the first positions were read as.
func printFirstRows(con console, p *portfolio.Portfolio) {
	const most = 10
	con.printf("\n  As read:\n")
	w := tabwriter.NewWriter(con.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "    row\tcontract\tsize\tspot\tvol")
	for i := range min(len(p.Positions), most) {
		position, t := &p.Positions[i], &p.Trades[i]
		size := fmt.Sprintf("%s x %s", signed(position.Quantity), figure(position.Multiplier))
		market := figure(t.Spot) + "\t" + volOf(position, t)
		if portfolio.Worst(position.Problems) == pricing.Error {
			market = "error\t-"
		}
		fmt.Fprintf(w, "    %d\t%s\t%s\t%s\n", position.Row, printable(contractOf(position, t)), size, market)
	}
	_ = w.Flush() // as for the rest of the console, there is nobody to tell
	if more := len(p.Positions) - most; more > 0 {
		con.printf("    and %d more\n", more)
	}
}

// contractOf is like "SPY american call 620 2027-03-19 USD".
func contractOf(p *portfolio.Position, t *pricing.Trade) string {
	words := []string{literal.Clip(p.Underlying), string(t.Product), string(t.Type)}
	switch {
	case t.Product == pricing.Stock || t.Product == "":
	case p.Expiry.IsZero():
		words = append(words, figure(t.Strike), fmt.Sprintf("%.4gY", t.Years))
	default:
		words = append(words, figure(t.Strike), p.Expiry.Format(time.DateOnly))
	}
	text := strings.Join(strings.Fields(strings.Join(append(words, literal.Clip(p.Currency)), " ")), " ")
	return cmp.Or(strings.ReplaceAll(text, "NaNY", "?"), "?")
}

func volOf(p *portfolio.Position, t *pricing.Trade) string {
	flat, isFlat := t.Model.(model.BlackScholes)
	_, isOnSurface := t.Model.(pricing.OnSurface)
	switch {
	case isOnSurface:
		return fmt.Sprintf("%.2f%%, on a surface", 100*t.VolUsed())
	case p.VolIsImplied:
		return "implied by " + figure(p.MarketPrice)
	case p.Calibration != nil:
		return t.Model.Family().Name() + ", to be fitted"
	case isFlat:
		return figure(literal.Shift(flat.Vol, 2)) + "%"
	case t.Model != nil:
		return t.Model.Family().Name()
	}
	return "-"
}

func figure(x float64) string {
	if math.IsNaN(x) {
		return "?"
	}
	return strconv.FormatFloat(x, 'g', 12, 64)
}

func signed(x float64) string {
	if x > 0 {
		return "+" + figure(x)
	}
	return figure(x)
}

func printAssumed(con console, assumed []sheet.Assumption) {
	if len(assumed) > 0 {
		con.printf("\n  Assumed:\n")
	}
	for _, a := range assumed {
		con.printf("    %s: %s\n", literal.Count(a.Rows, "row"), printable(a.Text))
	}
}
