package daemon

import (
	"errors"
	"fmt"
	"image"
	"io"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/input"
	"raiofb/uinput"
)

const (
	// pollEvery is the time between readings while something is held, and at rest
	// where INT is not wired or not working. With a chip's debounce and the wait for
	// a pause in an update, it comes to under 20 ms.
	pollEvery = 8 * time.Millisecond
	// landingPoll is the same while a touch is being confirmed. It is also the
	// least, however often INT falls.
	landingPoll = 4 * time.Millisecond
	// quietFor is how long nothing must be held for muting to end. A chip that has
	// just woken reports the key that woke it only after its debounce.
	quietFor = 120 * time.Millisecond
	// pulsePatience is how long a test pulse on INT may take to arrive.
	pulsePatience = 250 * time.Millisecond
	// activityEvery is how often the console is told of a key or touch that is held.
	activityEvery = time.Second
)

// Keyboard takes key events.
type Keyboard interface {
	input.KeySink
	io.Closer
}

// Touchscreen takes touch events.
type Touchscreen interface {
	input.TouchSink
	io.Closer
}

// Devices makes the input devices that apps see.
type Devices interface {
	Keyboard(name string, keys []uinput.Key, repeat uinput.Repeat) (Keyboard, error)
	Touchscreen(name string, width, height int) (Touchscreen, error)
}

type kernelDevices struct{}

func (kernelDevices) Keyboard(name string, keys []uinput.Key, repeat uinput.Repeat) (Keyboard, error) {
	return uinput.NewKeyboard(name, keys, repeat)
}

func (kernelDevices) Touchscreen(name string, width, height int) (Touchscreen, error) {
	return uinput.NewTouchscreen(name, width, height)
}

// inputs is a panel's keypad and touch panel, and when to read them.
type inputs struct {
	present     bool
	keypad      *input.Keypad // nil if there is none, as is touch
	touch       *input.Touch
	calibration input.Calibration
	activity    *uinput.Activity // nil where there can be no console
	activityAt  time.Time        // of its last report

	interrupts    <-chan struct{} // nil where INT is not wired
	deaf          bool            // INT is wired, but a test pulse did not arrive
	pulseDeadline time.Time

	pollAt, polledAt time.Time
	last             chips.Input
	held             bool      // the last reading had a key or a touch
	mutedUntil       time.Time // zero while readings reach apps
}

// openInput makes the devices. The touchscreen's axes are those of a frame of the
// given size.
func (s *session) openInput(size image.Point) error {
	devices, in := s.opts.Devices, &s.input
	if devices == nil {
		devices = kernelDevices{}
	}
	in.present = s.cfg.HasInput()
	if k := s.cfg.Keypad; k != nil {
		keyboard, err := devices.Keyboard("raiofb "+s.cfg.Name+" keypad", k.Map.All(), k.Repeat)
		if err != nil {
			return err
		}
		in.keypad, s.closers = input.NewKeypad(k.Map, keyboard), append(s.closers, keyboard)
	}
	if s.cfg.Touch != nil {
		screen, err := devices.Touchscreen("raiofb "+s.cfg.Name+" touchscreen", size.X, size.Y)
		if err != nil {
			return err
		}
		s.loadCalibration()
		locate := func(raw image.Point) image.Point { return s.converter.Locate(in.calibration.Dot(raw), size) }
		in.touch, s.closers = input.NewTouch(locate, screen), append(s.closers, screen)
	}
	if in.present && s.opts.Devices == nil && s.cfg.Framebuffer.Source != config.File {
		activity, err := uinput.NewActivity("LCD activity " + s.cfg.Name)
		if err != nil {
			return err
		}
		in.activity, s.closers = activity, append(s.closers, activity)
	}
	return nil
}

// reportActivity keeps the console from blanking under a user's hand. A touch does
// not do that by itself, and a key that only wakes the panel does not reach it.
func (s *session) reportActivity(now time.Time) error {
	in := &s.input
	if in.activity == nil || s.cfg.Console.Mode == config.ConsoleOff || now.Sub(in.activityAt) < activityEvery {
		return nil
	}
	in.activityAt = now
	return in.activity.Report()
}

func (s *session) loadCalibration() {
	var err error
	if s.input.calibration, _, err = s.cfg.Calibration(); err != nil {
		s.log.Warn("using the config's calibration; run raiofb calibrate", "cause", err)
	}
}

// restart begins with a reading, since INT may have fallen while nobody listened.
func (in *inputs) restart() {
	in.held, in.pulseDeadline = false, time.Time{}
	if in.muted() {
		in.mutedUntil = time.Now().Add(quietFor)
	}
	in.pollSoon()
}

func (in *inputs) pollSoon() {
	if !in.present {
		return
	}
	at := time.Now()
	if soonest := in.polledAt.Add(landingPoll); at.Before(soonest) {
		at = soonest
	}
	in.pollAt = earliest(in.pollAt, at)
}

func (in *inputs) polling() bool { return in.interrupts == nil || in.deaf }

// interrupted takes an edge of INT, or the news that the line is lost.
func (s *session) interrupted(open bool) {
	in := &s.input
	in.pulseDeadline = time.Time{}
	if !open {
		in.interrupts = nil
		s.log.Warn("the INT line is lost; polling instead")
	} else if in.deaf {
		in.deaf = false
		s.log.Info("INT works again")
	}
	// While something is held the timer sets the pace: each measurement of a touch
	// raises INT again.
	if !in.held {
		in.pollSoon()
	}
}

// testInterrupt has the chip pull INT. A line that is stuck gives no edge, and
// without this would look like a panel that nobody touches.
func (s *session) testInterrupt() error {
	in := &s.input
	in.pollSoon()
	tester, ok := s.screen.panel.Display.(chips.IntTester)
	if !ok || in.interrupts == nil || in.held {
		return nil
	}
	err := tester.PulseInt()
	in.pulseDeadline = time.Now().Add(pulsePatience)
	return err
}

func (s *session) judgeInterrupt(now time.Time) {
	in := &s.input
	if !due(in.pulseDeadline, now) || len(in.interrupts) != 0 {
		return
	}
	if !in.deaf {
		s.log.Warn("INT does not follow the chip; polling instead. Check that wire")
	}
	in.deaf, in.pulseDeadline = true, time.Time{}
	in.pollSoon()
}

// poll takes one reading, and plans the next.
func (s *session) poll() error {
	in := &s.input
	began := time.Now()
	reading, err := s.read()
	if err != nil {
		return fmt.Errorf("read keys and touch: %w", err)
	}
	now := time.Now()
	in.held = reading.Touched || reading.Keys != 0 || reading.Pins != 0
	s.report(reading)
	if err := s.route(reading, now); err != nil {
		return fatal{err}
	}
	in.last, in.polledAt, in.pollAt = reading, now, time.Time{}
	stroke := in.touch != nil && in.touch.Down()
	switch {
	case reading.Touched && !stroke && !in.muted() && s.borrower() == nil:
		in.pollAt = now.Add(landingPoll)
	case in.held || reading.Again || stroke || in.muted() || in.polling():
		// On a slow bus a reading takes much of the interval; the picture gets the rest.
		in.pollAt = now.Add(max(pollEvery-now.Sub(began), landingPoll))
	}
	return nil
}

// route gives a reading to apps, unless it only wakes the panel or is not theirs.
func (s *session) route(reading chips.Input, now time.Time) error {
	in := &s.input
	switch {
	case s.screen.dark && !in.muted() && (in.held || reading.Woke):
		s.sleep.wake()
		in.activityAt = time.Time{}
		return errors.Join(s.reportActivity(now), in.mute(true))
	case in.muted():
		if in.held {
			in.mutedUntil = now.Add(quietFor)
		} else if due(in.mutedUntil, now) {
			in.mutedUntil = time.Time{}
		}
		return nil
	case in.held:
		s.sleep.lastUse = now
		if err := s.reportActivity(now); err != nil {
			return err
		}
	}
	if s.borrower() != nil {
		return nil
	}
	var err error
	if in.keypad != nil {
		err = in.keypad.Step(now, reading.Keys, reading.Pins)
	}
	if in.touch != nil {
		err = errors.Join(err, in.touch.Step(now, reading.Touched, image.Pt(reading.X, reading.Y)))
	}
	return err
}

// mute lets go of everything. If something is held, apps hear nothing more until
// it has been let go too.
func (in *inputs) mute(held bool) error {
	if held {
		in.mutedUntil = time.Now().Add(quietFor)
	}
	return in.release()
}

func (in *inputs) muted() bool { return !in.mutedUntil.IsZero() }

func (in *inputs) release() error {
	var err error
	if in.keypad != nil {
		err = in.keypad.Release()
	}
	if in.touch != nil {
		err = errors.Join(err, in.touch.Release())
	}
	return err
}
