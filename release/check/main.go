// Command check makes the two checks before a release that go vet cannot. It is a module of
// its own, so that the product does not depend on what it needs.
//
//	check api RELEASED NEW            lists what breaks the Go API of the tree RELEASED
//	check platforms TREE OS/ARCH...   type-checks the tree for each of those
package main

import (
	"fmt"
	"os"
)

func main() {
	var problems []string
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 3 && args[0] == "api":
		problems, err = breaks(args[1], args[2])
	case len(args) > 2 && args[0] == "platforms":
		problems, err = typeErrors(args[1], args[2:])
	default:
		fmt.Fprintln(os.Stderr, "usage: check api RELEASED NEW, or check platforms TREE OS/ARCH...")
		os.Exit(2)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	for _, problem := range problems {
		fmt.Println(problem)
	}
	if len(problems) > 0 {
		os.Exit(1)
	}
}
