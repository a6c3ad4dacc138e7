package main

import (
	"os"
	"strings"
	"testing"
)

func TestTheColumnReferenceIsCurrent(t *testing.T) {
	if text, err := os.ReadFile("../columns.md"); err != nil || strings.ReplaceAll(string(text), "\r", "") != reference() {
		t.Errorf("run: go run ./docs/generate > docs/columns.md (%v)", err)
	}
}
