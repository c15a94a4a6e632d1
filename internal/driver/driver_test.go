package driver

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/gpio"
)

func missing(v reflect.Value) (names []string) {
	for _, field := range reflect.VisibleFields(v.Type()) {
		if v.FieldByIndex(field.Index).IsZero() {
			names = append(names, field.Name)
		}
	}
	return names
}

func TestEveryChipHasAWholeTable(t *testing.T) {
	for _, name := range chips.Names() {
		chip, _ := chips.Lookup(name)
		family, err := For(chip)
		if err != nil {
			t.Fatal(err)
		}
		var unused []string
		if len(chip.Keypads) == 0 {
			unused = append(unused, "KeyScan")
		}
		if !chip.LCDPower {
			unused = append(unused, "Power")
		}
		names := missing(reflect.ValueOf(family))
		if !slices.Equal(names, unused) {
			t.Fatalf("the %s lacks %v, and should lack %v", name, names, unused)
		}
		for _, bus := range chip.Buses {
			p := chips.Panel{Chip: chip, Bus: bus, Clock: family.UsualClock}
			pins := family.PinNames(p)
			if pins[gpio.RS] == "" || pins[gpio.Reset] == "" || family.Straps(p, 0) == "" || len(family.Connections(p)) == 0 ||
				family.ResetClock(p) < chip.MinClock || family.Probe(p) == nil {
				t.Errorf("the %s has an empty entry for the %s bus", name, bus)
			}
		}
	}
}

func TestNoOtherFileNamesAFamily(t *testing.T) {
	families := map[string]bool{}
	for _, name := range chips.Names() {
		chip, _ := chips.Lookup(name)
		families[strings.ToUpper(string(chip.Family))] = true
	}
	files := 0
	visit := func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || path == "../driver/driver.go" {
			return err
		}
		files++
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if s, ok := node.(*ast.SelectorExpr); ok && families[s.Sel.Name] {
				t.Errorf("%s names the family %s; put what differs into family.Facts", path, s.Sel.Name)
			}
		}
		return nil
	}
	for _, root := range []string{"..", "../../cmd"} {
		if err := filepath.WalkDir(root, visit); err != nil || files == 0 {
			t.Fatalf("%d files: %v", files, err)
		}
	}
}
