package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"raiofb/internal/textfile"
)

// table reads one TOML table. It records the keys that were looked up, so that any others can
// be reported as unknown, and the values in effect, so that they can be printed.
type table struct {
	name      string // dotted; empty for the top of the file
	node      *node
	present   bool
	report    *report
	known     []string
	missing   map[string]string // required keys that are not there, with an example
	effective []string
	children  []*table
}

// table returns the named table, which is empty if the file lacks it.
func (t *table) table(name string) *table {
	child := &table{name: strings.TrimPrefix(t.name+"."+name, "."), report: t.report, node: &node{line: t.node.line}}
	if n := t.get(name); n != nil && n.kind == unstable.Table {
		child.node = n
		child.present = true
	} else if n != nil {
		t.report.add(n.line, "%s is a table; write [%s] on a line of its own, with its settings below", name, child.name)
	}
	t.children = append(t.children, child)
	return child
}

// get returns a member, or nil.
func (t *table) get(key string) *node {
	t.known = append(t.known, key)
	n := t.node.member(key)
	if n != nil {
		n.used = true
	}
	return n
}

func (t *table) has(key string) bool { return t.node.member(key) != nil }

// line returns where a key is, or else where its table starts.
func (t *table) line(key string) int {
	if n := t.node.member(key); n != nil {
		return n.line
	}
	return t.node.line
}

func (t *table) fail(key, format string, args ...any) { t.report.add(t.line(key), format, args...) }

// require marks a key as required. If it is absent, reportMissing reports it with the example
// value.
func (t *table) require(key, example string) {
	if !t.has(key) {
		if t.missing == nil {
			t.missing = map[string]string{}
		}
		t.missing[key] = example
	}
}

// refuse reports each of the keys that is there, with the reason.
func (t *table) refuse(reason string, keys ...string) {
	for _, key := range keys {
		if t.get(key) != nil {
			t.fail(key, "%s %s", key, reason)
		}
	}
}

// record adds a value, written as TOML, to the settings in effect.
func (t *table) record(key, value string) { t.effective = append(t.effective, key+" = "+value) }

// comment adds a comment to the settings in effect.
func (t *table) comment(format string, args ...any) {
	t.effective = append(t.effective, "# "+fmt.Sprintf(format, args...))
}

// first returns the first of the keys that is there, or "".
func (t *table) first(keys ...string) string {
	if i := slices.IndexFunc(keys, t.has); i >= 0 {
		return keys[i]
	}
	return ""
}

// skipRest marks every key as used. It is for a table that cannot be checked because of an
// earlier error.
func (t *table) skipRest() {
	for _, n := range t.node.items {
		n.used = true
	}
}

// value reads a scalar, or gives fallback if it is missing or wrong.
func value[T any](t *table, key string, fallback T, s syntax[T]) T {
	v, ok := optional(t, key, s)
	if !ok {
		v = fallback
		t.record(key, s.format(v))
	}
	return v
}

// optional reads a scalar that has no default.
func optional[T any](t *table, key string, s syntax[T]) (v T, ok bool) {
	if n := t.get(key); n != nil {
		v, ok = scalar(t, key, n, s)
		if ok {
			t.record(key, s.format(v))
		}
	}
	return v, ok
}

func scalar[T any](t *table, key string, n *node, s syntax[T]) (v T, ok bool) {
	if n.kind == unstable.Table || n.kind == unstable.Array {
		t.report.add(n.line, "%s takes a single value here, not a list or a table", key)
		return v, false
	}
	text := n.text
	if n.kind == unstable.Integer { // TOML also writes them as 0x10 and 1_000
		if i, err := strconv.ParseInt(text, 0, 64); err == nil {
			text = strconv.FormatInt(i, 10)
		}
	}
	v, err := s.parse(text)
	if err != nil {
		t.report.add(n.line, "%s: %v", key, err)
	}
	return v, err == nil
}

// items returns the elements of a list.
func (t *table) items(key string, n *node, example string) ([]*node, bool) {
	if n.kind != unstable.Array {
		t.report.add(n.line, "%s takes a list, as in %s", key, example)
		return nil, false
	}
	return n.items, true
}

// reportUnknown reports the unknown keys of this table and of those below it. A misspelt or
// misplaced key is reported once, not also as missing.
func (t *table) reportUnknown(root *table) {
	for _, n := range t.node.items {
		if n.used {
			continue
		}
		name := textfile.Excerpt(n.name)
		what := fmt.Sprintf("unknown key %q in [%s]", name, t.name)
		if t == root && n.kind == unstable.Table {
			what = fmt.Sprintf("unknown table [%s]", name)
		} else if t == root {
			what = fmt.Sprintf("key %q comes before any table", name)
		}
		owner := slices.IndexFunc(root.children, func(c *table) bool { return slices.Contains(c.known, foldKey(n.name)) })
		if guess := closest(n.name, t.known); owner >= 0 && (guess == "" || editDistance(foldKey(n.name), guess) > 1) {
			t.report.add(n.line, "%s; it belongs in [%s]", what, root.children[owner].name)
			delete(root.children[owner].missing, foldKey(n.name))
		} else if guess != "" {
			t.report.add(n.line, "%s; did you mean %s?", what, guess)
			delete(t.missing, guess)
		} else if len(t.known) == 0 {
			t.report.add(n.line, "%s; it takes none for this chip and bus", what)
		} else {
			t.report.add(n.line, "%s; known here: %s", what, strings.Join(slices.Compact(slices.Sorted(slices.Values(t.known))), ", "))
		}
	}
	for _, c := range t.children {
		c.reportUnknown(root)
	}
}

func (t *table) reportMissing() {
	for _, key := range t.known {
		if example, ok := t.missing[key]; ok {
			t.report.add(t.node.line, "[%s] needs %s, as in %s = %s", t.name, key, key, example)
			delete(t.missing, key)
		}
	}
	for _, c := range t.children {
		c.reportMissing()
	}
}

// print writes the values in effect as a config.
func (t *table) print(w *strings.Builder) {
	if len(t.effective) != 0 {
		fmt.Fprintf(w, "\n[%s]\n%s\n", t.name, strings.Join(t.effective, "\n"))
	}
	for _, c := range t.children {
		c.print(w)
	}
}
