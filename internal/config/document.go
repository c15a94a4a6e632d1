package config

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"raiofb/internal/textfile"
)

// node is a TOML value that knows its line, so that an error about one pin of a
// list can point at it.
type node struct {
	name  string // as typed, for a member of a table
	line  int
	kind  unstable.Kind // Table for every kind of table
	text  string        // of a scalar
	items []*node       // of a table or an array
	used  bool
}

// member finds a table's member in any letter case, with - or _ between words.
func (n *node) member(name string) *node {
	i := slices.IndexFunc(n.items, func(m *node) bool { return foldKey(m.name) == foldKey(name) })
	if i < 0 {
		return nil
	}
	return n.items[i]
}

func foldKey(name string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_")
}

// builder makes nodes of the parser's expressions.
type builder struct {
	parser   unstable.Parser
	lineEnds []int // offset of each line end
	report   *report
}

// parseDocument returns the top table, or nil after reporting bad syntax.
func parseDocument(data []byte, r *report) *node {
	if checkTOML(data) != nil {
		data = fixSyntax(data)
	}
	if err := checkTOML(data); err != nil {
		line := 1
		if decodeErr, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = decodeErr.Position()
		}
		text := ""
		if lines := bytes.Split(data, []byte("\n")); line >= 1 && line <= len(lines) {
			text = textfile.Excerpt(strings.TrimSpace(string(lines[line-1])))
		}
		r.add(line, "%s, in %q; a setting is written once, as key = 5 or key = \"text\"",
			strings.TrimPrefix(err.Error(), "toml: "), text)
		return nil
	}
	b := builder{report: r}
	for i, c := range data {
		if c == '\n' {
			b.lineEnds = append(b.lineEnds, i)
		}
	}
	root := &node{kind: unstable.Table, line: 1}
	table := root
	b.parser.Reset(data)
	for b.parser.NextExpression() {
		switch e := b.parser.Expression(); e.Kind {
		case unstable.KeyValue:
			b.assign(table, e)
		case unstable.Table:
			table = b.descend(root, e)
		case unstable.ArrayTable:
			table = b.descend(root, e)
			r.add(table.line, "write [%s], with single brackets: a file describes one panel", table.name)
		}
	}
	return root
}

func (b *builder) lineOf(n *unstable.Node) int {
	i, _ := slices.BinarySearch(b.lineEnds, int(n.Raw.Offset))
	return i + 1
}

// descend follows the dotted key of e from n, making the tables that it lacks.
func (b *builder) descend(n *node, e *unstable.Node) *node {
	for key := e.Key(); key.Next(); {
		name := string(key.Node().Data)
		line := b.lineOf(key.Node())
		next := n.member(name)
		if next != nil && next.name != name {
			b.report.add(line, "%s is already set on line %d, as %s", name, next.line, next.name)
		}
		if next == nil {
			next = &node{name: name, line: line, kind: unstable.Table}
			n.items = append(n.items, next)
		}
		n = next
	}
	return n
}

func (b *builder) assign(table *node, e *unstable.Node) { b.fill(b.descend(table, e), e.Value()) }

func (b *builder) fill(n *node, v *unstable.Node) {
	switch v.Kind {
	case unstable.InlineTable:
		for members := v.Children(); members.Next(); {
			b.assign(n, members.Node())
		}
	case unstable.Array:
		n.kind = v.Kind
		for items := v.Children(); items.Next(); {
			item := &node{line: n.line, kind: unstable.Table}
			b.fill(item, items.Node())
			if items.Node().Raw.Length != 0 {
				item.line = b.lineOf(items.Node())
			} else if len(item.items) != 0 { // the parser gives no place for an array
				item.line = item.items[0].line
			}
			n.items = append(n.items, item)
		}
	default:
		n.kind = v.Kind
		n.text = string(v.Data)
	}
}
