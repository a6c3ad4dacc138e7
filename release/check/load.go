package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/packages"
)

// load type-checks the packages of the module in dir, from source. Nothing is compiled, and of
// its dependencies only the declarations are read, which takes seconds where a build takes minutes.
// The errors that this leaves in the dependencies, such as unused imports, mean nothing.
func load(dir string, env ...string) ([]*packages.Package, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	return packages.Load(&packages.Config{
		Dir: dir, Env: append(append(os.Environ(), "CGO_ENABLED=0"), env...),
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedModule | packages.NeedImports | packages.NeedDeps |
			packages.NeedTypes | packages.NeedSyntax,
		ParseFile: func(files *token.FileSet, path string, text []byte) (*ast.File, error) {
			file, err := parser.ParseFile(files, path, text, parser.SkipObjectResolution)
			if file != nil && !strings.HasPrefix(path, dir+string(filepath.Separator)) {
				for _, f := range functions(file) {
					f.Body = nil
				}
			}
			return file, err
		},
	}, "./...")
}

func functions(file *ast.File) (list []*ast.FuncDecl) {
	for _, declaration := range file.Decls {
		if f, ok := declaration.(*ast.FuncDecl); ok {
			list = append(list, f)
		}
	}
	return list
}
