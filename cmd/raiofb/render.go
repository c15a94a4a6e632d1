package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/outfile"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
	"raiofb/internal/trace"
)

func renderCommand() command {
	return command{
		name: "render", summary: "replay a bus trace on an emulated panel, save the glass and list violations",
		example:  "raiofb render --chip ra8835a --size 320x240 -o panel.png clock.trace",
		operands: "TRACE",
		define: func(flags *flag.FlagSet) action {
			module := moduleOrConfigFlags(flags)
			out := flags.String("o", "", "save the glass to `FILE`: PNG, or PBM if it ends in .pbm")
			vcd := flags.String("vcd", "", "save every edge of the bus to `FILE`, for PulseView")
			return func(ctx context.Context, c console, operands []string) error {
				spec, wiring, err := module()
				switch {
				case err != nil:
					return err
				case *out == "" && *vcd == "":
					return usagef("-o is missing")
				case filepath.Clean(*out) == filepath.Clean(*vcd):
					return usagef("-o and --vcd name the same file")
				case *vcd != "" && spec.Bus == gpio.BusI2C:
					return usagef("--vcd: the kernel makes the edges of an I2C bus, so raiofb has none to save")
				}
				if err := errors.Join(refuseSameFile(operands[0], "-o", *out), refuseSameFile(operands[0], "--vcd", *vcd)); err != nil {
					return err
				}
				return render(ctx, c, spec, wiring, operands[0], *out, *vcd)
			}
		},
	}
}

func render(ctx context.Context, c console, spec chips.Panel, wiring config.Bus, tracePath, out, vcd string) error {
	// A trace records waits, but not the timing within a cycle, so the wiring's pace gives that.
	// The read and reset lines are always added, because a trace may use them even if the config does not.
	r := replay{path: tracePath, spec: spec, wiring: withReads(spec, wiring)}
	r.wiring.Wired |= gpio.Reset
	var err error
	r.module, err = panel.NewEmulator(spec, r.wiring)
	if err != nil {
		return err
	}
	if vcd == "" {
		err = r.run(ctx, r.module)
	} else {
		err = outfile.Write(vcd, func(w io.Writer) error {
			dump := trace.NewVCD(w, r.module, r.wiring.Wired&^(gpio.Int|gpio.Busy|gpio.Backlight))
			if err := r.run(ctx, dump); err != nil {
				return err
			}
			return dump.Finish()
		})
	}
	if err == nil && out != "" {
		err = picture.Save(out, r.module.Glass())
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(c.out, "cycles: %d\n", r.summary.Cycles)
	if r.summary.Truncated != "" {
		fmt.Fprintf(c.out, "the recording ends early: %s\n", r.summary.Truncated)
	}
	printViolations(c.out, r.module)
	printUnmodelled(c.out, spec)
	if !r.module.State().On {
		fmt.Fprintln(c.out, "the trace leaves the display off, so the glass is blank")
	}
	return nil
}

// A replay plays one trace into an emulator.
type replay struct {
	path    string
	spec    chips.Panel
	wiring  config.Bus
	module  *emu.Panel
	summary trace.Summary
}

func (r *replay) run(ctx context.Context, lines gpio.Lines) (err error) {
	in, err := os.Open(r.path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	family, err := driver.For(r.spec.Chip)
	if err != nil {
		return err
	}
	timed := r.spec
	timed.Clock = family.ResetClock(r.spec) // the trace itself must select any faster clock
	link, err := panel.ClaimOn(r.module, lines, timed, r.wiring)
	if err != nil {
		return err
	}
	r.summary, err = trace.Replay(ctx, r.path, in, link.Port)
	if err != nil {
		return fileLineError{err}
	}
	if r.summary.Cycles == 0 {
		return fmt.Errorf("%s holds no bus cycle", r.path)
	}
	return link.Close()
}
