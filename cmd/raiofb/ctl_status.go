package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"strings"

	"raiofb/chips"
	"raiofb/internal/control"
)

func defineStatus(flags *flag.FlagSet, request requestFunc) action {
	asJSON := flags.Bool("json", false, "print JSON")
	return func(_ context.Context, c console, _ []string) error {
		reply, err := request(control.Request{Op: control.OpStatus})
		if err != nil {
			return err
		}
		if !*asJSON {
			printStatus(c.out, reply.Status)
			return nil
		}
		out := json.NewEncoder(c.out)
		out.SetIndent("", "  ")
		return out.Encode(reply.Status)
	}
}

func printStatus(w io.Writer, s *control.Status) {
	line := func(shown bool, name, format string, args ...any) {
		if shown {
			fmt.Fprintf(w, "%-12s %s\n", name+":", fmt.Sprintf(format, args...))
		}
	}
	line(s.Config != "", "name", "%s (process %d, %s)", s.Name, s.PID, s.Config)
	line(s.Config == "", "name", "%s (process %d)", s.Name, s.PID)
	line(true, "chip", "%s, %dx%d, on the %s bus through %s", s.Chip, s.Width, s.Height, s.Bus, s.Access)
	line(s.Panel == control.PanelOK, "panel", "ok")
	line(s.Panel == control.PanelUnchecked, "panel", "unchecked: the wiring is write-only")
	line(s.Panel == control.PanelMissing, "panel", "missing: %s", s.PanelError)
	line(s.Framebuffer != "", "framebuffer", "%s", s.Framebuffer)
	line(s.SourceError != "", "no frames", "%s", s.SourceError)
	line(s.Warning != "", "warning", "%s", s.Warning)
	line(s.Sleep == "", "state", "awake")
	line(s.Sleep != "", "state", "asleep (%s)", s.Sleep)
	line(s.Input != "", "input", "%s", s.Input)
	line(len(s.Stuck) != 0, "stuck", "%s", strings.Join(s.Stuck, ", "))
	line(s.Console != nil, "console", "%s", s.Console)
	if s.Contrast != nil {
		line(true, "contrast", "%d%%", *s.Contrast)
	}
	if s.Backlight != nil {
		line(true, "backlight", "%d%%", *s.Backlight)
	}
	line(s.Message != "", "message", "%q", s.Message)
	if p := s.Picture; p != nil {
		line(p.Mix == "", "picture", "%q", p.Name)
		line(p.Mix != "", "picture", "%q, mixed by %s", p.Name, p.Mix)
	}
	line(describeEffects(s.Effects) != "", "effects", "%s", describeEffects(s.Effects))
	line(len(s.Icons) != 0, "icons on", "%v", s.Icons)
	line(len(s.PinsHigh) != 0, "pins high", "%v", s.PinsHigh)
	line(s.Viewer != "", "viewer", "%s", s.Viewer)
	line(true, "frames", "%d", s.Frames)
	line(true, "recoveries", "%d", s.Recoveries)
}

func describeEffects(e chips.Effects) string {
	var parts []string
	if e.Invert {
		parts = append(parts, "invert")
	}
	if e.Blink {
		parts = append(parts, "blink")
	}
	if e.Scroll != "" {
		parts = append(parts, "scroll "+string(e.Scroll))
	}
	return strings.Join(parts, ", ")
}
