package main

import (
	"os"

	"golang.org/x/sys/windows"
)

// enableColour asks the console to obey ANSI codes, and reports whether it will.
func enableColour(f *os.File) bool {
	var mode uint32
	handle := windows.Handle(f.Fd())
	return windows.GetConsoleMode(handle, &mode) == nil &&
		windows.SetConsoleMode(handle, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
