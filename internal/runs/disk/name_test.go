package disk

import (
	"strings"
	"testing"
)

func TestSafeName(t *testing.T) {
	for text, want := range map[string]string{
		"Q4 book (final).xlsx": "Q4 book (final).xlsx", "持高\u3000表.csv": "持高\u3000表.csv",
		"../../etc/passwd": "passwd", `C:\Users\me\book.xlsx`: "book.xlsx", "..": "", "a/": "", " .hidden.csv. ": "hidden.csv",
		"a\r\nSet-Cookie: x\x00.csv": "a__Set-Cookie_ x_.csv", "book.xlsx:stream": "book.xlsx_stream", "\xff<b>.csv": "__b_.csv",
		"gain\u202evsc.exe": "gain_vsc.exe", "NUL.csv": "_NUL.csv", "com1": "_com1", "console.csv": "console.csv", "Bu\u0308cher.csv": "Bücher.csv",
		"a" + strings.Repeat("é", 200) + ".xlsx": "a" + strings.Repeat("é", 74) + ".xlsx",
		"a." + strings.Repeat("b", 300):          "a." + strings.Repeat("b", 148),
	} {
		if got := SafeName(text); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}
