package crypt

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/xuri/excelize/v2"
)

func zipOfSize(size int) []byte {
	return append([]byte("PK\x03\x04"), bytes.Repeat([]byte("0123456789a"), size/11+1)...)[:size]
}

// The sizes lie about the mini stream's cutoff and a segment's end, and past what one and two lists of table sectors hold.
func TestExcelizeOpensWhatIsSealed(t *testing.T) {
	lock := &Lock{password: "pässwörd 😀", spins: 10}
	for _, size := range []int{100, 4080, 4081, 4096, 4097, 70_000, 7_200_000, 16_000_000} {
		plain := zipOfSize(size)
		sealed := lock.Seal(plain)
		got, err := excelize.Decrypt(sealed, &excelize.Options{Password: lock.password})
		if err != nil || !bytes.HasPrefix(got, plain) || CutShort(sealed) {
			t.Errorf("%d bytes come back as %d; cut short: %t; %v", size, len(got), CutShort(sealed), err)
		}
	}
}

func TestALockIsNoWeakerThanTheInputOrThanExcels(t *testing.T) {
	for spins, want := range map[int]int{10: 100_000, 100_001: 100_001} {
		_, lock := Open((&Lock{password: "a", spins: spins}).Seal(zipOfSize(5000)), "a")
		if lock == nil || lock.spins != want {
			t.Errorf("%d spins give the lock %+v", spins, lock)
		}
	}
}

func savedByExcel(t *testing.T) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(os.Getenv("DESKPRICER_TEST_WORKBOOKS"), "cal_pass_protected.xlsx"))
	if err != nil && os.Getenv("DESKPRICER_TEST_ALL") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("needs a folder of workbooks in DESKPRICER_TEST_WORKBOOKS")
	}
	return data
}

func TestTheDataSpacesAreThoseOfExcel(t *testing.T) {
	theirs, _ := readStreams(savedByExcel(t))
	ours, _ := readStreams((&Lock{password: "a"}).Seal(zipOfSize(5000)))
	if len(ours) != 6 || len(theirs) != 6 {
		t.Fatalf("%d streams, and Excel has %d", len(ours), len(theirs))
	}
	for name, want := range theirs {
		if name != infoStream && name != packageStream && !bytes.Equal(ours[name], want) {
			t.Errorf("%s is\n%x, want\n%x", name, ours[name], want)
		}
	}
}

func TestEveryHalfCopyIsCutShort(t *testing.T) {
	for name, source := range map[string]func(*testing.T) []byte{
		"ours":  func(*testing.T) []byte { return (&Lock{password: "a"}).Seal(zipOfSize(90_000)) },
		"Excel": savedByExcel,
		"excelize": func(*testing.T) []byte {
			data, _ := excelize.Encrypt(zipOfSize(90_000), &excelize.Options{Password: "a"}) // nil fails below
			return data
		},
	} {
		t.Run(name, func(t *testing.T) {
			whole := source(t)
			if CutShort(whole) {
				t.Fatal("the whole file is taken for cut short")
			}
			for size := 0; size < len(whole); size += 128 {
				if !CutShort(whole[:size]) {
					t.Errorf("the first %d bytes of %d pass", size, len(whole))
				}
				inRoom := append(bytes.Clone(whole[:size]), make([]byte, len(whole)-size)...)
				if size >= sectorSize && size%sectorSize == 0 && !bytes.Equal(inRoom, whole) && !CutShort(inRoom) {
					t.Errorf("the first %d bytes of %d pass, with zeros after them", size, len(whole))
				}
			}
		})
	}
}
