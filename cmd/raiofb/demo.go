package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/demo"
	"raiofb/internal/picture"
	"raiofb/internal/viewer"
)

func demoCommand() command {
	return command{
		name: "demo", summary: "show a sample app, or your own picture, on an emulated panel, in your browser",
		example:  "raiofb demo",
		operands: "[FILE]",
		details: "To judge a screen of your own: raiofb demo --size 240x128 screenshot.png\n" +
			"FILE is PNG, JPEG, GIF or netpbm, or - for standard input.\n" +
			"Without a browser: raiofb demo --duration 2s --snapshot panel.png",
		define: func(flags *flag.FlagSet) action {
			module := demoModuleFlags(flags)
			var run demoRun
			flags.Var(timeValue{Duration: &run.duration}, "duration", "stop this `TIME` after the first frame, such as 2s (default: at Ctrl-C)")
			flags.StringVar(&run.snapshot, "snapshot", "", "save the glass to `FILE` at the end: PNG, or PBM if it ends in .pbm")
			flags.StringVar(&run.listen, "listen", "127.0.0.1:0", "the viewer's `ADDR`; port 0 takes a free one")
			fit := fitFlag(flags)
			return func(ctx context.Context, c console, operands []string) error {
				spec, err := module()
				if err != nil {
					return err
				}
				if run.duration < 0 {
					return usagef("--duration must not be negative")
				}
				if !config.IsAddress(run.listen) {
					return usagef("--listen: %q is not an address with its port, such as 127.0.0.1:8835", run.listen)
				}
				cfg, err := demo.Config(spec)
				if err != nil {
					return err
				}
				if len(operands) != 0 {
					err = run.load(ctx, c, operands[0], cfg, *fit)
				} else if *fit {
					err = usagef("--fit needs a FILE")
				}
				if err != nil {
					return err
				}
				return run.run(ctx, c, cfg)
			}
		},
	}
}

// demoModuleFlags is moduleFlags with defaults: a chip that has keys and touch, and the usual
// size for the chosen chip.
func demoModuleFlags(flags *flag.FlagSet) func() (chips.Panel, error) {
	module := moduleFlags(flags, "ra8806", "")
	flags.Lookup("size").Usage += " (default: one usual for the chip)"
	return func() (chips.Panel, error) {
		chip, err := chips.Lookup(flags.Lookup("chip").Value.String())
		if err != nil {
			return chips.Panel{}, usagef("--chip: %w", err)
		}
		if !given(flags, "size") {
			size := demo.UsualSize(chip)
			if err := flags.Set("size", fmt.Sprintf("%dx%d", size.X, size.Y)); err != nil {
				return chips.Panel{}, err
			}
		}
		return module()
	}
}

type demoRun struct {
	duration         time.Duration
	snapshot, listen string
	frame            []byte // the user's picture as pixels, or nil for the sample app
	description      string // the picture's name and size
}

// load converts a picture file to the frame that is shown in place of the sample app.
func (r *demoRun) load(ctx context.Context, c console, path string, cfg *config.Config, fit bool) error {
	if err := refuseSameFile(path, "--snapshot", r.snapshot); err != nil {
		return err
	}
	p, name, err := loadPicture(ctx, c, path)
	if err != nil {
		return err
	}
	r.frame = p.Frame(cfg.Picture, fit).Pix
	r.description = fmt.Sprintf("%s, %dx%d", name, p.Size().X, p.Size().Y)
	if size := p.Place(cfg.Picture.View(), fit).Size(); size != p.Size() {
		r.description += fmt.Sprintf(", scaled to %dx%d", size.X, size.Y)
	}
	return nil
}

func (r demoRun) run(ctx context.Context, c console, cfg *config.Config) (err error) {
	dir, err := os.MkdirTemp("", "raiofb-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	cfg.Framebuffer.Path = filepath.Join(dir, "fb")
	size := cfg.Picture.View()
	app, err := demo.Open(cfg.Framebuffer.Path, demo.Options{
		Title: fmt.Sprintf("raiofb %s %dx%d", strings.ToUpper(cfg.Panel.Chip.Name), size.X, size.Y),
		Size:  size, Keys: cfg.Keypad != nil, Touch: cfg.Touch != nil, Gray: cfg.Panel.Gray,
	}, c.out)
	if err != nil {
		return err
	}
	if r.frame != nil {
		if err := app.Replace(r.frame); err != nil {
			return errors.Join(err, app.Close())
		}
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var page *viewer.Server
	d, err := openDemo(cfg, daemon.Options{
		Log:        slog.New(slog.NewTextHandler(c.err, &slog.HandlerOptions{Level: slog.LevelWarn})),
		OpenSource: func() daemon.Source { return app }, Devices: app,
		Ready: func() {
			r.printIntro(c.out, cfg, page)
			if r.duration != 0 {
				time.AfterFunc(r.duration, stop)
			}
		},
	})
	if err != nil {
		return errors.Join(err, app.Close())
	}
	page, err = viewer.Listen(r.listen, d)
	if err != nil {
		return errors.Join(err, d.Close(), app.Close())
	}
	err = d.Run(ctx)
	page.Close()
	err = errors.Join(err, app.Close())
	if err == nil {
		err = r.printSummary(c.out, d)
	}
	return errors.Join(err, d.Close())
}

// openDemo opens the daemon under the first name that no other demo uses, so that ctl can
// reach each demo. If every name is taken, the daemon has no socket.
func openDemo(cfg *config.Config, opts daemon.Options) (*daemon.Daemon, error) {
	const maxNames = 9
	control.MakeFallbackFolder()
	name := cfg.Name
	for n := 2; n <= maxNames+1; n++ {
		d, err := daemon.Open(cfg, opts)
		if !errors.As(err, new(*control.InUseError)) {
			return d, err
		}
		cfg.Name = fmt.Sprintf("%s-%d", name, n)
	}
	opts.NoSocket = true
	return daemon.Open(cfg, opts)
}

func (r demoRun) printIntro(w io.Writer, cfg *config.Config, page *viewer.Server) {
	p, path := cfg.Panel, cfg.Framebuffer.Path
	fmt.Fprintf(w, "An emulated %s of %dx%d is running.\n\nviewer: %s\n", strings.ToUpper(p.Chip.Name), p.Width, p.Height, page.Address())
	if page.Exposed() {
		fmt.Fprintf(w, "  Warning: %s.\n", exposedWarning)
	}
	shown := "the sample app"
	if r.frame != nil {
		shown = "this one"
		fmt.Fprintf(w, "\npicture: %s\n", r.description)
	}
	fmt.Fprintf(w, "\nframebuffer: %s\n", path)
	fmt.Fprintf(w, "  It holds %d rows of %d pixels, each 4 bytes: blue, green, red, unused.\n", p.Height, p.Width)
	fmt.Fprintf(w, "  Write or map it, and your picture replaces %s. Try:\n", shown)
	fmt.Fprintf(w, "  head -c %d /dev/urandom > '%s'\n\n", 4*p.Width*p.Height, strings.ReplaceAll(path, "'", `'\''`))
	if r.duration == 0 {
		fmt.Fprintf(w, "control: raiofb ctl --panel %s message Hello\n\n", cfg.Name)
		fmt.Fprintln(w, "Ctrl-C stops it.")
	}
}

func (r demoRun) printSummary(w io.Writer, d *daemon.Daemon) error {
	module := d.Emulator()
	fmt.Fprintf(w, "frames: %d\ncycles: %d\n", d.Frames(), module.Stats().Writes+module.Stats().Reads)
	if printViolations(w, module) != 0 {
		return errViolations
	}
	if r.snapshot == "" {
		return nil
	}
	if err := picture.Save(r.snapshot, module.Glass()); err != nil {
		return err
	}
	fmt.Fprintf(w, "saved %s\n", r.snapshot)
	return nil
}
