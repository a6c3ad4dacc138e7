package xmlscan_test

import (
	"strings"
	"testing"

	"deskpricer/internal/formats/xmlscan"
)

func TestARewrittenElementLeavesTheRestAsItWas(t *testing.T) {
	doc, err := xmlscan.Parse([]byte(`<a><!-- c --><x:b k='1&#10;2' gone="1"><c>&lt;</c><d/><e><c/></e></x:b> <f  /></a>`))
	if err != nil {
		t.Fatal(err)
	}
	b := doc.Root.First("b")
	b.Set("gone", "")
	b.Set("new", `"`)
	b.DropNamed("d")
	for c := range b.Find("c") {
		c.Text += "!"
	}
	doc.Rewrite(b)
	const want = `<a><!-- c --><x:b k="1&#10;2" new="&quot;"><c>&lt;!</c><e><c>!</c></e></x:b> <f  /></a>`
	if got := string(doc.Bytes()); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAppendSourceCopiesAnElementLongerThanTheBuffer(t *testing.T) {
	want := `<b k='v'>` + strings.Repeat(`<c/>&amp;<![CDATA[<]]>`, 10_000) + `</b>`
	s := xmlscan.NewScanner(strings.NewReader("<a>" + want + "<d/></a>"))
	s.Next()
	s.Next()
	if got := string(s.AppendSource(nil)); got != want || !s.Next() || string(s.Name) != "d" {
		t.Errorf("%d bytes of %d, and then %s", len(got), len(want), s.Name)
	}
}
