package literal

import (
	"regexp"
	"sync"
)

// A Pattern is a regular expression that is compiled when it is first used. Reading has well over a
// hundred, and an ordinary book needs few. Its methods are those of [regexp.Regexp].
type Pattern struct{ compiled func() *regexp.Regexp }

var patterns []*Pattern

// NewPattern is for package-level variables only.
func NewPattern(expr string) *Pattern {
	p := &Pattern{compiled: sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })}
	patterns = append(patterns, p)
	return p
}

// CompilePatterns panics if any is faulty, so that a test finds it before a book does.
func CompilePatterns() {
	for _, p := range patterns {
		p.compiled()
	}
}

// MatchString reports whether the text has a match.
func (p *Pattern) MatchString(text string) bool { return p.compiled().MatchString(text) }

// FindString returns the first match, or "".
func (p *Pattern) FindString(text string) string { return p.compiled().FindString(text) }

// FindStringIndex returns where the first match starts and ends, or nil.
func (p *Pattern) FindStringIndex(text string) []int { return p.compiled().FindStringIndex(text) }

// FindStringSubmatch returns the first match and its groups, or nil.
func (p *Pattern) FindStringSubmatch(text string) []string {
	return p.compiled().FindStringSubmatch(text)
}

// FindAllStringSubmatch is FindStringSubmatch for the first n matches.
func (p *Pattern) FindAllStringSubmatch(text string, n int) [][]string {
	return p.compiled().FindAllStringSubmatch(text, n)
}

// ReplaceAllString replaces every match.
func (p *Pattern) ReplaceAllString(text, with string) string {
	return p.compiled().ReplaceAllString(text, with)
}

// Split returns at most n pieces between the matches, or all for −1.
func (p *Pattern) Split(text string, n int) []string { return p.compiled().Split(text, n) }
