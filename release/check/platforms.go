package main

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// typeErrors lists what would stop the module in dir from compiling for any of the targets.
func typeErrors(dir string, targets []string) (problems []string, err error) {
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		loaded, err := load(dir, "GOOS="+system, "GOARCH="+processor)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", target, err)
		}
		for _, p := range loaded {
			for _, problem := range errorsOf(p) {
				problems = append(problems, target+": "+problem)
			}
		}
	}
	return problems, nil
}

func errorsOf(p *packages.Package) (problems []string) {
	for _, err := range p.Errors {
		problems = append(problems, err.Error())
	}
	if slices.ContainsFunc(p.OtherFiles, func(name string) bool { return strings.HasSuffix(name, ".s") }) {
		return problems
	}
	for _, file := range p.Syntax { // the type checker leaves this one to the compiler
		for _, f := range functions(file) {
			if f.Body == nil {
				problems = append(problems, fmt.Sprintf("%s: %s has no body and no assembly", p.Fset.Position(f.Pos()), f.Name))
			}
		}
	}
	return problems
}
