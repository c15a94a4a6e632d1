package daemon

import (
	"errors"
	"log/slog"
	"time"

	"raiofb/internal/config"
)

// session is all the state that the goroutine in Run owns.
type session struct {
	cfg  *config.Config
	opts *Options
	log  *slog.Logger

	// These are opened from the config. A reload replaces only those that it changes.
	frames  *frames
	fetcher *fetcher // fetches frames while the session runs
	devices devices
	panel   *openedPanel

	state    state
	sleep    sleepPolicy
	timers   timers
	pending  pending
	settings settings
	input    inputs
	repair   repair
	loans    []*loan

	meter       meter
	framesShown int
	warned      bool // the driver's warning has been logged
	ready       bool

	stopping     <-chan struct{}
	stopDeadline time.Time    // after a stop, when an unfinished update is abandoned
	pause        func() error // runUrgent, bound once so that a frame allocates nothing
}

// pending marks the work that the next runPending must do.
type pending struct {
	draw      bool // the picture is to be sent
	layer     bool // a mixed picture, if there is one, is to be sent
	contrast  bool
	backlight bool
	frame     bool // the newest frame has not been counted as shown
	snapshot  bool // the glass has changed since it was saved
}

func newSession(cfg *config.Config, opts *Options) *session {
	s := &session{cfg: cfg, opts: opts, log: opts.Log}
	s.settings = settings{contrast: cfg.Contrast.Percent, backlight: cfg.Backlight.Percent, brightness: noBrightness}
	s.pause = s.runUrgent
	return s
}

// open opens the source and the input devices, and only then the pins. After an error, the
// caller must close the session.
func (s *session) open() (err error) {
	s.frames, err = openFrames(s.cfg, s.opts)
	if err != nil {
		return err
	}
	s.newPicture()
	s.devices, err = s.openDevices(s.cfg, s.frames.size)
	if err != nil {
		return err
	}
	s.configureInput()
	p, err := openPanel(s.cfg, s.opts)
	if err != nil {
		return err
	}
	return s.attach(p)
}

// close leaves the panel as the config asks, and closes everything in reverse order.
func (s *session) close() error {
	err := s.detach()
	s.endLoans(func(*loan) bool { return true })
	err = errors.Join(err, s.devices.closeExcept(devices{}), s.frames.close())
	s.devices = devices{}
	return err
}
