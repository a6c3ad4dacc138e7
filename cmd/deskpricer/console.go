package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"deskpricer/internal/portfolio"
	"deskpricer/pricing"
)

// A console is where people read. It has colour and a progress bar only on a
// terminal.
type console struct {
	out              io.Writer
	terminal, colour bool
}

// newConsole returns standard error as a console.
func newConsole(cmd *cobra.Command) console { return consoleOn(cmd.ErrOrStderr()) }

func consoleOn(out io.Writer) console {
	f, ok := out.(*os.File)
	terminal := ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
	return console{out, terminal, terminal && os.Getenv("NO_COLOR") == "" && enableColour(f)}
}

// The ANSI colours.
const (
	red    = "31"
	green  = "32"
	yellow = "33"
)

var severityColours = [...]string{pricing.Note: green, pricing.Warning: yellow, pricing.Error: red}

func (c console) paint(colour, text string) string {
	if !c.colour {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

func (c console) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

// printable keeps a user's text from steering the terminal.
func printable(text string) string {
	if !strings.ContainsFunc(text, unicode.IsControl) {
		return text
	}
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

func (c console) failure(subject string, err error) {
	lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
	for i, line := range lines {
		lines[i] = printable(strings.ReplaceAll(line, "\t", "  "))
	}
	c.printf("%s: %s\n", c.paint(red, printable(subject)), strings.Join(lines, "\n"))
}

// counts is like "24 trades: 22 ok, 1 warning, 1 error".
func (c console) counts(n portfolio.Counts) string {
	part := func(severity pricing.Severity, count int, noun string) string {
		text := fmt.Sprint(count, " ", noun)
		if count != 1 && severity != pricing.Note {
			text += "s"
		}
		if count == 0 {
			return text
		}
		return c.paint(severityColours[severity], text)
	}
	trades := "trades"
	if n.Rows == 1 {
		trades = "trade"
	}
	return fmt.Sprintf("%d %s: %s, %s, %s", n.Rows, trades,
		part(pricing.Note, n.OK, "ok"), part(pricing.Warning, n.Warnings, "warning"), part(pricing.Error, n.Errors, "error"))
}

func (c console) problems(lines []portfolio.Listed) {
	for _, line := range lines {
		c.printf("  %s %s\n", c.paint(severityColours[line.Severity], line.Severity.String()), printable(line.String()))
	}
}
