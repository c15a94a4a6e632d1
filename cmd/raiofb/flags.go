package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/bytesize"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/textfile"
)

// configFlag defines --config, and returns a function that loads the file.
func configFlag(flags *flag.FlagSet) func() (*config.Config, error) {
	path := flags.String("config", "", "the panel's config `FILE`")
	return func() (*config.Config, error) {
		if *path == "" {
			return nil, usagef("--config is missing")
		}
		cfg, err := config.Load(*path)
		if err != nil && !errors.As(err, new(*fs.PathError)) {
			err = fileLineError{err}
		}
		return cfg, err
	}
}

// moduleFlags defines the flags that describe an emulated module, and returns a function that
// checks them and builds the panel. A flag with an empty default is required.
func moduleFlags(flags *flag.FlagSet, defaultChip, defaultSize string) func() (chips.Panel, error) {
	chip := flags.String("chip", defaultChip, "the `CHIP`: "+strings.Join(chips.Names(), ", "))
	size := flags.String("size", defaultSize, "the glass in dots, `WxH`")
	clock := flags.String("clock", "", "the crystal's `FREQUENCY`, such as 8MHz (default: one usual for the chip)")
	bus := flags.String("bus", string(gpio.Bus8080), "the `BUS`: 8080, 6800, 3-wire, 4-wire-a, 4-wire-b or i2c")
	bits := flags.Int("bits", 0, "the `WIDTH` of a parallel bus, 4 or 8 (default 8)")
	gray := flags.Bool("gray", false, "four gray levels, on the RA8806, RA8803 and RA8822")
	var memory sizeFlag
	flags.Var(&memory, "memory", "the `SIZE` of an RA8835A's display memory (default 32KB; for play, as in a config)")
	return func() (p chips.Panel, err error) {
		if *chip == "" || *size == "" {
			return p, usagef("--chip and --size are needed")
		}
		p.Chip, err = chips.Lookup(*chip)
		if err != nil {
			return p, usagef("--chip: %w", err)
		}
		glass, err := config.ParseSize(*size)
		if err != nil {
			return p, usagef("--size: %w", err)
		}
		p.Width, p.Height = glass.X, driver.Rows(p.Chip, glass.Y)
		if *clock != "" {
			p.Clock, err = config.ParseClock(*clock)
			if err != nil {
				return p, usagef("--clock: %w", err)
			}
		}
		p.Bus = gpio.Protocol(strings.ToLower(*bus))
		p.BusBits = *bits
		p.Gray = *gray
		p.Memory = int(min(memory, 1<<30))
		switch {
		case !slices.Contains(p.Chip.Buses, p.Bus):
			return p, usagef("--bus: the %s has %v, not %q", p.Chip.Name, p.Chip.Buses, *bus)
		case *bits != 0 && (!p.Bus.Parallel() || *bits != 4 && *bits != 8):
			return p, usagef("--bits is 4 or 8, and for a parallel bus")
		case memory != 0 && !p.Chip.ExternalMemory:
			return p, usagef("--memory: the %s has its display memory built in", p.Chip.Name)
		}
		p, err = driver.Emulated(p)
		if err != nil {
			return p, usageError{err}
		}
		return p, nil
	}
}

// moduleOrConfigFlags is moduleFlags plus --config, for a module that those flags cannot
// describe. Without --config, the wiring is write-only and has the default pace.
func moduleOrConfigFlags(flags *flag.FlagSet) func() (chips.Panel, config.Bus, error) {
	module := moduleFlags(flags, "", "")
	var moduleFlagNames []string
	flags.VisitAll(func(f *flag.Flag) { moduleFlagNames = append(moduleFlagNames, f.Name) })
	load := configFlag(flags)
	flags.Lookup("config").Usage = "take the module, its bus and [assume] from a config `FILE`, in place of the flags that describe it"
	return func() (chips.Panel, config.Bus, error) {
		if !given(flags, "config") {
			spec, err := module()
			return spec, config.EmulatedBus(spec, false), err
		}
		if given(flags, moduleFlagNames...) {
			return chips.Panel{}, config.Bus{}, usagef("--config describes the module, so leave out --chip, --size and the like")
		}
		cfg, err := load()
		if err != nil {
			return chips.Panel{}, config.Bus{}, err
		}
		return cfg.Panel, emulatedWiring(cfg.Panel, cfg.Bus), nil
	}
}

// timeValue is a flag.Value for a duration. A bare number is seconds, unless needsUnit is set.
type timeValue struct {
	*time.Duration
	needsUnit bool
}

// Set implements flag.Value.
func (v timeValue) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil && !v.needsUnit {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil {
		return errors.New("give a time with its unit, such as 500ms, 2s or 5m")
	}
	*v.Duration = d
	return nil
}

// timeFlag defines a flag that takes a time, or a number of seconds.
func timeFlag(flags *flag.FlagSet, name string, value time.Duration, usage string) *time.Duration {
	flags.Var(timeValue{Duration: &value}, name, usage)
	return &value
}

// optionalValue is a flag.Value that takes the implied value when the flag has no argument.
type optionalValue struct {
	flag.Value
	implied string
}

// makeValueOptional lets a flag be given without its argument, which then is implied.
func makeValueOptional(f *flag.Flag, implied string) {
	f.Value = optionalValue{f.Value, implied}
	f.Usage += " (default " + implied + ")"
}

var onlyLetters = regexp.MustCompile(`^[A-Za-z]+$`)

// insertImpliedValue inserts the implied value after args[0], if that is a flag whose optional
// argument was left out. The next argument counts as the flag's value only if it is all
// letters; otherwise it is taken for a file name.
func insertImpliedValue(flags *flag.FlagSet, args []string) []string {
	f := flags.Lookup(strings.TrimLeft(args[0], "-"))
	if f == nil || !flagPattern.MatchString(args[0]) {
		return args
	}
	value, optional := f.Value.(optionalValue)
	if !optional || len(args) > 1 && onlyLetters.MatchString(args[1]) {
		return args
	}
	return slices.Concat(args[:1], []string{value.implied}, args[1:])
}

// given reports whether any of the named flags is on the command line.
func given(flags *flag.FlagSet, names ...string) (found bool) {
	flags.Visit(func(f *flag.Flag) { found = found || slices.Contains(names, f.Name) })
	return found
}

// refuseSameFile returns a usage error if writing out would overwrite the input file.
func refuseSameFile(in, flagName, out string) error {
	a, errIn := os.Stat(in)
	b, errOut := os.Stat(out)
	if errIn == nil && errOut == nil && a.Mode().IsRegular() && os.SameFile(a, b) {
		return usagef("%s would overwrite the input, %s", flagName, in)
	}
	return nil
}

// withOptionalTimeout returns a context that also ends after d, unless that is 0.
func withOptionalTimeout(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	if d == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, d)
}

// sizeFlag is a flag.Value for a number of bytes.
type sizeFlag int64

func (s sizeFlag) String() string { return bytesize.Format(int64(s)) }

func (s *sizeFlag) Set(text string) error {
	n, ok := bytesize.Parse(text)
	if !ok {
		return fmt.Errorf("%q is not a size such as 64KB or 10MB", textfile.Excerpt(text))
	}
	*s = sizeFlag(n)
	return nil
}
