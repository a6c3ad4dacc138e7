package reader

import (
	"testing"

	"deskpricer/internal/reading/literal"
)

// This package imports every other that has patterns.
func TestEveryPatternCompiles(*testing.T) { literal.CompilePatterns() }
