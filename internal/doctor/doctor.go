// Package doctor checks the machine and the bus for one panel, and says how to
// fix what it finds. docs/commands.md says what the bus test can tell.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/panel"
)

// Level is how a check came out.
type Level string

// The levels.
const (
	OK   Level = "ok"
	Warn Level = "warn"
	Fail Level = "FAIL"
	Skip Level = "skip"
)

// Finding is the result of one check.
type Finding struct {
	Level         Level
	Subject, Text string
	Fix           string // empty if there is nothing to do
}

// Examine yields the findings about the machine first, and then runs the bus test and yields
// its findings.
func (m Machine) Examine(ctx context.Context, cfg *config.Config) iter.Seq[Finding] {
	return func(yield func(Finding) bool) {
		daemon := m.Daemon(cfg)
		wires, inUse := m.wires(cfg)
		console := m.console(cfg, len(daemon) > 0 && daemon[0].Level == OK)
		for _, f := range slices.Concat(daemon, m.framebuffer(cfg), console, m.input(cfg), wires) {
			if !yield(f) {
				return
			}
		}
		for _, f := range testBus(ctx, cfg, inUse || len(daemon) > 0, slices.ContainsFunc(wires, failed)) {
			if !yield(f) {
				return
			}
		}
	}
}

func failed(f Finding) bool { return f.Level == Fail }

func testBus(ctx context.Context, cfg *config.Config, inUse, unreachable bool) []Finding {
	switch {
	case !cfg.Bus.Reads:
		return []Finding{writeOnly()}
	case inUse:
		return []Finding{{Skip, "bus", "not tested: a daemon has the panel, and the test would reset it",
			fmt.Sprintf("stop it first, as with systemctl stop raiofb@%s", cfg.Name)}}
	case unreachable:
		return []Finding{{Skip, "bus", "not tested, for the reasons above", ""}}
	}
	// A daemon that has started meanwhile makes this fail before any pin moves.
	link, err := panel.Claim(cfg.Name+" doctor", cfg.Panel, cfg.Bus)
	if err != nil {
		return []Finding{{Fail, "bus", "not tested: " + err.Error(), ""}}
	}
	findings := Bus(ctx, link, cfg.Panel, cfg.Bus)
	if err := link.Close(); err != nil {
		findings = append(findings, Finding{Fail, "bus", err.Error(), ""})
	}
	return findings
}

// askDaemon reports the state of the daemon that runs cfg. It returns nil if there is none.
func askDaemon(cfg *config.Config) []Finding {
	client, err := control.DialConfig(cfg)
	if errors.Is(err, control.ErrNoDaemon) {
		return nil
	}
	var reply control.Reply
	if err == nil {
		reply, err = client.Do(control.Request{Op: control.OpStatus})
		err = errors.Join(err, client.Close())
	}
	switch {
	case err != nil:
		return []Finding{{Warn, "daemon", "cannot ask it: " + err.Error(), ""}}
	case reply.Status.Panel == control.PanelMissing:
		return []Finding{{Fail, "daemon", "it runs, but the panel does not answer it", "stop it and run this again, for a test of the bus"}}
	case reply.Status.SourceError != "":
		return []Finding{{Fail, "daemon", "it runs, but gets no frames: " + reply.Status.SourceError, noFramesFix}}
	}
	return []Finding{{OK, "daemon", fmt.Sprintf("it runs this panel, as process %d", reply.Status.PID), ""}}
}
