package sheet_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func excelInput(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "excel", name))
	booktest.Check(t, err)
	return data
}

func wantRefusal(t *testing.T, data []byte, password, phrase string) {
	t.Helper()
	req := booktest.Request("book.xlsx", data)
	req.Password = password
	if _, err := run.Read(req); err == nil {
		t.Errorf("with password %q the file is read", password)
	} else {
		wantText(t, err.Error(), phrase)
	}
}

func TestACurrencyInANumberFormatIsNoUnit(t *testing.T) {
	rows := booktest.Rows(t, booktest.Price(t, excelInput(t, "gbp-formats.xlsx")), "Results")
	if len(rows) != 11 {
		t.Fatalf("%d rows", len(rows))
	}
	for _, r := range rows {
		wantNumber(t, r, "value", 10*blackScholes(100, 105, 1, 0.04, 0, 0.22))
	}
}

func TestExcelsBuiltInPasswordIsTriedAndNotPutBack(t *testing.T) {
	for _, password := range []string{"", "that of another book"} {
		req := booktest.Request("book.xlsx", excelInput(t, "default-password.xlsx"))
		req.Password = password
		priced := booktest.Run(t, req)
		if rows := booktest.Rows(t, priced, "Results"); !bytes.HasPrefix(priced, []byte("PK")) || rows[0]["price"] == "" {
			t.Errorf("with password %q the output is encrypted or has no price", password)
		}
	}
}

func TestASensitivityLabelIsNamed(t *testing.T) {
	labelled := excelInput(t, "sensitivity-label.xlsx")
	wantRefusal(t, labelled, "", "sensitivity label")
	wantRefusal(t, labelled, "any", "sensitivity label")
	if xlsx.MayBeUnfinished(labelled) {
		t.Error("the whole file is waited for")
	}
}

func TestAHalfCopiedEncryptedBookIsWaitedForAndThenCalledCutShort(t *testing.T) {
	whole := excelInput(t, "default-password.xlsx")
	if xlsx.MayBeUnfinished(whole) {
		t.Error("the whole file is waited for")
	}
	for _, size := range []int{4, 100, 512, len(whole) / 2, len(whole) - 1024} {
		if !xlsx.MayBeUnfinished(whole[:size]) {
			t.Errorf("the first %d bytes are not waited for", size)
		}
		wantRefusal(t, whole[:size], "", "cut short")
	}
}

// LibreOffice, unlike excelize, checks the password's verifier and the integrity of the package.
// It asks for no password if the built-in one opens the file.
func TestLibreOfficeOpensOurStrongEncryption(t *testing.T) {
	t.Parallel()
	const password = "VelvetSweatshop"
	weak, err := excelize.Encrypt(smallBook(t), &excelize.Options{Password: password})
	booktest.Check(t, err)
	req := booktest.Request("book.xlsx", weak)
	req.Password = password
	req.Book.Data = booktest.Run(t, req)
	priced := booktest.Run(t, req)
	if !bytes.Contains(priced, []byte(`keyBits="256" hashSize="64"`)) {
		t.Fatal("the output is not under agile encryption")
	}
	saved := booktest.LibreOffice(t, map[string][]byte{"book.xlsx": priced})["book.xlsx"]
	if xlsx.IsEncrypted(saved) {
		saved, err = excelize.Decrypt(saved, &excelize.Options{Password: password})
		booktest.Check(t, err)
	}
	wantBothTrades(t, saved)
}
