// Command bench measures the figures of docs/performance.md, and prints each
// beside its limit. It exits with 1 if any limit is missed. Run it from the
// source tree, in which it builds the daemon.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

// parts are run in this order.
var parts = []struct {
	name string
	run  func(*report) error
}{
	{"cycles", cycles},
	{"split", splitScreen},
	{"cpu", cpu},
	{"instructions", instructions},
	{"frames", frames},
	{"bus", bus},
	{"turns", turns},
	{"times", busTimes},
	{"pins", pins},
	{"ra8816", ra8816},
	{"idle", func(r *report) error { return idle(r, *idleTime) }},
}

var idleTime = flag.Duration("idle", 20*time.Second, "how long to watch the idle daemon")

func main() {
	var names []string
	runs := map[string]func(*report) error{}
	for _, p := range parts {
		names = append(names, p.name)
		runs[p.name] = p.run
	}
	only := flag.String("only", strings.Join(names, ","), "run only the `PARTS` named, with commas between")
	flag.Parse()
	names = strings.Split(*only, ",")
	if flag.NArg() != 0 || *idleTime <= 0 || slices.ContainsFunc(names, func(name string) bool { return runs[name] == nil }) {
		flag.Usage()
		os.Exit(2)
	}
	r := newReport(os.Stdout)
	for _, name := range names {
		err := runs[name](r)
		r.flush()
		if err != nil {
			fmt.Fprintf(os.Stderr, "bench: %s: %v\n", name, err)
			os.Exit(1)
		}
	}
	fmt.Printf("\n%d of %d limits are met\n", r.limits-r.missed, r.limits)
	if r.missed != 0 {
		os.Exit(1)
	}
}

// report prints tables, and counts the limits in them.
type report struct {
	out            *tabwriter.Writer
	limits, missed int
}

func newReport(w io.Writer) *report { return &report{out: tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)} }

func (r *report) flush() { _ = r.out.Flush() } // there is nowhere else to report to

func (r *report) table(title string, columns ...any) {
	r.flush()
	fmt.Fprintf(r.out, "\n%s\n", title)
	r.row(columns...)
}

func (r *report) row(cells ...any) {
	for _, c := range cells {
		if f, ok := c.(float64); ok {
			c = fmt.Sprintf("%.3f", f)
		}
		fmt.Fprint(r.out, "  ", c, "\t")
	}
	fmt.Fprintln(r.out)
}

// within returns a cell that gives a limit, and says whether a figure meets it.
func within[T int | float64 | time.Duration](r *report, figure, limit T) string {
	r.limits++
	if figure <= limit {
		return fmt.Sprint(limit, " met")
	}
	r.missed++
	return fmt.Sprint(limit, " MISSED")
}
