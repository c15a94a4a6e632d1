package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

type oneImport struct{ *types.Package }

func (i oneImport) Import(string) (*types.Package, error) { return i.Package, nil }

func compile(t *testing.T, path, source string, imported *types.Package) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{Importer: oneImport{imported}}).Check(path, files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestOnlyBreakingChangesAreReported(t *testing.T) {
	inner := compile(t, "m/internal/inner", "package inner; type T struct{ A int }; func (T) M() {}", nil)
	listing := func(source string) []string {
		return list([]*types.Package{compile(t, "m/p", "package p; "+source, inner)})
	}
	const moved = `import "m/internal/inner"; `
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F() {}", "", true},
		{"func F() {}", "func F() {}; func G() {}", false},
		{"func F(int) {}", "func F(int64) {}", true},
		{"func F(...int) {}", "func F([]int) {}", true},
		{"func F() {}", "func F() error { return nil }", true},
		{"func F(a func(b byte)) {}", "func F(c func(d uint8)) {}", false},
		{"const C = 1", "const C = 2", true},
		{"var V int", "var V string", true},
		{"type T int", "type T uint", true},
		{"type T struct{ A int }", "type T struct{ B int }", true},
		{"type T struct{ A int }", "type T struct{ A, B int }", false},
		{"type T struct{ A int }", "type T struct{ A int; b []int }", true},
		{"type e struct{ A int }; type T struct{ e }", "type T struct{}", true},
		{"type I interface{ M() }", "type I interface{ M(); N() }", true},
		{"type I interface{ M() }", "type I interface{ M(); n() }", true},
		{"type I interface{ m() }", "type I interface{ n(); o() }", false},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type T int; func (*T) M() {}", "type T int; func (T) M() {}", false},
		{moved + "type T struct{ inner.T }", "type T struct{}", true},
		{"type T struct{ A int }; func (T) M() {}; func F([]*T) {}", moved + "type T = inner.T; func F([]*T) {}", false},
		{"type T struct{ B int }", moved + "type T = inner.T", true},
	} {
		gone := missing(strings.Join(listing(c.before), "\n"), listing(c.after))
		if breaks := len(gone) != 0; breaks != c.breaks {
			t.Errorf("from %q to %q, these have gone: %q", c.before, c.after, gone)
		}
	}
}
