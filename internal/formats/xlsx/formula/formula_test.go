package formula_test

import (
	"fmt"
	"strings"
	"testing"

	"deskpricer/internal/formats/xlsx/formula"
)

func TestCopyingMovesOnlyRelativeReferences(t *testing.T) {
	for text, want := range map[string]string{
		`A1+$B2*C$3-$D$4`:                    `B3+$B4*D$3-$D$4`,
		`SUM($V$2:V2,N:N,$N:$O,2:3)`:         `SUM($V$2:W4,O:O,$N:$O,4:5)`,
		`LOG10(A1)&"A1 ""B2"""&Q1_total`:     `LOG10(B3)&"A1 ""B2"""&Q1_total`,
		`'Q1 ''A1'''!A1+Q1!A1+[1]Q2!A1`:      `'Q1 ''A1'''!B3+Q1!B3+[1]Q2!B3`,
		`T1[[#This Row],[A1]]*1E5+1.5E+10`:   `T1[[#This Row],[A1]]*1E5+1.5E+10`,
		`Priced[a']A1]+XFE1+XFD1+é1+#REF!`:   `Priced[a']A1]+XFE1+#REF!+é1+#REF!`,
		`_xlfn.XLOOKUP(A2,Trades!A:A,{1,2})`: `_xlfn.XLOOKUP(B4,Trades!B:B,{1,2})`,
	} {
		if got := formula.Copy(text, 2, 1); got != want {
			t.Errorf("%s becomes %s, want %s", text, got, want)
		}
	}
}

func TestParseFindsTabsTablesAndColumns(t *testing.T) {
	refs, names := formula.Parse(`'It''s'!B2:C9+[1]Results!A1+Results!N:N+A1+VLOOKUP(1,Priced,2)+Priced[[#This Row],[a'#]]+[@b]+T[[c]:[d]]`)
	var got []string
	for _, r := range refs {
		got = append(got, r.Tab+"!"+r.String())
	}
	const want = `It's!B2:C9 [1]Results!A1 Results!N:N !A1 ` +
		`[{Priced [] true false} {Priced [a#] false true} { [b] false true} {T [c d] true false}]`
	if all := strings.Join(got, " ") + " " + fmt.Sprint(names); all != want {
		t.Errorf("got  %s\nwant %s", all, want)
	}
}

func FuzzCopy(f *testing.F) {
	f.Add(`SUM('a b'!$A1:B$2,T[[#All],[x']]],"y")`)
	f.Fuzz(func(t *testing.T, text string) {
		if got := formula.Copy(text, 0, 0); got != text {
			t.Errorf("%q is changed to %q by no move", text, got)
		}
	})
}
