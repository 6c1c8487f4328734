package main

import (
	"os"
	"testing"
)

func TestReport(t *testing.T) {
	expected, err := os.ReadFile("expected.txt")
	if got := report(); err != nil || got != string(expected) {
		t.Fatal(err, got)
	}
}
