package main

import (
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// breaks lists what apidiff finds incompatible between the public packages of two trees.
func breaks(released, current string) (problems []string, err error) {
	was, errWas := publicAPI(released)
	now, errNow := publicAPI(current)
	if err := errors.Join(errWas, errNow); err != nil {
		return nil, err
	}
	for _, change := range apidiff.Changes(was, now).Changes {
		if !change.Compatible {
			problems = append(problems, change.Message)
		}
	}
	return problems, nil
}

// publicAPI returns the public packages of the module in dir as one; see flattener.
func publicAPI(dir string) (*types.Package, error) {
	loaded, err := load(dir)
	if err != nil {
		return nil, err
	}
	if len(loaded) == 0 || loaded[0].Module == nil {
		return nil, fmt.Errorf("%s has no module", dir)
	}
	f := newFlattener(loaded[0].Module.Path)
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			return nil, p.Errors[0]
		}
		if p.Name != "main" && !isInternal(p.PkgPath) {
			f.add(p.Types)
		}
	}
	return f.finish(), nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }
