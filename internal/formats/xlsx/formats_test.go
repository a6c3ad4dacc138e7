package xlsx

import (
	"testing"

	"deskpricer/internal/formats/grid"
)

func TestTextInANumberFormatIsOnlyDisplayedUnlessItIsAUnit(t *testing.T) {
	for want, formats := range map[grid.Format][]string{
		grid.General: {
			`0.000" GBPUSD"`, `"dummy"@`, `[Red]0`, `0" Mbps"`, `0" BPCE"`, `0,"k"`, `#,##0.0,,"m"`,
			`0.00" p.a."`, `[$-409]0.00`, `0.00_€`,
			`0" per 1bp"`, `0.00" (5% cap)"`, `0.00_%`, `0.00;-0.00;"0%"`, `0.0000;[Red]0.00%`, `[h]:mm`, `mm:ss.00`, `"`, ``,
			`0.0" (3M fixing)"`, `0.0" per day"`,
		},
		grid.Money: {
			`#,##0.00\ "GBP"`, `0.00"GBp"`, `"GBP "#,##0`, `0\ \G\B\P`, `0"G""BP"`, `[$GBP]\ 0.00`, `[$GBP-809]0`, `0.00 USD`, `0" USD/bp"`,
			`"$"0.00`, `$0.00`, `[$€-407]0.00`, `0.00\ \€`,
		},
		grid.Days:             {`0 "days"`, `General" days"`, `0\d`, `0\ \d\a\y\s`, `[=1]0" day";0" days"`},
		grid.Weeks:            {`0" wks"`},
		grid.Months:           {`0"M"`, `0" mths"`},
		grid.Years:            {`0.0"y"`, `0" yrs"`},
		grid.UnclearPeriod:    {`0" business days"`, `[<5]0"y";0"d"`, `[<5]0.0;0"d"`},
		grid.MonthsOrMillions: {`0.0"m"`},
		grid.Multiple:         {`0"k"`, `#,##0" bn"`},
		grid.Percent:          {`0.00%`, `0.00%\ "p.a."`, `0%" GBP"`, `[Blue]0%;[Red]-0%`},
		grid.PercentSign:      {`0.0"%"`, `0.0\%`, `0.0" % p.a."`, `"%"0.0`, `0" vol%"`, `0.0" pct"`, `0.0"%";-0.0"%"`},
		grid.BasisPoints:      {`0"bp"`, `0" bps"`, `0\ \b\p`, `0.0 "BP"`, `+0"bp";-0"bp"`, `"GBP +"0"bp"`, `[=0]"-";0"bp p.a."`},
		grid.Date:             {`yyyy\-mm\-dd`, `d mmm yy" GBP"`, `[$-409]mmm\-yy;@`, `"Exp; "dd/mm`, `yyyy-mm-dd hh:mm:ss.000`},
	} {
		for _, format := range formats {
			if got := classifyFormat(format); got != want {
				t.Errorf("%s is class %d, want %d", format, got, want)
			}
		}
	}
}
