package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/mono"
	"raiofb/internal/outfile"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
	"raiofb/internal/play"
	"raiofb/internal/trace"
)

func playCommand() command {
	return command{
		name: "play", summary: "send the pictures of a file to an emulated panel, and count the bus cycles",
		example:  "raiofb play --chip ra8835a --size 320x240 --trace clock.trace clock.pbm.gz",
		operands: "FRAMES",
		details:  "FRAMES is a PNG, JPEG, GIF or netpbm file, or several pictures of one format end to end,\nplain or gzip. It may be - for standard input.",
		define: func(flags *flag.FlagSet) action {
			module := moduleOrConfigFlags(flags)
			tracePath := flags.String("trace", "", "record the bus in `FILE`")
			reads := flags.Bool("reads", false, "let the driver read the chip (default: as in the config, or else write-only wiring)")
			fit := fitFlag(flags)
			return func(ctx context.Context, c console, operands []string) (err error) {
				spec, wiring, err := module()
				if err != nil {
					return err
				}
				frames, err := openInput(ctx, operands[0])
				if err != nil {
					return err
				}
				defer func() { err = errors.Join(err, frames.Close()) }()
				if err := refuseSameFile(operands[0], "--trace", *tracePath); err != nil {
					return err
				}
				// Only frames are played, so a config's keys and touch are left out.
				spec.Keypad = chips.Matrix{}
				spec.KeyPins = 0
				spec.Touch = false
				spec.KeyScan = chips.KeyScan{}
				if *reads {
					wiring = withReads(spec, wiring)
				} else if given(flags, "reads") {
					wiring.Reads = false
				}
				spec.Memory = cmp.Or(spec.Memory, driver.UsualMemory(spec, wiring.Reads))
				p := player{spec: spec, wiring: wiring, fit: *fit}
				if *tracePath == "" {
					err = p.play(ctx, frames, io.Discard)
				} else {
					err = outfile.Write(*tracePath, func(w io.Writer) error { return p.play(ctx, frames, w) })
				}
				if err != nil {
					printUnmodelled(c.err, spec)
					return err
				}
				return p.printSummary(c.out)
			}
		},
	}
}

// player plays a file of frames, and compares the glass with each.
type player struct {
	spec   chips.Panel
	wiring config.Bus
	fit    bool
	module *emu.Panel
	// The emulator's counters after the init, the first frame and the last.
	init, first, last  emu.Stats
	frames, mismatches int
	warning            error
}

func (p *player) play(ctx context.Context, frames *inputFile, traceOut io.Writer) error {
	decoder, err := picture.NewDecoder(frames.Reader) // unwrapped, so that the size of a seekable file is checked first
	if err != nil {
		return fmt.Errorf("%s: %w", frames.name, err)
	}
	recorder := trace.NewRecorder(traceOut)
	recorder.Comment("raiofb play: %s, %dx%d, %d Hz", p.spec.Chip.Name, p.spec.Width, p.spec.Height, p.spec.Clock)
	lcd, err := panel.Open("play", p.spec, p.wiring, recorder.Wrap)
	if err != nil {
		return err
	}
	if err := lcd.Init(); err != nil {
		return err
	}
	p.module = lcd.Emulator
	p.init = lcd.Emulator.Stats()

	options := mono.Options{Width: p.spec.Width, Height: p.spec.Height, Gray: p.spec.Gray}
	source := &frameSource{decoder: decoder, options: options, fit: p.fit, converter: mono.New(options)}
	err = play.Run(ctx, lcd, options, source, func(n int) error {
		p.frames = n
		p.last = p.module.Stats()
		if n == 1 {
			p.first = p.last
		}
		if !source.shownBy(p.module.Glass()) {
			p.mismatches++
		}
		recorder.Comment("shown %d", n)
		return nil
	})
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", frames.name, err)
	case ctx.Err() != nil:
		return fmt.Errorf("interrupted after frame %d", p.frames)
	case p.frames == 0:
		return fmt.Errorf("%s holds no frame", frames.name)
	}
	p.warning = lcd.Warning()
	return errors.Join(recorder.Flush(), lcd.Close())
}

func (p *player) printSummary(w io.Writer) error {
	fmt.Fprintf(w, "frames: %d\n", p.frames)
	part := func(name string, from, to emu.Stats) {
		fmt.Fprintf(w, "%s: %d cycles, %.3f ms of bus time\n",
			name, to.Writes+to.Reads-from.Writes-from.Reads, float64(to.Elapsed-from.Elapsed)/float64(time.Millisecond))
	}
	part("init", emu.Stats{}, p.init)
	part("frame 1", p.init, p.first)
	if p.frames > 1 {
		part(fmt.Sprintf("frames 2..%d", p.frames), p.first, p.last)
	}
	part("total", emu.Stats{}, p.last)
	if p.warning != nil {
		printParagraph(w, "warning: ", p.warning.Error())
	}
	violations := printViolations(w, p.module)
	if p.mismatches != 0 {
		fmt.Fprintf(w, "frames that differ on the glass: %d\n", p.mismatches)
	}
	unmodelled := printUnmodelled(w, p.spec)
	switch {
	case unmodelled:
		return nil
	case violations != 0:
		return errViolations
	case p.mismatches != 0:
		return fmt.Errorf("the glass differed from %d of the frames, which is a bug in raiofb", p.mismatches)
	}
	return nil
}
