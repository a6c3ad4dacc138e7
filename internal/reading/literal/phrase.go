package literal

import (
	"fmt"
	"strconv"
	"strings"
)

// SomeOf lists the first hundred items, and counts the rest.
func SomeOf(items []string) string { return firstOf(items, 100) }

// FewOf is SomeOf for a message that must stay short.
func FewOf(items []string) string { return firstOf(items, 8) }

func firstOf(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// Count is like "1 row" or "3 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Clip shortens a user's text for a message.
func Clip(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return text
}
