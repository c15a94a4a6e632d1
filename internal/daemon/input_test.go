package daemon_test

import (
	"context"
	"fmt"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

// The bus is as slow as a Pi Zero's character device, and busy with full frames.
func TestInputDuringAnUpdate(t *testing.T) {
	const limit, debounce = 20 * time.Millisecond, 8 * time.Millisecond
	var modules []daemontest.Module
	for _, lines := range []gpio.Signals{gpio.Reset | gpio.Int, gpio.Reset} {
		serial := daemontest.DefaultModule("ra8816", lines)
		serial.Bus = gpio.ThreeWire
		modules = append(modules, daemontest.DefaultModule("ra8806", lines), daemontest.DefaultModule("ra8803", lines), daemontest.DefaultModule("ra8816", lines), serial)
		serial.Keypad = `scan = "manual"`
		modules = append(modules, serial)
	}
	for _, m := range modules {
		t.Run(m.String(), func(t *testing.T) {
			s := setup{Config: m.Config(), PinCost: 34 * time.Microsecond}
			keyLimit := limit
			if !m.Bus.Parallel() {
				// A serial bus needs the register path, and meets the limit only from the
				// moment that the chip has debounced the key.
				s.PinCost = 0
				keyLimit = limit + debounce
			}
			daemontest.Run(t, s, func(r *rig) {
				watch, err := r.Daemon.Lend(context.Background(), false)
				r.Must(err)
				generator := r.NewPictureGenerator(1)
				var slowestKey, slowestTouch time.Duration
				// delay returns how long after a change the daemon has read it.
				delay := func(seen func(chips.Input) bool) time.Duration {
					ctx, cancel := context.WithTimeout(context.Background(), time.Second)
					defer cancel()
					for began := time.Now(); ; {
						in, err := watch.Next(ctx)
						r.Must(err)
						if seen(in) {
							return time.Since(began)
						}
					}
				}
				for i := range 40 {
					r.App.Draw(generator.Noise())
					time.Sleep(30*time.Millisecond + time.Duration(i)*730*time.Microsecond)
					down := i%2 == 0
					if i%4 < 2 || !m.HasTouch() {
						r.Press(3, 3, down)
						slowestKey = max(slowestKey, delay(func(in chips.Input) bool { return in.Keys != 0 == down }))
					} else if down {
						r.TouchDot(image.Pt(9, 9))
						slowestTouch = max(slowestTouch, delay(func(in chips.Input) bool { return in.Touched }))
					} else {
						r.Must(r.Module.Lift())
					}
				}
				r.Logf("%v: a key takes %v and a touch %v", m, slowestKey, slowestTouch)
				if slowestKey > keyLimit || slowestTouch > limit {
					r.Fail()
				}
			})
		})
	}
}

func TestALongDebounceHidesABounceAndStillSparesTheWakingKey(t *testing.T) {
	for chip, debounce := range map[string]time.Duration{"ra8806a": 250 * time.Millisecond, "ra8803": 110 * time.Millisecond, "ra8816": 260 * time.Millisecond} {
		m := daemontest.DefaultModule(chip, gpio.Reset|gpio.Int)
		m.Size = "128x64"
		m.Keypad = fmt.Sprintf("debounce = %q", debounce)
		t.Run(chip, func(t *testing.T) {
			daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
				press := func(d time.Duration) {
					r.Press(0, 0, true)
					r.Advance(d)
					r.Press(0, 0, false)
					r.Advance(time.Second)
				}
				press(debounce / 2)
				wantEvents(r, "")
				r.MustDo(request{Op: control.OpSleep})
				r.Advance(time.Second)
				press(time.Second)
				wantSleep(r, "")
				wantEvents(r, "")
				press(2 * debounce)
				wantEvents(r, "KEY_A 1, KEY_A 0")
			})
		})
	}
}

func TestATapDuringAMessageArrives(t *testing.T) {
	serial := daemontest.DefaultModule("ra8816", gpio.Reset|gpio.Int)
	serial.Bus = gpio.ThreeWire
	polled := serial
	polled.Lines = gpio.Reset
	for _, m := range []daemontest.Module{serial, polled, daemontest.DefaultModule("ra8806", gpio.Reset|gpio.Int), daemontest.DefaultModule("ra8803", gpio.Reset)} {
		t.Run(m.String(), func(t *testing.T) {
			daemontest.Run(t, setup{Config: m.Config(), PinCost: 34 * time.Microsecond}, func(r *rig) {
				long := &chips.Message{Text: strings.Repeat("0123456789", 7), Pattern: 0xaa}
				began := time.Now()
				r.MustDo(request{Op: control.OpMessage, Message: long})
				takes := time.Since(began)
				for start := time.Duration(0); start < takes; start += takes / 10 {
					sent := make(chan error)
					go func() {
						_, err := r.Do(request{Op: control.OpMessage, Message: long})
						sent <- err
					}()
					time.Sleep(start)
					r.Press(0, 0, true)
					r.Advance(50 * time.Millisecond)
					r.Press(0, 0, false)
					r.Must(<-sent)
					wantEvents(r, "KEY_A 1, KEY_A 0")
				}
			})
		})
	}
}

// scripted gives its readings in turn, and then those of the driver.
type scripted struct {
	chips.Display
	readings chan chips.Input
}

func (s scripted) Poll() (chips.Input, error) {
	select {
	case in := <-s.readings:
		return in, nil
	default:
		return s.Display.(chips.Poller).Poll()
	}
}

// While the chip has an event that has not been read, INT stays low and gives no new edge.
func TestAReadingThatAsksForAnotherGetsIt(t *testing.T) {
	readings := make(chan chips.Input, 3)
	s := setup{Config: smallConfig("ra8806a", "[repair]\nenabled = false")}
	s.Wrap = func(d chips.Display) chips.Display { return scripted{d, readings} }
	daemontest.Run(t, s, func(r *rig) {
		r.Advance(time.Second)
		for range cap(readings) {
			readings <- chips.Input{Again: true}
		}
		r.Press(0, 0, true)
		wantEvents(r, "KEY_A 1")
	})
}
