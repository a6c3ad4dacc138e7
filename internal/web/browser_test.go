//go:build !race

package web_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/watch"
)

// A tab is a page in Chromium.
type tab struct {
	t         *testing.T
	ctx       context.Context
	downloads string
}

func openTab(t *testing.T) *tab {
	t.Helper()
	path, err := exec.LookPath("chromium")
	booktest.Need(t, err == nil, "chromium")
	b := &tab{t: t, downloads: t.TempDir()}
	limited, end := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(end)
	b.ctx, end = chromedp.NewContext(limited, chromedp.WithAllocatorOptions(
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	))
	t.Cleanup(end)
	_, err = chromedp.Call(b.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads})
	check(t, err)
	return b
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, actions...))
}

func (b *tab) click(selector chromedp.CSS) {
	b.t.Helper()
	b.do(chromedp.Click(selector))
}

// await waits until an expression is true. An error is a page that is being replaced.
func (b *tab) await(expression string) {
	b.t.Helper()
	booktest.Await(b.t, expression, func() bool {
		isSo, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`document.readyState == "complete" && `+expression))
		return err == nil && isSo
	})
}

func (b *tab) see(selector, phrase string) {
	b.t.Helper()
	b.await(fmt.Sprintf("document.querySelector(%q).innerText.includes(%q)", selector, phrase))
}

func (b *tab) upload(name, content string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), name)
	check(b.t, os.WriteFile(path, []byte(content), 0o666))
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
	b.click("#upload button")
}

func (b *tab) wantDownload(name string, rows int) {
	b.t.Helper()
	b.click("#download")
	var data []byte
	booktest.Await(b.t, name, func() bool {
		data, _ = os.ReadFile(filepath.Join(b.downloads, name))
		return len(data) > 0
	})
	if got := booktest.Rows(b.t, data, "Results"); len(got) != rows || !strings.HasPrefix(got[0]["price"], "10.45") {
		b.t.Errorf("%s has %v", name, got)
	}
}

func TestAnAnalystsDayInABrowser(t *testing.T) {
	s, b := serve(t, watch.Web{Token: token}), openTab(t)
	b.do(chromedp.EmulateViewport(360, 740), chromedp.Navigate(s.url), chromedp.SendKeys(chromedp.CSS("#token"), token+"\r"))
	b.see("#latest", "No book has been priced yet")
	b.await(`getComputedStyle(document.querySelector("header")).display == "flex"`) // so the policy lets the style in
	const fits = "document.documentElement.scrollWidth <= 360"

	name := "A_rather_long_name_of_a_book_with_no_space_to_break_at_été"
	b.upload(name+".csv", badBook)
	b.see("#sent", "was received")
	b.see("#latest", "1 error")
	b.await(fits)

	b.do(chromedp.Focus(chromedp.CSS("#run-1")))
	content, _ := json.Marshal(goodBook)
	b.do(chromedp.Evaluate[chromedp.Void](`{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([], "empty.csv"));
		dataTransfer.items.add(new File([` + string(content) + `], "dropped.csv"));
		document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
	}`))
	b.see("#sent", "is empty")
	b.see("#latest", "dropped.csv")

	b.do(chromedp.KeyEvent("\r")) // on the link that had the focus before the list changed
	b.see("#problems", "Trades!C3")
	b.see("#problems", `strike is "-95"; enter a number`)
	b.await(fits)
	b.wantDownload(name+".priced.xlsx", 2)
	b.click("#verify")
	b.see("#verdict", "The trail is intact: 2 records")
	b.click("main a")
	b.see("h1", name)
	b.click("#replay")
	b.see("#verdict", "identical")
	b.click("header button")
	b.see("h1", "Sign in")
}

func TestUploadAndDownloadWithoutScripts(t *testing.T) {
	s, b := serve(t, watch.Web{}), openTab(t)
	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	check(t, err)
	b.do(chromedp.Navigate(s.url))
	b.upload("plain.csv", goodBook)
	b.see("main", "10.45")
	b.do(chromedp.Reload())
	b.wantDownload("plain.priced.xlsx", 1)
	if runs := s.runs(""); len(runs) != 1 {
		t.Errorf("%d runs", len(runs))
	}
}
