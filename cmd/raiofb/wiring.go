package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"raiofb/internal/config"
	"raiofb/internal/outfile"
	"raiofb/internal/wiring"
)

func wiringCommand() command {
	return command{
		name: "wiring", summary: "list each wire from the header to the module, and warn of what could go wrong",
		example: "raiofb wiring --svg wiring.svg",
		define: func(flags *flag.FlagSet) action {
			load := panelFlag(flags)
			svg := flags.String("svg", "", "also draw the circuit in `FILE`")
			return func(_ context.Context, c console, _ []string) error {
				cfg, err := load(c.err)
				if err != nil {
					return err
				}
				if !cfg.Bus.HasWires() {
					if *svg != "" {
						return errors.New("this panel is emulated and names no bus pins, so there is nothing to draw")
					}
					fmt.Fprintln(c.out, "This panel is emulated and names no bus pins, so there is nothing to wire.")
					return nil
				}
				circuit := wiring.Of(cfg)
				printCircuit(c.out, circuit, cfg)
				if *svg == "" {
					return nil
				}
				if err := refuseSameFile(cfg.Path, "--svg", *svg); err != nil {
					return err
				}
				return outfile.Write(*svg, func(w io.Writer) error {
					_, err := io.WriteString(w, circuit.SVG())
					return err
				})
			}
		},
	}
}

func printCircuit(w io.Writer, circuit wiring.Circuit, cfg *config.Config) {
	fmt.Fprintf(w, "%s\n\n%s\n", circuit.Title, circuit.List())
	if header := circuit.Header(); header != "" {
		fmt.Fprintln(w, header)
	} else {
		fmt.Fprintf(w, "The lines are on %s, so see your board's manual for their pins.\n\n", circuit.Host)
	}
	for _, note := range wiring.Notes(cfg) {
		printParagraph(w, "- ", note)
	}
	printWarnings(w, cfg)
}

func printWarnings(w io.Writer, cfg *config.Config) {
	for _, warning := range wiring.Warnings(cfg) {
		fmt.Fprintln(w)
		printParagraph(w, "warning: ", warning)
	}
}

// printParagraph wraps text after a prefix, with a hanging indent. It does not break a line
// between a number and its unit.
func printParagraph(w io.Writer, prefix, text string) {
	const width = 100
	line := prefix
	for i, word := range strings.Fields(text) {
		unit := strings.TrimRight(word, ".,:;")
		if i > 0 && utf8.RuneCountInString(line+word) >= width && unit != "V" && unit != "KB" {
			fmt.Fprintln(w, line)
			line = strings.Repeat(" ", len(prefix))
		} else if i > 0 {
			line += " "
		}
		line += word
	}
	fmt.Fprintln(w, line)
}
