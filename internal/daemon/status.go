package daemon

import (
	"os"
	"path/filepath"
	"slices"
	"time"

	"raiofb/internal/control"
)

func (s *session) status(viewer *string) *control.Status {
	cfg := s.cfg
	set := &s.settings
	st := &control.Status{
		Name: cfg.Name, Config: cfg.Path, PID: os.Getpid(), Chip: cfg.Panel.Chip.Name, Width: cfg.Panel.Width, Height: cfg.Panel.Height,
		Bus: string(cfg.Panel.Bus), Access: s.panel.Access, Reads: cfg.Bus.Reads, Framebuffer: s.frames.path,
		Panel: control.PanelUnchecked, SourceError: s.frames.errText, Sleep: s.sleep.reason,
		Effects: set.effects, Icons: slices.Clone(set.icons), PinsHigh: slices.Clone(set.pins),
		Frames: s.framesShown, Recoveries: s.repair.recoveries,
	}
	if path, err := filepath.Abs(cfg.Path); err == nil && cfg.Path != "" {
		st.Config = path
	}
	if viewer != nil {
		st.Viewer = *viewer
	}
	if s.repair.failure != nil {
		st.Panel = control.PanelMissing
		st.PanelError = s.repair.failure.Error()
	} else if cfg.Bus.Reads {
		st.Panel = control.PanelOK
	}
	if err := s.panel.Warning(); err != nil {
		st.Warning = err.Error()
	}
	if cfg.HasInput() {
		st.Input = "interrupt"
		if s.input.polling() {
			st.Input = "polled"
		}
	}
	if cfg.Contrast.Present {
		st.Contrast = new(set.contrast)
	}
	if cfg.Backlight.Present {
		st.Backlight = new(set.backlight)
	}
	if s.state.initialised() {
		st.Stuck = s.stuck()
	}
	// A sleeping panel removes an expired message or picture only when it wakes, so the timers
	// are checked here.
	now := time.Now()
	if set.message != nil && !due(s.timers.message, now) {
		st.Message = set.message.Text
	}
	if set.shown != nil && !due(s.timers.picture, now) {
		st.Picture = new(set.shown.Shown)
	}
	return st
}
