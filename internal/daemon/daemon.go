// Package daemon keeps the glass up to date with a source of frames, passes key and touch
// events to apps, and repairs the panel.
//
// One goroutine, the one in Run, owns the bus and all of a session's state. Other goroutines
// send it requests. Its event loop is in loop.go, and the panel's states and their transitions
// are in state.go.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/panel"
)

// Options holds the dependencies and callbacks that the caller gives a daemon. The zero value
// of each field is what `raiofb run` needs.
type Options struct {
	Log *slog.Logger
	// OpenSource, Devices and OpenPanel replace the config's source, uinput and panel.Open.
	// Whoever sets OpenPanel must advance an emulator's clock.
	OpenSource func() Source
	Devices    Devices
	OpenPanel  func(*config.Config) (*panel.Device, error)
	Tap        panel.Tap
	NoSocket   bool
	// Configure sets up what lives outside the daemon, before a config is opened or
	// reloaded. An error refuses the config; undo is called if a reload fails later.
	Configure func(*Daemon, *config.Config) (undo func(), err error)

	// The callbacks below run in the goroutine that owns the bus, and must not block.

	// Ready is called once the first frame is on the glass, or the panel has been
	// found missing.
	Ready func()
	// Missing is called when the first init has ended, and whenever the panel goes missing or
	// comes back.
	Missing func(missing bool)
	// Shown is called when frame n, counted from 1, is on the glass.
	Shown func(n int) error
	// Alive is called every AliveEvery.
	Alive      func()
	AliveEvery time.Duration
}

// Daemon is an open panel with the source, input devices and socket of its config.
type Daemon struct {
	opts     Options
	path     string // of the config
	server   *control.Server
	requests chan request
	stopped  chan struct{} // closed when no request will be served any more
	module   atomic.Pointer[emu.Panel]
	viewer   atomic.Pointer[string]
	reloads  sync.Mutex // allows one reload at a time

	session *session
}

// Open claims the panel's name, opens the source and the input devices, and only then the
// pins. If the machine lacks something, Open therefore fails before it has touched the bus.
func Open(cfg *config.Config, opts Options) (*Daemon, error) {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	d := &Daemon{opts: opts, path: cfg.Path, requests: make(chan request), stopped: make(chan struct{})}
	d.session = newSession(cfg, &d.opts)
	err := d.listen(cfg)
	if err == nil {
		_, err = d.configure(cfg)
	}
	if err == nil {
		err = d.session.open()
	}
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	d.publishEmulator()
	return d, nil
}

// listen creates the control socket. A failure is only logged, unless the config sets a socket
// or a group, or another daemon may be running the same config.
func (d *Daemon) listen(cfg *config.Config) (err error) {
	if d.opts.NoSocket {
		return nil
	}
	d.server, err = control.Serve(cfg, d)
	running, inUse := errors.AsType[*control.InUseError](err)
	required := cfg.Control.Socket != "" || cfg.Control.Group != ""
	if err == nil || required || inUse && (running.Config == "" || control.SameFile(running.Config, cfg.Path)) {
		return err
	}
	d.opts.Log.Warn("no control socket; set socket in [control] to use raiofb ctl", "cause", err)
	return nil
}

func (d *Daemon) configure(cfg *config.Config) (undo func(), err error) {
	if d.opts.Configure == nil {
		return func() {}, nil
	}
	return d.opts.Configure(d, cfg)
}

func (d *Daemon) publishEmulator() {
	if p := d.session.panel; p != nil {
		d.module.Store(p.Emulator)
	}
}

// Emulator returns the emulated module, or nil for a real one. A reload can change it.
func (d *Daemon) Emulator() *emu.Panel { return d.module.Load() }

// SetViewer sets the viewer's address, which the status reports.
func (d *Daemon) SetViewer(address string) { d.viewer.Store(&address) }

// Frames returns how many frames have been shown. Call it after Run.
func (d *Daemon) Frames() int { return d.session.framesShown }

// Run initialises the chip and serves until ctx ends or the source has no more frames. It then
// releases every key and touch, and leaves the picture as it is. Call it once.
func (d *Daemon) Run(ctx context.Context) error {
	defer close(d.stopped)
	return d.session.run(ctx, d.requests)
}

// Close leaves the panel as the config asks, and closes what Open opened.
func (d *Daemon) Close() error {
	err := d.session.close()
	if d.server != nil {
		err = errors.Join(err, d.server.Close())
		d.server = nil
	}
	return err
}
