//go:build vm

package vm

import (
	"errors"
	"fmt"
	"image"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/chips/emu"
)

// ctl runs raiofb ctl on the panel of panel.toml, and returns its output.
func ctl(t *testing.T, args ...string) string {
	t.Helper()
	return run(t, daemon64, append([]string{"ctl", "--config", configPath("panel")}, args...)...)
}

// shiftDown asks the console, which outlives the devices that it listens to.
func shiftDown(t *testing.T) bool {
	tty := open(t, consolePath, os.O_RDWR)
	state := byte(tioclGetShiftState)
	must(t, ioctl(tty, unix.TIOCLINUX, &state))
	must(t, tty.Close())
	return state != 0
}

// testHeldInput holds Shift and the pen through each event that must let go of them.
func testHeldInput(t *testing.T) {
	const config = keypadConfig + "[touch]\n"
	picture, dot := pattern(glassWidth, glassHeight, 1), image.Pt(100, 50)
	for _, c := range []struct {
		name            string
		keysGo, penGoes bool // the device is removed
		cause           func(*testing.T, board, *process)
		fix             func(*testing.T, board, *process)
	}{
		{"unplug", false, false, func(t *testing.T, b board, daemon *process) {
			must(t, b.panel.Inject(emu.Unplug{Reads: emu.IdleNoise}))
			daemon.expect(t, "the panel is missing")
		}, func(t *testing.T, b board, daemon *process) {
			must(t, b.panel.Inject(emu.Plug{}))
			daemon.expect(t, "the panel is back")
			b.panel.ForgetViolations() // the daemon could not know when the power came
		}},
		{"sleep", false, false, func(t *testing.T, _ board, _ *process) { ctl(t, "sleep") },
			func(t *testing.T, _ board, _ *process) { ctl(t, "wake") }},
		{"reload", true, false, func(t *testing.T, b board, daemon *process) {
			// The switch that is held loses its key. [touch] is as it was.
			saveConfig(t, "panel", b.config(strings.Replace(config, "KEY_LEFTSHIFT", "", 1)))
			must(t, daemon.cmd.Process.Signal(syscall.SIGHUP))
			daemon.expect(t, "msg=reloaded")
		}, func(*testing.T, board, *process) {}},
		{"stop", true, true, func(t *testing.T, b board, daemon *process) { b.stop(t, daemon) },
			func(t *testing.T, b board, _ *process) { b.serve(t, config) }},
		{"kill", true, true, func(t *testing.T, _ board, daemon *process) { daemon.signal(t, syscall.SIGKILL) },
			func(t *testing.T, b board, _ *process) { b.serve(t, config) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, ra8806Int)
			daemon := b.serve(t, config)
			b.show(t, picture)
			keys, pen := openInput(t, keypadName), openInput(t, touchscreenName)
			b.setKey(t, keys, keyShift, pressed)
			b.touch(t, dot)
			pen.wantKey(t, btnTouch, pressed)
			if !shiftDown(t) {
				t.Fatal("the console does not see Shift")
			}

			c.cause(t, b, daemon)
			if c.keysGo {
				keys.wantGone(t)
			} else {
				keys.wantKey(t, keypad[keyShift].code, released)
			}
			if c.penGoes {
				pen.wantGone(t)
			} else {
				pen.wantKey(t, btnTouch, released)
			}
			if shiftDown(t) {
				t.Error("Shift stays down on the console")
			}

			b.flip(t, keyShift, false)
			must(t, b.panel.Lift())
			c.fix(t, b, daemon)
			b.wantGlass(t, "", picture)
			if c.keysGo {
				keys = openInput(t, keypadName)
			}
			if c.penGoes {
				pen = openInput(t, touchscreenName)
			}
			b.wantNextKey(t, keys, 'e')
			if pen.down(t, btnTouch) || shiftDown(t) {
				t.Error("something is down again")
			}
		})
	}
}

// wantNextKey taps a key until Linux sees it, and fails if any other comes first.
// For a moment after waking, the daemon passes on nothing.
func (b board) wantNextKey(t *testing.T, d inputDevice, char rune) {
	t.Helper()
	const pause = 300 * time.Millisecond
	eventually(t, func() error {
		time.Sleep(pause)
		b.flip(t, char, true)
		e, err := d.nextKey(t, pause, false)
		b.flip(t, char, false)
		if err == nil && (e.Code != keypad[char].code || e.Value != pressed) {
			t.Fatalf("key %d has value %d, want a press of %q", e.Code, e.Value, char)
		}
		return err
	})
	d.wantKey(t, keypad[char].code, released)
}

func testWakingPress(t *testing.T) {
	for _, w := range []wiring{ra8806Int, ra8806Polled} {
		t.Run(w.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, w)
			b.serve(t, keypadConfig+"[touch]")
			picture := pattern(glassWidth, glassHeight, 1)
			b.show(t, picture)
			keys, pen := openInput(t, keypadName), openInput(t, touchscreenName)
			for _, press := range []func(){
				func() { b.flip(t, 's', true) },
				func() { b.touch(t, image.Pt(100, 50)) },
			} {
				ctl(t, "sleep")
				// The clock keeps running, or a touch could not wake this chip.
				b.wantState(t, "off", func(s emu.State) bool { return !s.On })
				press()
				b.wantGlass(t, "", picture)
				time.Sleep(400 * time.Millisecond) // a press is not passed on late, either
				b.flip(t, 's', false)
				must(t, b.panel.Lift())
				b.wantNextKey(t, keys, 'e')
				if e, err := pen.nextKey(t, 50*time.Millisecond, false); !errors.Is(err, os.ErrDeadlineExceeded) {
					t.Fatalf("the touchscreen gives %+v (%v), want nothing", e, err)
				}
			}
			b.stroke(t, image.Pt(200, 150))
		})
	}
}

func (b board) wantState(t *testing.T, what string, check func(emu.State) bool) {
	t.Helper()
	eventually(t, func() error {
		must(t, b.relay.CatchUp())
		if s := b.panel.State(); !check(s) {
			return fmt.Errorf("the panel is not %s: %+v", what, s)
		}
		return nil
	})
}
