package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"time"

	"raiofb/internal/borrow"
	"raiofb/internal/calibrate"
	"raiofb/internal/calibration"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/input"
	"raiofb/internal/outfile"
)

func calibrateCommand() command {
	return command{
		name: "calibrate", summary: "calibrate the touch panel, or import another program's calibration",
		example: "sudo raiofb calibrate",
		details: "A matrix may be in a udev rule, a hwdb entry, xorg.conf or an xinput command, or in the output\n" +
			"of xinput list-props, libinput list-devices or udevadm info. The file - is standard input.",
		define: func(flags *flag.FlagSet) action {
			load := panelFlag(flags)
			pointercal := flags.String("pointercal", "", "import tslib's `FILE`, such as /etc/pointercal")
			libinput := flags.String("libinput", "", "import a `MATRIX` of libinput or X, such as \"-1.2 0 1.1 0 -1.3 1.14\", or a file that holds one")
			onTop := flags.Bool("on-top", false, "the import was made on raiofb's own touchscreen, and not on raw readings")
			timeout := timeFlag(flags, "timeout", time.Minute, "the longest `TIME` to wait for each touch")
			return func(ctx context.Context, c console, _ []string) error {
				importing := given(flags, "pointercal", "libinput")
				switch {
				case given(flags, "pointercal") && given(flags, "libinput"):
					return usagef("give --pointercal or --libinput, not both")
				case given(flags, "pointercal") && *pointercal == "":
					return usagef("--pointercal is empty")
				case given(flags, "libinput") && *libinput == "":
					return usagef("--libinput is empty")
				case *onTop && !importing:
					return usagef("--on-top needs --pointercal or --libinput")
				case *timeout <= 0:
					return usagef("--timeout must be positive")
				}
				cfg, err := load(c.err)
				if err != nil {
					return err
				}
				if err := canCalibrate(cfg); err != nil {
					return err
				}
				var found input.Calibration
				if importing {
					found, err = importCalibration(ctx, c, cfg, *pointercal, *libinput, *onTop)
				} else {
					found, err = calibrateByTouch(ctx, c, cfg, *timeout)
				}
				if err != nil {
					return fmt.Errorf("%w\nThe calibration stays as it was", err)
				}
				return saveCalibration(c, cfg, found)
			}
		},
	}
}

// canCalibrate checks that a result can be saved, before the user is asked for six touches.
func canCalibrate(cfg *config.Config) error {
	if cfg.Touch == nil {
		return fmt.Errorf("%s has no [touch] table", cfg.Path)
	}
	err := outfile.CheckWritable(cfg.CalibrationPath)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w; run this with sudo, or name another place as calibration in [touch]", err)
	}
	return err
}

func calibrateByTouch(ctx context.Context, c console, cfg *config.Config, timeout time.Duration) (_ input.Calibration, err error) {
	loan, err := borrow.Take(ctx, cfg)
	if err != nil {
		return input.Calibration{}, err
	}
	defer func() { err = errors.Join(err, loan.Close()) }()
	return calibrate.Session{Screen: loan, Picture: cfg.Picture, Timeout: timeout, Out: c.out}.Run(ctx)
}

func importCalibration(ctx context.Context, c console, cfg *config.Config, pointercal, libinput string, onTop bool) (found input.Calibration, err error) {
	importer := calibrate.Importer{Picture: cfg.Picture, Out: c.out}
	if onTop {
		current, _, _ := cfg.Calibration() // like the daemon, ignore a saved file that cannot be read
		importer.OnTop = &current
	}
	switch {
	case pointercal != "":
		found, err = importFile(ctx, pointercal, importer.Pointercal)
	case isFileName(libinput):
		found, err = importFile(ctx, libinput, importer.LibinputFile)
	default:
		found, err = importer.Libinput(libinput)
	}
	if err != nil {
		return found, err
	}
	if share := calibrate.Coverage(found, cfg.Panel.Width, cfg.Panel.Height); !onTop && (share < 0.15 || share > 0.97) {
		printParagraph(c.err, "warning: ", fmt.Sprintf("by this calibration the glass takes %.0f%% of the raw readings, where about 60%% is usual. "+
			"If it was made on raiofb's own touchscreen, delete %s and import it with --on-top.", 100*share, cfg.CalibrationPath))
	}
	return found, nil
}

// isFileName reports whether the argument is a path rather than the text of a matrix. A path
// that does not exist is recognised by its form, so that the error names the file.
func isFileName(argument string) bool {
	if _, err := os.Stat(argument); err == nil {
		return true
	}
	return !strings.ContainsAny(argument, " \t\n\u00a0,;=") || pathWithSpaces.MatchString(argument)
}

var pathWithSpaces = regexp.MustCompile(`^\.{0,2}/[^"'=\n]*[^\d\s]$`)

func importFile(ctx context.Context, path string, read func(string, io.Reader) (input.Calibration, error)) (_ input.Calibration, err error) {
	in, err := openInput(ctx, path)
	if errors.As(err, new(usageError)) {
		return input.Calibration{}, usagef("standard input is a terminal; pipe the text into it, or name a file")
	}
	if err != nil {
		return input.Calibration{}, err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	return read(in.name, in)
}

// saveCalibration saves a calibration, and asks the daemon, if one is running, to load it.
func saveCalibration(c console, cfg *config.Config, found input.Calibration) error {
	if err := calibration.Save(cfg.CalibrationPath, found); err != nil {
		return err
	}
	fmt.Fprintf(c.out, "saved %s\n", cfg.CalibrationPath)
	switch err := control.Reload(cfg); {
	case errors.Is(err, control.ErrNoDaemon):
		fmt.Fprintln(c.out, "No daemon runs this panel; the next one will use it.")
	case err != nil:
		return fmt.Errorf("it is saved, but the running daemon did not take it: %w", err)
	default:
		fmt.Fprintln(c.out, "The daemon is using it.")
	}
	return nil
}
