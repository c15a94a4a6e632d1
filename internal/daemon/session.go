package daemon

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"log/slog"
	"slices"
	"sync"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/mono"
	"raiofb/internal/panel"
	"raiofb/internal/pattern"
)

// firstFramePatience bounds the wait for a source's first frame, which is due at once.
const firstFramePatience = 10 * time.Second

// session is the devices of one config, and their state.
type session struct {
	cfg     *config.Config
	opts    *Options
	log     *slog.Logger
	strict  bool // a failure of the source or the panel ends it
	closers []io.Closer

	source      Source
	path        string // what apps draw in
	sourceError string
	converter   *mono.Converter
	picture     *chips.Bitmap // of the newest frame
	start       *chips.Bitmap // shown in its place until something is drawn, or nil
	unshown     bool          // that frame has not been on the glass
	frames      int
	shown       *shown // nil unless a client has put a picture up

	screen screen
	input  inputs
	sleep  sleep
	repair repair
	meter  meter
	loans  []*loan

	warned   bool // of what the driver cannot do
	ready    bool
	aliveAt  time.Time
	stopping <-chan struct{}
	giveUpAt time.Time    // on an update that outlasts a stop
	pause    func() error // between, bound once so that a frame allocates nothing
}

func newSession(cfg *config.Config, opts *Options) *session {
	s := &session{cfg: cfg, opts: opts, log: opts.Log}
	s.screen = screen{cfg: cfg, contrast: cfg.Contrast.Percent, backlight: cfg.Backlight.Percent}
	s.pause = s.between
	return s
}

func openSession(cfg *config.Config, opts *Options) (*session, error) {
	s := newSession(cfg, opts)
	size, err := s.openFrames()
	if err == nil {
		err = s.openInput(size)
	}
	if err == nil {
		err = s.openPanel()
	}
	if err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

// openFrames takes the first frame, and returns its size.
func (s *session) openFrames() (image.Point, error) {
	if s.opts.OpenSource != nil {
		s.source = s.opts.OpenSource()
	} else {
		source, path, err := openSource(s.cfg, s.log)
		if err != nil {
			return image.Point{}, err
		}
		s.source, s.path, s.closers = source, path, append(s.closers, source)
	}
	ctx, cancel := context.WithTimeout(context.Background(), firstFramePatience)
	defer cancel()
	frame, err := s.source.Next(ctx)
	if err == nil {
		s.converter = mono.New(pictureOptions(s.cfg, s.source))
		err = s.take(frame)
	}
	if err != nil {
		return image.Point{}, fmt.Errorf("take the first frame: %w", err)
	}
	if s.cfg.StartPicture && s.path != "" && undrawn(s.source, frame) {
		s.start = pattern.Start(s.cfg.Picture, s.cfg.Panel.Chip.Name, s.path)
	}
	return image.Pt(frame.Width, frame.Height), nil
}

func (s *session) openPanel() (err error) {
	var p *panel.Panel
	if s.opts.OpenPanel != nil {
		p, err = s.opts.OpenPanel(s.cfg)
	} else if p, err = panel.Open(s.cfg.Name, s.cfg.Panel, s.cfg.Bus, s.opts.Tap); err == nil && p.Emulator != nil {
		s.closers = append(s.closers, keepTime(p.Emulator, s.cfg.HasInput()))
	}
	if err != nil {
		return err
	}
	s.screen.panel, s.closers = p, append(s.closers, p)
	if s.cfg.HasInput() {
		s.input.interrupts = p.Interrupts
	}
	return nil
}

type closerFunc func() error

func (f closerFunc) Close() error { return f() }

// keepTime moves an emulator's clock along with the real one, so that its keys
// are debounced and its effects run while the bus is at rest.
func keepTime(module *emu.Panel, input bool) io.Closer {
	step := 100 * time.Millisecond
	if input {
		step = 4 * time.Millisecond
	}
	stop := make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		ticker := time.NewTicker(step)
		defer ticker.Stop()
		for {
			select {
			case <-stop:
				return
			case <-ticker.C:
				module.Wait(step)
			}
		}
	})
	return closerFunc(func() error {
		close(stop)
		wg.Wait()
		return nil
	})
}

// close leaves the panel as the config asks, and closes the rest, last first.
func (s *session) close() error {
	var err error
	if s.screen.up && s.cfg.OnStop != config.StopKeep {
		if err = s.screen.darken(); err == nil && s.cfg.OnStop == config.StopSleep {
			err = s.screen.halt()
		}
		if errors.Is(err, chips.ErrAbsent) { // it went first, and needs nothing more
			err = nil
		}
		err = errors.Join(err, s.screen.record())
	}
	s.endLoans()
	for _, c := range slices.Backward(s.closers) {
		err = errors.Join(err, c.Close())
	}
	s.screen.up, s.closers = false, nil
	return err
}
