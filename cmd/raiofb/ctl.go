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

// requestFunc sends one request to the daemon that the command line names.
type requestFunc func(control.Request) (control.Reply, error)

// send sends a request that has no result, and prints any warning in the reply.
func (request requestFunc) send(c console, r control.Request) error {
	reply, err := request(r)
	if reply.Warning != "" {
		printParagraph(c.err, "warning: ", reply.Warning)
	}
	return err
}

// ctlVerb returns a verb of ctl. The verb has the flags that choose the daemon, and those that
// define adds.
func ctlVerb(name, operands, example, summary string, define func(*flag.FlagSet, requestFunc) action) command {
	return command{
		name: "ctl " + name, operands: operands, summary: summary, example: strings.TrimSpace("raiofb ctl " + name + " " + example),
		define: func(flags *flag.FlagSet) action { return define(flags, daemonFlags(flags)) },
	}
}

// simpleVerb returns a verb that has no flags of its own and prints no result.
func simpleVerb(name, operands, example, summary string, makeRequest func(operands []string) (control.Request, error)) command {
	return ctlVerb(name, operands, example, summary, func(_ *flag.FlagSet, request requestFunc) action {
		return func(_ context.Context, c console, operands []string) error {
			r, err := makeRequest(operands)
			if err != nil {
				return err
			}
			return request.send(c, r)
		}
	})
}

func ctlVerbs() []command {
	noOperands := func(op string) func([]string) (control.Request, error) {
		return func([]string) (control.Request, error) { return control.Request{Op: op}, nil }
	}
	return []command{
		ctlVerb("status", "", "--json", "show the state of the panel", defineStatus),
		ctlVerb("snapshot", "FILE", "panel.png", "save the picture: PNG, or PBM if the name ends in .pbm", defineSnapshot),
		ctlVerb("message", "TEXT", `--align center --for 5s "Back soon"`, "show text in the chip's own font, over the app", defineMessage),
		showVerb(),
		simpleVerb("clear", "", "", "remove the message and the picture", noOperands(control.OpMessage)),
		ctlVerb("effects", "", "--scroll left", "set the chip's effects; with no flag, end them", defineEffects),
		simpleVerb("contrast", "PERCENT", "60", "set the contrast", levelRequest(control.OpContrast)),
		simpleVerb("backlight", "PERCENT", "off", "set the backlight; on and off work too", levelRequest(control.OpBacklight)),
		simpleVerb("sleep", "", "", "put the panel to sleep", noOperands(control.OpSleep)),
		simpleVerb("wake", "", "", "wake the panel", noOperands(control.OpWake)),
		simpleVerb("icon", "COLUMN STATE", "12 on", "switch an icon of the icon row on or off", switchRequest(control.OpIcon)),
		simpleVerb("pin", "PIN STATE", "io3 high", "set an output pin of the chip high or low", switchRequest(control.OpPin)),
		registerVerb(),
		simpleVerb("reset", "", "", "start the chip again, and bring back all that it showed", noOperands(control.OpReset)),
		simpleVerb("reload", "", "", "read the config and the calibration again", noOperands(control.OpReload)),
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
func daemonFlags(flags *flag.FlagSet) requestFunc {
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
			return dialOnlyDaemon(control.Paths("*"))
		}
		cfg, err := config.Load(*configPath)
		if err != nil {
			return nil, fileLineError{err}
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

// dialOnlyDaemon connects to the one daemon whose socket matches a pattern.
func dialOnlyDaemon(patterns []string) (*control.Client, error) {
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

func defineSnapshot(_ *flag.FlagSet, request requestFunc) action {
	return func(_ context.Context, _ console, operands []string) error {
		reply, err := request(control.Request{Op: control.OpSnapshot})
		if err != nil {
			return err
		}
		return saveBitmap(operands[0], reply.Picture)
	}
}

// parseState reads on or off, or a synonym such as high or 0.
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
