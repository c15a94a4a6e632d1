package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// lister writes one line for each fact that a program may rely on. A compatible change
// only adds lines.
type lister struct {
	// publicNames has the name under which each type of an internal package is exported.
	publicNames map[*types.TypeName]string
	lines       []string
}

func list(packages []*types.Package) []string {
	l := lister{publicNames: map[*types.TypeName]string{}}
	var objects []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if o := p.Scope().Lookup(name); o.Exported() {
				objects = append(objects, o)
			}
		}
	}
	for _, o := range objects {
		l.noteAlias(o)
	}
	for _, o := range objects {
		l.addObject(o)
	}
	slices.Sort(l.lines)
	return l.lines
}

func fullName(o types.Object) string {
	if o.Pkg() == nil {
		return o.Name()
	}
	return o.Pkg().Path() + "." + o.Name()
}

func (l *lister) noteAlias(o types.Object) {
	if _, isType := o.(*types.TypeName); !isType {
		return
	}
	target, ok := types.Unalias(o.Type()).(*types.Named)
	if ok && target.Obj().Pkg() != nil && notPublic.MatchString(target.Obj().Pkg().Path()) {
		l.publicNames[target.Obj()] = fullName(o)
	}
}

func (l *lister) add(format string, args ...any) {
	l.lines = append(l.lines, fmt.Sprintf(format, args...))
}

func (l *lister) addObject(o types.Object) {
	name := fullName(o)
	switch o := o.(type) {
	case *types.Const:
		l.add("%s const %s = %s", name, l.text(o.Type()), o.Val().ExactString())
	case *types.Var:
		l.add("%s var %s", name, l.text(o.Type()))
	case *types.Func:
		l.add("%s %s", name, l.text(o.Type()))
	case *types.TypeName:
		l.addType(name, o.Type())
	}
}

func (l *lister) addType(name string, t types.Type) {
	if same := l.text(t); same != name {
		l.add("%s = %s", name, same)
		return
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		l.add("%s type struct", name)
		l.addFields(name, fields)
		if types.Comparable(t) {
			l.add("%s is comparable", name)
		}
	} else {
		l.add("%s type %s", name, l.text(t.Underlying()))
	}
	if types.IsInterface(t) {
		return
	}
	ofValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		m := selection.Obj()
		if !m.Exported() {
			continue
		}
		l.add("%s.%s method %s", name, m.Name(), l.text(m.Type()))
		if ofValue.Lookup(m.Pkg(), m.Name()) != nil {
			l.add("%s.%s needs no pointer", name, m.Name())
		}
	}
}

// addFields lists the exported fields, with those of embedded structs.
func (l *lister) addFields(name string, s *types.Struct) {
	for f := range s.Fields() {
		if f.Exported() {
			l.add("%s.%s field %s", name, f.Name(), l.text(f.Type()))
		}
		if inner, ok := f.Type().Underlying().(*types.Struct); ok && f.Embedded() {
			l.addFields(name, inner)
		}
	}
}

// text returns a type without the names of parameters, and with each type by its public name.
func (l *lister) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if name, ok := l.publicNames[t.Obj()]; ok {
			return name
		}
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte and uint8 are one type
	case *types.Pointer:
		return "*" + l.text(t.Elem())
	case *types.Slice:
		return "[]" + l.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.text(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", l.text(t.Key()), l.text(t.Elem()))
	case *types.Signature:
		return l.signature(t)
	case *types.Interface:
		// One line has all the methods, because a new one breaks other people's implementations.
		var methods []string
		for m := range t.Methods() {
			if m.Exported() {
				methods = append(methods, m.Name()+" "+l.text(m.Type()))
			} else if !slices.Contains(methods, "unexported") {
				methods = append(methods, "unexported")
			}
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	}
	return types.Unalias(t).String()
}

func (l *lister) signature(s *types.Signature) string {
	text := "func(" + l.tuple(s.Params())
	if s.Variadic() {
		text += "..."
	}
	text += ")"
	if s.Results().Len() != 0 {
		text += " (" + l.tuple(s.Results()) + ")"
	}
	return text
}

func (l *lister) tuple(t *types.Tuple) string {
	var texts []string
	for v := range t.Variables() {
		texts = append(texts, l.text(v.Type()))
	}
	return strings.Join(texts, ", ")
}
