package model_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"deskpricer/pricing/model"
)

// This file imports nothing internal, as an outside program could not.
func TestAnOutsideProgramCanCallAModel(t *testing.T) {
	flat := model.BlackScholes{Vol: 0.2}
	horizon := model.Horizon{Years: 2}
	var moments model.Moments
	moments.Resize(1)
	moments.Z[0] = 3
	flat.AddLogMoments(&moments, horizon)
	if got := real(moments.Log[0]); math.Abs(got-2*0.04*3*2/2) > 1e-15 || !flat.HasMoment(3, horizon) {
		t.Errorf("C(3) = %g", got)
	}

	path := model.Path{Horizon: horizon, Steps: []float64{2}, Mean: []float64{0}, Variance: []float64{0}}
	path.Reset(1)
	flat.Simulate(&path)
	if math.Abs(path.Variance[0]-0.08) > 1e-15 || flat.Scheme() != (model.Scheme{}) {
		t.Errorf("the path is %+v", path)
	}

	var jumps model.Levy
	variance, jumps := model.Heston{V0: 0.04, VolOfVol: 0.5}.Split()
	moments.Evaluate(model.Process(jumps), horizon)
	if variance != (model.Variance{V0: 0.04, Xi: 0.5}) || moments.Log[0] != 0 {
		t.Errorf("Heston splits into %+v, and jumps with C(3) = %g", variance, moments.Log[0])
	}
}

func TestNoExportedSignatureNamesAnInternalPackage(t *testing.T) {
	own, _ := filepath.Glob("*.go")
	above, _ := filepath.Glob("../*.go")
	for _, name := range append(own, above...) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		internal := map[string]bool{}
		for _, spec := range file.Imports {
			internal[filepath.Base(strings.Trim(spec.Path.Value, `"`))] = strings.Contains(spec.Path.Value, "/internal/")
		}
		for _, declaration := range file.Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if !ok || !f.Name.IsExported() || strings.HasSuffix(name, "_test.go") || (f.Recv != nil && !namesExported(f.Recv.List[0].Type)) {
				continue
			}
			for node := range ast.Preorder(f.Type) {
				if selector, ok := node.(*ast.SelectorExpr); ok && internal[selector.X.(*ast.Ident).Name] {
					t.Errorf("%s in %s has the internal type %s; give it an alias", f.Name, name, selector.Sel)
				}
			}
		}
	}
}

func namesExported(receiver ast.Expr) bool {
	for node := range ast.Preorder(receiver) {
		if name, ok := node.(*ast.Ident); ok {
			return name.IsExported()
		}
	}
	return false
}
