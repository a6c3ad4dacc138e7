package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

// tree writes a module, with each pair of texts replaced in its paths and its files.
func tree(t *testing.T, files map[string]string, pairs ...string) string {
	t.Helper()
	edit := strings.NewReplacer(pairs...).Replace
	system := fstest.MapFS{"go.mod": {Data: []byte("module m\n\ngo 1.26\n")}}
	for path, text := range files {
		system[edit(path)] = &fstest.MapFile{Data: []byte(edit(text))}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, system); err != nil {
		t.Fatal(err)
	}
	return dir
}

var released = map[string]string{
	"desk/desk.go": `package desk
		import "m/internal/run"
		type Config struct { Request run.Request; Desk string }
		type Stamp struct { ID string }
		func Watch(c Config, s Stamp) error { return nil }
		const Limit = 3`,
	"internal/run/run.go": `package run
		type Request struct { Book *File; Password string; hidden int }
		type File struct { Data []byte }
		func (f *File) Size() int { return 0 }
		type Label struct { ID string }
		func Unreachable() {}`,
}

func TestWhatBreaksTheAPI(t *testing.T) {
	old := tree(t, released)
	for name, c := range map[string]struct {
		edits []string
		want  string // a part of the only complaint, if there is one
	}{
		"nothing":                       {},
		"an internal package moves":     {edits: []string{"internal/run", "internal/runs/run"}},
		"an internal type is renamed":   {edits: []string{"File", "Input"}},
		"a type becomes an alias":       {edits: []string{"Stamp struct { ID string }", "Stamp = run.Label"}},
		"what none can reach changes":   {edits: []string{"Unreachable", "Other", "hidden int", "hidden bool"}},
		"a field is added":              {edits: []string{"Desk string", "Desk, Audit string"}},
		"a function is removed":         {edits: []string{"func Watch", "func watch"}, want: "desk.Watch: removed"},
		"a constant changes":            {edits: []string{"= 3", "= 4"}, want: "desk.Limit: value changed"},
		"a public field is retyped":     {edits: []string{"Desk string", "Desk int"}, want: "Config.Desk: changed"},
		"an internal field is removed":  {edits: []string{"Password string;", ""}, want: "Request.Password: removed"},
		"an internal method is retyped": {edits: []string{"Size() int", "Size() int64"}, want: "Size: changed"},
		"a moved field is retyped":      {edits: []string{"internal/run", "internal/a/run", "byte", "int"}, want: "File.Data: changed"},
	} {
		got, err := breaks(old, tree(t, released, c.edits...))
		if err != nil || len(got) > 1 || (len(got) == 0) != (c.want == "") || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("%s: %q, want %q; %v", name, got, c.want, err)
		}
	}
}

func TestAFaultOfOnePlatformIsFound(t *testing.T) {
	dir := tree(t, map[string]string{
		"a/a.go":        "package a\nvar X = size()",
		"a/a_linux.go":  "package a\nfunc size() int { return 1 }",
		"a/a_darwin.go": "package a\nfunc size() int { return \"one\" }",
		"b/b.go":        "package b\nfunc Kernel()",
		"b/b_amd64.s":   "",
	})
	for target, want := range map[string]string{
		"linux/amd64": "", "darwin/amd64": "cannot use", "windows/amd64": "undefined: size", "linux/arm64": "Kernel has no body",
	} {
		got, err := typeErrors(dir, []string{target})
		if err != nil || (len(got) == 0) != (want == "") || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("%s: %q, want %q; %v", target, got, want, err)
		}
	}
}
