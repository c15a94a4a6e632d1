package daemon

import (
	"errors"
	"image"
	"io"
	"reflect"
	"time"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/input"
	"raiofb/uinput"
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

// devices holds the input devices of one config. Each is nil if the config does not need it.
type devices struct {
	keypad   *keypadDevice
	touch    *touchDevice
	activity *uinput.Activity
}

type keypadDevice struct {
	*input.Keypad
	io.Closer
}

type touchDevice struct {
	*input.Touch
	io.Closer
	size image.Point // the frame's size in pixels, which is the range of the axes
}

// openDevices returns the devices that cfg needs for frames of the given size. It reuses those
// of the session that already match, so that apps keep them open. Even after an error, the
// caller must close the devices that it returns.
func (s *session) openDevices(cfg *config.Config, size image.Point) (d devices, err error) {
	factory := s.opts.Devices
	if factory == nil {
		factory = kernelDevices{}
	}
	d.keypad, err = s.openKeypad(cfg, factory)
	if err != nil {
		return d, err
	}
	d.touch, err = s.openTouch(cfg, factory, size)
	if err != nil {
		return d, err
	}
	d.activity, err = s.openActivity(cfg)
	return d, err
}

func (s *session) openKeypad(cfg *config.Config, factory Devices) (*keypadDevice, error) {
	k := cfg.Keypad
	switch {
	case k == nil:
		return nil, nil
	case s.devices.keypad != nil && reflect.DeepEqual(k, s.cfg.Keypad):
		return s.devices.keypad, nil
	}
	keyboard, err := factory.Keyboard("raiofb "+cfg.Name+" keypad", k.Map.All(), k.Repeat)
	if err != nil {
		return nil, err
	}
	return &keypadDevice{input.NewKeypad(k.Map, keyboard), keyboard}, nil
}

func (s *session) openTouch(cfg *config.Config, factory Devices, size image.Point) (*touchDevice, error) {
	switch {
	case cfg.Touch == nil:
		return nil, nil
	case s.devices.touch != nil && s.devices.touch.size == size:
		return s.devices.touch, nil
	}
	screen, err := factory.Touchscreen("raiofb "+cfg.Name+" touchscreen", size.X, size.Y)
	if err != nil {
		return nil, err
	}
	locate := func(raw image.Point) image.Point {
		return s.frames.converter.Locate(s.input.calibration.Dot(raw), size)
	}
	return &touchDevice{input.NewTouch(locate, screen), screen, size}, nil
}

// openActivity creates the device that reports activity to the console. It returns nil if
// there is no input, or if there can be no console.
func (s *session) openActivity(cfg *config.Config) (*uinput.Activity, error) {
	switch {
	case !cfg.HasInput() || s.opts.Devices != nil || cfg.Framebuffer.Source == config.File:
		return nil, nil
	case s.devices.activity != nil:
		return s.devices.activity, nil
	}
	return uinput.NewActivity("LCD activity " + cfg.Name)
}

// closeExcept closes each device that is not one of keep.
func (d devices) closeExcept(keep devices) error {
	var err error
	if d.activity != nil && d.activity != keep.activity {
		err = d.activity.Close()
	}
	if d.touch != nil && d.touch != keep.touch {
		err = errors.Join(err, d.touch.Close())
	}
	if d.keypad != nil && d.keypad != keep.keypad {
		err = errors.Join(err, d.keypad.Close())
	}
	return err
}

// step gives apps a reading.
func (d devices) step(now time.Time, reading chips.Input) error {
	var err error
	if d.keypad != nil {
		err = d.keypad.Step(now, reading.Keys, reading.Pins)
	}
	if d.touch != nil {
		err = errors.Join(err, d.touch.Step(now, reading.Touched, image.Pt(reading.X, reading.Y)))
	}
	return err
}

// release releases every key and touch.
func (d devices) release() error {
	var err error
	if d.keypad != nil {
		err = d.keypad.Release()
	}
	if d.touch != nil {
		err = errors.Join(err, d.touch.Release())
	}
	return err
}

// inStroke reports whether apps have a touch down.
func (d devices) inStroke() bool { return d.touch != nil && d.touch.Down() }
