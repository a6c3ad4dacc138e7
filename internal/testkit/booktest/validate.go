package booktest

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// NeedValidator returns the path of the validator's wrapper.
func NeedValidator(tb testing.TB) string {
	tb.Helper()
	validator, err := exec.LookPath("ooxml-validator")
	Need(tb, err == nil, "ooxml-validator on the PATH; see .ci/install-validator")
	return validator
}

// percentRefused is the validator's own mistake: it holds a strict part to the transitional schema, and
// so refuses the sign after a percentage, which the strict one demands and Excel writes.
var percentRefused = regexp.MustCompile(`The string '-?\d+%' is not a valid '\w+' value`)

// Invalidities returns what Microsoft's Open XML SDK finds wrong with a workbook, each after its part.
func Invalidities(tb testing.TB, book []byte) (faults []string) {
	tb.Helper()
	validator := NeedValidator(tb)
	path := filepath.Join(tb.TempDir(), "book.xlsx")
	parts := Parts(tb, book)
	if strings.Contains(parts["[Content_Types].xml"], "sheet.macroEnabled") {
		path = strings.TrimSuffix(path, "x") + "m"
	}
	Check(tb, os.WriteFile(path, book, 0o600))
	out, status := exec.CommandContext(tb.Context(), validator, path).Output()
	var verdict struct {
		Errors []struct{ Path, Description string }
	}
	if err := json.Unmarshal(out, &verdict); err != nil || (status == nil) != (len(verdict.Errors) == 0) {
		tb.Fatalf("the validator gave no verdict (%v): %s", status, out)
	}
	for _, e := range verdict.Errors {
		strict := strings.Contains(parts[strings.TrimPrefix(e.Path, "/")], "purl.oclc.org/ooxml")
		if !strict || !percentRefused.MatchString(e.Description) {
			faults = append(faults, e.Path+": "+e.Description)
		}
	}
	return faults
}

// withoutPart lets a fault be known again in a cell that has moved to another tab.
func withoutPart(fault string) string {
	_, description, _ := strings.Cut(fault, ": ")
	return description
}

// Validate fails the test on each invalidity of after that before, which may be nil, lacks.
func Validate(tb testing.TB, before, after []byte) {
	tb.Helper()
	faults := Invalidities(tb, after)
	var excused []string
	if len(faults) > 0 && before != nil {
		excused = Invalidities(tb, before)
	}
	for _, fault := range faults {
		if i := slices.IndexFunc(excused, func(old string) bool { return withoutPart(old) == withoutPart(fault) }); i >= 0 {
			excused = slices.Delete(excused, i, i+1)
		} else {
			tb.Error(fault)
		}
	}
}
