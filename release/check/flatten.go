package main

import (
	"go/token"
	"go/types"
	"path"
	"strings"
)

// A flattener copies the public packages of a module, and each type of the module that they
// reach, into one package.
//
// apidiff knows a type of another package only by its path. So it would take the move of an
// internal type for a break, and would miss a field removed from one, though programs use such
// fields. In one package it sees an internal type as it does an unexported one that is exposed:
// its name is free to change, and its fields and methods are not.
type flattener struct {
	module     string
	flat       *types.Package
	copies     map[string]*types.Named // by the original's full name
	interfaces []*types.Interface
}

func newFlattener(module string) *flattener {
	return &flattener{module: module, flat: types.NewPackage(module, path.Base(module)), copies: map[string]*types.Named{}}
}

// nameOf is like "Public/sheet.Book", or "internal/portfolio.Position". Only the first kind is
// exported.
func (f *flattener) nameOf(o types.Object) string {
	name := strings.TrimPrefix(o.Pkg().Path(), f.module+"/") + "." + o.Name()
	if o.Exported() && !isInternal(o.Pkg().Path()) {
		return "Public/" + name
	}
	return name
}

func (f *flattener) add(p *types.Package) {
	for _, name := range p.Scope().Names() {
		if o := p.Scope().Lookup(name); o.Exported() {
			f.flat.Scope().Insert(f.object(o))
		}
	}
}

func (f *flattener) finish() *types.Package {
	for _, i := range f.interfaces {
		i.Complete()
	}
	return f.flat
}

func (f *flattener) object(o types.Object) types.Object {
	name, t := f.nameOf(o), f.copy(o.Type())
	switch o := o.(type) {
	case *types.Const:
		return types.NewConst(token.NoPos, f.flat, name, t, o.Val())
	case *types.Func:
		return types.NewFunc(token.NoPos, f.flat, name, t.(*types.Signature))
	case *types.TypeName:
		if named, ok := t.(*types.Named); ok && !o.IsAlias() {
			return named.Obj()
		}
		return types.NewTypeName(token.NoPos, f.flat, name, t)
	default:
		return types.NewVar(token.NoPos, f.flat, name, t)
	}
}

func (f *flattener) copy(t types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return f.named(t)
	case *types.Pointer:
		return types.NewPointer(f.copy(t.Elem()))
	case *types.Slice:
		return types.NewSlice(f.copy(t.Elem()))
	case *types.Array:
		return types.NewArray(f.copy(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(f.copy(t.Key()), f.copy(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), f.copy(t.Elem()))
	case *types.Signature:
		return f.signature(nil, t)
	case *types.Struct:
		return f.structure(t)
	case *types.Interface:
		return f.methodSet(t)
	default:
		return t
	}
}

// named leaves a type of another module as it is, unless its type arguments may be ours.
func (f *flattener) named(t *types.Named) types.Type {
	p := t.Obj().Pkg()
	if p == nil || (t.TypeArgs().Len() == 0 && !strings.HasPrefix(p.Path()+"/", f.module+"/")) {
		return t
	}
	if done := f.copies[t.String()]; done != nil {
		return done
	}
	name := f.nameOf(t.Obj())
	if t.TypeArgs().Len() > 0 { // an instance is known by what it holds, and not by its name
		name = "instance/" + t.String()
	}
	copied := types.NewNamed(types.NewTypeName(token.NoPos, f.flat, name, nil), nil, nil)
	f.copies[t.String()] = copied
	copied.SetUnderlying(f.copy(t.Underlying()))
	for m := range t.Methods() {
		var receiver types.Type = copied
		if _, byPointer := m.Signature().Recv().Type().(*types.Pointer); byPointer {
			receiver = types.NewPointer(copied)
		}
		signature := f.signature(types.NewVar(token.NoPos, f.flat, "", receiver), m.Signature())
		copied.AddMethod(types.NewFunc(token.NoPos, f.flat, m.Name(), signature))
	}
	return copied
}

func (f *flattener) signature(receiver *types.Var, s *types.Signature) *types.Signature {
	return types.NewSignatureType(receiver, nil, nil, f.tuple(s.Params()), f.tuple(s.Results()), s.Variadic())
}

func (f *flattener) tuple(t *types.Tuple) *types.Tuple {
	var list []*types.Var
	for v := range t.Variables() {
		list = append(list, types.NewVar(token.NoPos, f.flat, "", f.copy(v.Type())))
	}
	return types.NewTuple(list...)
}

func (f *flattener) structure(s *types.Struct) *types.Struct {
	var fields []*types.Var
	for v := range s.Fields() {
		fields = append(fields, types.NewField(token.NoPos, f.flat, v.Name(), f.copy(v.Type()), v.Embedded()))
	}
	return types.NewStruct(fields, nil)
}

func (f *flattener) methodSet(i *types.Interface) *types.Interface {
	var methods []*types.Func
	for m := range i.Methods() {
		methods = append(methods, types.NewFunc(token.NoPos, f.flat, m.Name(), f.signature(nil, m.Signature())))
	}
	copied := types.NewInterfaceType(methods, nil)
	f.interfaces = append(f.interfaces, copied)
	return copied
}
