package xlsx

import (
	"testing"

	"deskpricer/internal/formats/grid"
)

func TestTextInANumberFormatIsOnlyDisplayed(t *testing.T) {
	for want, formats := range map[grid.Format][]string{
		grid.General: {
			`#,##0.00\ "GBP"`, `0.00"GBp"`, `"GBP "#,##0`, `0.000" GBPUSD"`, `0\ \G\B\P`, `0"G""BP"`, `[$GBP]\ 0.00`, `[$GBP-809]0`,
			`0.00 USD`, `0 "days"`, `General" days"`, `"dummy"@`, `0\d`, `[Red]0`, `0.0"m"`, `0" Mbps"`, `0" BPCE"`, `0" USD/bp"`,
			`0" per 1bp"`, `0.00" (5% cap)"`, `0.00_%`, `0.00;-0.00;"0%"`, `0.0000;[Red]0.00%`, `[h]:mm`, `mm:ss.00`, `"`, ``,
		},
		grid.Percent:     {`0.00%`, `0.00%\ "p.a."`, `0%" GBP"`, `[Blue]0%;[Red]-0%`},
		grid.PercentSign: {`0.0"%"`, `0.0\%`, `0.0" % p.a."`, `"%"0.0`, `0" vol%"`, `0.0"%";-0.0"%"`},
		grid.BasisPoints: {`0"bp"`, `0" bps"`, `0\ \b\p`, `0.0 "BP"`, `+0"bp";-0"bp"`, `"GBP +"0"bp"`, `[=0]"-";0"bp p.a."`},
		grid.Date:        {`yyyy\-mm\-dd`, `d mmm yy" GBP"`, `[$-409]mmm\-yy;@`, `"Exp; "dd/mm`, `yyyy-mm-dd hh:mm:ss.000`},
	} {
		for _, format := range formats {
			if got := classifyFormat(format); got != want {
				t.Errorf("%s is class %d, want %d", format, got, want)
			}
		}
	}
}
