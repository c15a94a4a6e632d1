package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"raiofb/internal/config"
	"raiofb/internal/control"
)

const ctlExample = `raiofb ctl message "Back in 5 minutes"`

func ctlCommand() command {
	return command{name: "ctl", summary: "talk to a running daemon", example: ctlExample, raw: ctl}
}

// ask makes one request of the daemon that the command line names.
type ask func(control.Request) (control.Reply, error)

// change makes a request that has no result, and passes any warning on.
func (ask ask) change(c console, r control.Request) error {
	reply, err := ask(r)
	if reply.Warning != "" {
		paragraph(c.err, "warning: ", reply.Warning)
	}
	return err
}

// ctlVerb is a command whose flags follow those that choose the daemon.
func ctlVerb(name, operands, example, summary string, define func(*flag.FlagSet, ask) action) command {
	return command{
		name: "ctl " + name, operands: operands, summary: summary, example: strings.TrimSpace("raiofb ctl " + name + " " + example),
		define: func(flags *flag.FlagSet) action { return define(flags, daemonFlags(flags)) },
	}
}

// plainVerb has no flags of its own, and no result.
func plainVerb(name, operands, example, summary string, request func(operands []string) (control.Request, error)) command {
	return ctlVerb(name, operands, example, summary, func(_ *flag.FlagSet, ask ask) action {
		return func(_ context.Context, c console, operands []string) error {
			r, err := request(operands)
			if err != nil {
				return err
			}
			return ask.change(c, r)
		}
	})
}

func ctlVerbs() []command {
	bare := func(op string) func([]string) (control.Request, error) {
		return func([]string) (control.Request, error) { return control.Request{Op: op}, nil }
	}
	return []command{
		ctlVerb("status", "", "--json", "show the state of the panel", defineStatus),
		ctlVerb("snapshot", "FILE", "panel.png", "save the picture: PNG, or PBM if the name ends in .pbm", defineSnapshot),
		ctlVerb("message", "TEXT", `--align center --for 5s "Back soon"`, "show text in the chip's own font, over the app", defineMessage),
		showVerb(),
		plainVerb("clear", "", "", "remove the message and the picture", bare(control.OpMessage)),
		ctlVerb("effects", "", "--scroll left", "set the chip's effects; with no flag, end them", defineEffects),
		plainVerb("contrast", "PERCENT", "60", "set the contrast", levelRequest(control.OpContrast)),
		plainVerb("backlight", "PERCENT", "off", "set the backlight; on and off work too", levelRequest(control.OpBacklight)),
		plainVerb("sleep", "", "", "put the panel to sleep", bare(control.OpSleep)),
		plainVerb("wake", "", "", "wake the panel", bare(control.OpWake)),
		plainVerb("icon", "COLUMN STATE", "12 on", "switch an icon of the icon row on or off", switchRequest(control.OpIcon)),
		plainVerb("pin", "PIN STATE", "io3 high", "set an output pin of the chip high or low", switchRequest(control.OpPin)),
		registerVerb(),
		plainVerb("reset", "", "", "start the chip again, and bring back all that it showed", bare(control.OpReset)),
		plainVerb("reload", "", "", "read the config and the calibration again", bare(control.OpReload)),
	}
}

func ctl(ctx context.Context, c console, args []string) error {
	// The flags that choose the daemon may also come before the verb.
	flags := flag.NewFlagSet("ctl", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	daemonFlags(flags)
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) || flags.Arg(0) == "help" {
		ctlHelp(c.out, flags)
		return nil
	} else if err != nil {
		return usageError{err}
	}
	var names []string
	for _, verb := range ctlVerbs() {
		name := strings.TrimPrefix(verb.name, "ctl ")
		if name == flags.Arg(0) {
			return verb.run(ctx, c, slices.Concat(args[:len(args)-flags.NArg()], flags.Args()[1:]))
		}
		names = append(names, name)
	}
	if flags.NArg() == 0 {
		return usagef("say what to do: %s", strings.Join(names, ", "))
	}
	return usagef("cannot %q; it can %s", flags.Arg(0), strings.Join(names, ", "))
}

func ctlHelp(w io.Writer, flags *flag.FlagSet) {
	var verbs strings.Builder
	for _, verb := range ctlVerbs() {
		fmt.Fprintf(&verbs, "  %-24s %s\n", strings.TrimPrefix(verb.name, "ctl ")+" "+verb.operands, verb.summary)
	}
	cmd := ctlCommand()
	cmd.operands = "VERB"
	cmd.details = verbs.String() + "\nMore: raiofb ctl VERB --help"
	cmd.help(w, flags)
}

// daemonFlags defines the flags that choose among daemons.
func daemonFlags(flags *flag.FlagSet) ask {
	name := flags.String("panel", "", "the panel's `NAME`, if several are running")
	configPath := flags.String("config", "", "or its config `FILE`")
	socket := flags.String("socket", "", "or its socket's `PATH`")
	dial := func() (*control.Client, error) {
		switch {
		case len(slices.DeleteFunc([]string{*name, *configPath, *socket}, func(s string) bool { return s == "" })) > 1:
			return nil, usagef("give only one of --panel, --config and --socket")
		case *socket != "":
			return control.Dial(*socket)
		case *name != "":
			return control.Dial(control.Paths(*name)...)
		case *configPath == "":
			return dialOnly(control.Paths("*"))
		}
		cfg, err := config.Load(*configPath)
		if err != nil {
			return nil, placedError{err}
		}
		return control.DialConfig(cfg)
	}
	return func(r control.Request) (control.Reply, error) {
		client, err := dial()
		if err != nil {
			return control.Reply{}, err
		}
		reply, err := client.Do(r)
		return reply, errors.Join(err, client.Close())
	}
}

// dialOnly connects to the one daemon whose socket matches a pattern.
func dialOnly(patterns []string) (*control.Client, error) {
	live := liveSockets(patterns)
	var names []string
	for _, path := range live {
		names = append(names, filepath.Base(filepath.Dir(path)))
	}
	switch len(live) {
	case 0:
		return nil, fmt.Errorf("%w; start one, or give --config if it has a socket of its own", control.ErrNoDaemon)
	case 1:
		return control.Dial(live[0])
	}
	return nil, usagef("several panels are running (%s); choose one with --panel", strings.Join(names, ", "))
}

func defineSnapshot(_ *flag.FlagSet, ask ask) action {
	return func(_ context.Context, _ console, operands []string) error {
		reply, err := ask(control.Request{Op: control.OpSnapshot})
		if err != nil {
			return err
		}
		return saveBitmap(operands[0], reply.Picture)
	}
}

// parseState reads on or off, in the words that people use for them.
func parseState(text string) (on, ok bool) {
	text = strings.ToLower(text)
	on = slices.Contains([]string{"on", "high", "1", "true"}, text)
	return on, on || slices.Contains([]string{"off", "low", "0", "false"}, text)
}

func levelRequest(op string) func([]string) (control.Request, error) {
	return func(operands []string) (control.Request, error) {
		text := operands[0]
		if word, ok := map[string]string{"on": "100", "off": "0"}[strings.ToLower(text)]; ok && op == control.OpBacklight {
			text = word
		}
		level, err := config.ParsePercent(text)
		if err != nil {
			return control.Request{}, usageError{err}
		}
		return control.Request{Op: op, Level: level}, nil
	}
}

func switchRequest(op string) func([]string) (control.Request, error) {
	return func(operands []string) (control.Request, error) {
		index, err := strconv.Atoi(strings.TrimPrefix(strings.ToLower(operands[0]), "io"))
		if err != nil {
			return control.Request{}, usagef("%q is not the number of an icon or a pin", operands[0])
		}
		on, ok := parseState(operands[1])
		if !ok {
			return control.Request{}, usagef("%q is not one of on, off, high, low", operands[1])
		}
		return control.Request{Op: op, Index: index, On: on}, nil
	}
}
