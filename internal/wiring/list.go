package wiring

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"
)

const (
	lcdMark   = "LCD VOLTAGE"
	setByChip = "the chip sets the contrast; no wire to the host"
)

// List returns a table with a row for each wire, and then the parts.
func (c Circuit) List() string {
	var rows strings.Builder
	table := tabwriter.NewWriter(&rows, 0, 0, 3, ' ', 0)
	fmt.Fprintln(table, "Header pin\tInto\tOut of\tModule pin\t")
	for _, w := range c.Wires {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n",
			numbered(w.Header, w.From), w.Part.pin(w.In), w.Part.pin(w.Out), numbered(w.Pin, w.To), w.remark())
	}
	_ = table.Flush() // a strings.Builder does not fail

	var out strings.Builder
	for row := range strings.Lines(rows.String()) {
		fmt.Fprintln(&out, strings.TrimRight(row, " \n"))
	}
	groups := c.groups()
	if len(groups) > 1 {
		fmt.Fprintln(&out)
	}
	for _, group := range groups {
		if part := group[0].Part; part != nil {
			fmt.Fprintf(&out, "%s: %s\n", part.Ref, strings.TrimSuffix(part.Name+"; "+part.Note, "; "))
		}
	}
	if c.Danger != "" {
		fmt.Fprintf(&out, "\n%s\n", c.Danger)
	}
	return out.String()
}

// groups splits the wires into runs that have the same part, or none.
func (c Circuit) groups() [][]Wire {
	var all [][]Wire
	for i, w := range c.Wires {
		if i == 0 || w.Part != c.Wires[i-1].Part {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], w)
	}
	return all
}

func numbered(pin int, name string) string { return fmt.Sprintf("%2s %s", pinNumber(pin), name) }

func (p *Part) pin(name string) string {
	if name == "" {
		return ""
	}
	if unicode.IsDigit(rune(name[0])) && !strings.HasSuffix(name, "end") {
		return p.Ref + " pin " + name
	}
	return p.Ref + " " + name
}

func (w Wire) unconnected() bool { return w.From == "" && w.Part == nil }

func (w Wire) remark() string {
	switch {
	case w.Pull != "":
		return fmt.Sprintf("%s from %s to %s", pullResistor, w.pullTarget(), w.Pull)
	case w.unconnected():
		return lcdMark + ": " + setByChip
	case w.LCD:
		return lcdMark
	}
	return ""
}

// pullTarget names what a wire's pull resistor is connected to.
func (w Wire) pullTarget() string {
	if w.Signal == 0 {
		return "each"
	}
	return w.From
}
