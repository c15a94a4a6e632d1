// Package daemontest runs the real daemon on an emulated panel in virtual time,
// with an app and input devices that a test controls.
package daemontest

import (
	"context"
	"errors"
	"image"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/panel"
)

// Setup describes a rig.
type Setup struct {
	Config string // TOML, with type = "emulator"
	Seed   uint64 // of the emulator's noise and faults
	// PinCost is how long each change of the lines takes.
	PinCost time.Duration
	// Module, if not nil, makes the module differ from what the config describes.
	Module func(*emu.Config)
	// Before, if not nil, is called before the daemon starts.
	Before func(*Rig)
	// Wrap, if not nil, stands between the daemon and the driver.
	Wrap    func(chips.Display) chips.Display
	Options daemon.Options // the rig fills in the log, the source, the devices and the panel
}

// Rig is a running daemon and all that surrounds it.
type Rig struct {
	*testing.T
	Config *config.Config
	Module *emu.Panel
	Daemon *daemon.Daemon
	App    *App
	Events *Events
	Log    *Log
	// RefusePanel, if set, is the error that opening the panel returns.
	RefusePanel error

	clock *clock
	stop  func()
}

// Run calls test with a daemon that is ready, in a synctest bubble. The test
// fails if the emulator is left with a violation.
func Run(t *testing.T, s Setup, test func(*Rig)) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lcd.toml")
	synctest.Test(t, func(t *testing.T) {
		r := &Rig{T: t, Events: &Events{}, Log: &Log{}}
		r.Must(os.WriteFile(path, []byte(s.Config), 0o600))
		var err error
		r.Config, err = config.Load(path)
		r.Must(err)
		module := panel.EmulatorConfig(r.Config.Panel, r.Config.Bus)
		module.Seed = s.Seed
		module.Turn = 0 // Setup.PinCost is the host's only delay
		if s.Module != nil {
			s.Module(&module)
		}
		r.Module, err = emu.New(module)
		r.Must(err)
		r.clock = &clock{Panel: r.Module, start: time.Now(), pinCost: s.PinCost}
		r.App = newApp(r.Config.Picture.View())
		if s.Before != nil {
			s.Before(r)
		}
		defer r.finish()
		r.start(s)
		test(r)
	})
}

func (r *Rig) start(s Setup) {
	opts := s.Options
	opts.Log = slog.New(slog.NewTextHandler(r.Log, nil))
	opts.Devices = r.Events
	opts.NoSocket = true
	opts.OpenSource = func() daemon.Source {
		r.App.Repeat()
		return r.App
	}
	opts.OpenPanel = func(cfg *config.Config) (*panel.Device, error) {
		if r.RefusePanel != nil {
			return nil, r.RefusePanel
		}
		p, err := panel.OpenOn(r.Module, r.clock, cfg.Panel, cfg.Bus, opts.Tap)
		if err == nil && s.Wrap != nil {
			p.Display = s.Wrap(p.Display)
		}
		return p, err
	}
	var err error
	r.Daemon, err = daemon.Open(r.Config, opts)
	r.Must(err)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- r.Daemon.Run(ctx) }()
	r.stop = func() {
		cancel()
		if err := errors.Join(<-ended, r.Daemon.Close()); err != nil {
			r.Errorf("the daemon failed: %v", err)
		}
	}
	r.Status()
}

func (r *Rig) finish() {
	r.Stop()
	for _, v := range r.Module.Violations() {
		r.Errorf("violation: %v", v)
	}
	if r.Failed() {
		r.Logf("config:\n%s\nlog:\n%s", r.source(), r.Log)
	}
}

func (r *Rig) source() []byte {
	text, _ := os.ReadFile(r.Config.Path) // only for a failure's report
	return text
}

// Stop ends the daemon as a signal would.
func (r *Rig) Stop() {
	if stop := r.stop; stop != nil {
		r.stop = nil
		stop()
	}
}

// Must ends the test if there is an error.
func (r *Rig) Must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// Advance advances the virtual time of both the daemon and the chip by d.
func (r *Rig) Advance(d time.Duration) {
	step := max(2*time.Millisecond, d/100)
	for end := time.Now().Add(d); time.Now().Before(end); {
		time.Sleep(min(step, time.Until(end)))
		synctest.Wait()
		r.clock.catchUp()
	}
	synctest.Wait()
}

// Within lets time pass until done, and reports whether that took at most limit.
func (r *Rig) Within(limit time.Duration, done func() bool) bool {
	end := time.Now().Add(limit)
	step := min(max(limit/50, time.Millisecond), time.Second)
	synctest.Wait()
	for !done() {
		if !time.Now().Before(end) {
			return false
		}
		time.Sleep(min(step, time.Until(end)))
		synctest.Wait()
		r.clock.catchUp()
		synctest.Wait()
	}
	return true
}

// Do makes a request as raiofb ctl would.
func (r *Rig) Do(request control.Request) (control.Reply, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	return r.Daemon.Do(ctx, request)
}

// MustDo makes a request that must succeed.
func (r *Rig) MustDo(request control.Request) control.Reply {
	r.Helper()
	reply, err := r.Do(request)
	r.Must(err)
	return reply
}

// Status returns the daemon's state, once it has finished what it is doing.
func (r *Rig) Status() *control.Status {
	r.Helper()
	synctest.Wait()
	return r.MustDo(control.Request{Op: control.OpStatus}).Status
}

// Show has the app draw a picture, and waits until the daemon has dealt with it.
func (r *Rig) Show(img *image.Gray) {
	r.Helper()
	r.App.Draw(img)
	r.Settle()
}

// Settle waits until the daemon has handled everything that the app has done.
func (r *Rig) Settle() {
	r.Helper()
	r.Status() // it may have been busy, and not yet have asked for the frame
	r.Status()
}

// Cycles returns the number of bus cycles so far.
func (r *Rig) Cycles() int {
	stats := r.Module.Stats()
	return stats.Writes + stats.Reads
}

// BusTime returns how long the daemon has spent on the bus, waits included.
func (r *Rig) BusTime() time.Duration { return time.Duration(r.clock.busy.Load()) }

// Rewrite changes the config file, and asks for a reload.
func (r *Rig) Rewrite(text string) error {
	r.Must(os.WriteFile(r.Config.Path, []byte(text), 0o600))
	_, err := r.Do(control.Request{Op: control.OpReload})
	return err
}

// Press closes or opens a switch of the matrix.
func (r *Rig) Press(out, in int, down bool) {
	r.Helper()
	r.Must(r.Module.SetKey(out, in, down))
}

// TouchDot puts the pen on a dot of the glass, by the default calibration.
func (r *Rig) TouchDot(p image.Point) {
	r.Helper()
	const (
		left   = 936
		right  = 92
		top    = 896
		bottom = 108
	)
	spec := r.Config.Panel
	r.Must(r.Module.Touch(left+(right-left)*p.X/(spec.Width-1), top+(bottom-top)*p.Y/(spec.Height-1)))
}
