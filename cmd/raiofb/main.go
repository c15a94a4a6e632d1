// Command raiofb makes a RAiO monochrome LCD module a Linux screen, keyboard
// and touchscreen.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// console is where a command writes.
type console struct{ out, err io.Writer }

// action runs a command on its operands, once its flags are parsed.
type action func(ctx context.Context, c console, operands []string) error

type command struct {
	name, summary string
	example       string
	operands      string // their names, for the usage line; one in brackets may be left out
	details       string // printed after the flags in its help
	define        func(*flag.FlagSet) action
	// raw takes the place of define in a command that parses its own arguments
	// and prints its own help. It gets all that follows the command's name.
	raw action
}

func commands() []command {
	return []command{
		runCommand(), checkCommand(), ctlCommand(), demoCommand(),
		wiringCommand(), doctorCommand(), patternCommand(), monitorCommand(), calibrateCommand(),
		playCommand(), renderCommand(), prepareCommand(), consoleCommand(), drmCommand(), versionCommand(),
	}
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// fileLineError starts with FILE:LINE, and so is printed without the command's name.
type fileLineError struct{ error }

func (e fileLineError) Unwrap() error { return e.error }

// statusError ends the program with a status of its own, in place of 1 or 2.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), unix.SIGTERM, unix.SIGINT)
	context.AfterFunc(ctx, stop) // a second signal ends a command that is stuck
	status := dispatch(ctx, console{os.Stdout, os.Stderr}, os.Args[1:])
	stop()
	os.Exit(status)
}

func dispatch(ctx context.Context, c console, args []string) int {
	if len(args) == 0 {
		printOverview(c.err)
		return 2
	}
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, args[0]) {
		if len(args) == 1 {
			printOverview(c.out)
			return 0
		}
		args = []string{args[1], "--help"}
	}
	if args[0] == "--version" {
		args = []string{"version"}
	}
	all := commands()
	i := slices.IndexFunc(all, func(cmd command) bool { return cmd.name == args[0] })
	if i < 0 {
		fmt.Fprintf(c.err, "raiofb: unknown command %q\n\n", args[0])
		printOverview(c.err)
		return 2
	}
	cmd := all[i]
	err := cmd.run(ctx, c, args[1:])
	return cmd.report(c.err, err)
}

func (cmd command) run(ctx context.Context, c console, args []string) error {
	if cmd.raw != nil {
		return cmd.raw(ctx, c, args)
	}
	flags := flag.NewFlagSet(cmd.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := cmd.define(flags)
	operands, err := parseAnywhere(flags, args)
	if errors.Is(err, flag.ErrHelp) {
		cmd.help(c.out, flags)
		return nil
	}
	if err != nil && cmd.operands == "TEXT" {
		return usagef("%w; text that starts with a dash goes after --", err)
	}
	if err != nil {
		return err
	}
	if err := cmd.checkOperands(operands); err != nil {
		return err
	}
	return act(ctx, c, operands)
}

// report prints how a command failed, and returns the exit status.
func (cmd command) report(w io.Writer, err error) int {
	status := 1
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(usageError)):
		fmt.Fprintf(w, "raiofb %s: %v\nExample: %s\nMore: raiofb %[1]s --help\n", cmd.name, err, cmd.example)
		status = 2
	case errors.As(err, new(fileLineError)):
		fmt.Fprintln(w, err)
	default:
		fmt.Fprintf(w, "raiofb %s: %v\n", cmd.name, err)
	}
	if withStatus, ok := errors.AsType[statusError](err); ok {
		return withStatus.status
	}
	return status
}

// flagPattern matches a flag, and not text that only starts with a dash, such as "-5 C".
var flagPattern = regexp.MustCompile(`^--?([A-Za-z][\w-]*)(=|$)`)

// parseAnywhere parses flags that come before or after operands, and returns the operands.
func parseAnywhere(flags *flag.FlagSet, args []string) (operands []string, err error) {
	for len(args) > 0 {
		if args[0] == "--" {
			return append(operands, args[1:]...), nil
		}
		args = insertImpliedValue(flags, args)
		n := flagLength(flags, args)
		if n == 0 {
			operands = append(operands, args[0])
			args = args[1:]
			continue
		}
		if err := flags.Parse(args[:n]); err != nil {
			return nil, usageError{err}
		}
		args = args[n:]
	}
	return operands, nil
}

// flagLength returns how many of the first arguments make up a flag: 0, 1 or 2.
func flagLength(flags *flag.FlagSet, args []string) int {
	m := flagPattern.FindStringSubmatch(args[0])
	if m == nil {
		return 0
	}
	f := flags.Lookup(m[1])
	if f == nil || m[2] == "=" {
		return 1
	}
	if v, ok := f.Value.(interface{ IsBoolFlag() bool }); ok && v.IsBoolFlag() {
		return 1
	}
	return min(2, len(args))
}

func (cmd command) checkOperands(operands []string) error {
	switch names := strings.Fields(cmd.operands); {
	case len(operands) < len(names) && !strings.HasPrefix(names[len(operands)], "["):
		return usagef("%s is missing", names[len(operands)])
	case len(operands) > len(names) && !strings.HasSuffix(cmd.operands, "...]"):
		return usagef("unexpected argument %q", operands[len(names)])
	}
	return nil
}

func printOverview(w io.Writer) {
	fmt.Fprintf(w, "Example: %s\n\nraiofb makes a RAiO LCD module a Linux screen, keyboard and touchscreen.\n\n", demoCommand().example)
	for _, cmd := range commands() {
		fmt.Fprintf(w, "  %-10s %s\n", cmd.name, cmd.summary)
	}
	fmt.Fprintln(w, "\nMore: raiofb COMMAND --help")
}

func (cmd command) help(w io.Writer, flags *flag.FlagSet) {
	fmt.Fprintf(w, "Example: %s\n\n%s: %s.\n\n", cmd.example, strings.TrimSpace("raiofb "+cmd.name+" [FLAGS] "+cmd.operands), cmd.summary)
	flags.VisitAll(func(f *flag.Flag) {
		name, usage := flag.UnquoteUsage(f)
		dashes := "--"[:min(len(f.Name), 2)]
		if f.DefValue != "" && f.DefValue != "0s" && f.DefValue != "0" && f.DefValue != "false" {
			usage += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(w, "  %-20s %s\n", dashes+f.Name+" "+name, usage)
	})
	if cmd.details != "" {
		fmt.Fprintf(w, "\n%s\n", cmd.details)
	}
}
