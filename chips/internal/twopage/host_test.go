package twopage_test

import (
	"errors"
	"fmt"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/chips/ra8803"
	"raiofb/chips/ra8806"
	"raiofb/gpio"
)

// What a driver is told of its bus: a Pi Zero's registers, and its character device.
var (
	quickBus = gpio.Times{Data: time.Microsecond, Turn: 40 * time.Microsecond}
	slowBus  = gpio.Times{Data: 68 * time.Microsecond, Turn: 40 * time.Microsecond}
)

func wire(t testing.TB, p chips.Panel, lines gpio.Signals, seed uint64) *rig.Rig {
	t.Helper()
	return wireAt(t, gpio.Times{}, p, lines, seed)
}

func wireAt(t testing.TB, times gpio.Times, p chips.Panel, lines gpio.Signals, seed uint64) *rig.Rig {
	t.Helper()
	timing := ra8806.BusTiming(p)
	if p.Chip.Family == chips.RA8803 {
		timing = ra8803.BusTiming(p)
	}
	return rig.New(t, func(port chips.Port, p chips.Panel) (rig.Driver, error) {
		port.Times = times
		if p.Chip.Family == chips.RA8803 {
			return ra8803.New(port, p)
		}
		return ra8806.New(port, p)
	}, timing, p, lines, seed)
}

func startAt(t testing.TB, times gpio.Times, p chips.Panel, lines gpio.Signals) *rig.Rig {
	t.Helper()
	r := wireAt(t, times, p, lines, 1)
	r.Must(r.Init())
	return r
}

func atEachSpeed(t *testing.T, test func(t *testing.T, times gpio.Times)) {
	t.Run("quick", func(t *testing.T) { test(t, quickBus) })
	t.Run("slow", func(t *testing.T) { test(t, slowBus) })
}

func start(t testing.TB, p chips.Panel, lines gpio.Signals) *rig.Rig {
	t.Helper()
	return startAt(t, gpio.Times{}, p, lines)
}

// onBoth runs a test on a small panel of each chip.
func onBoth(t *testing.T, test func(t *testing.T, p chips.Panel)) {
	for _, chip := range []string{"ra8806", "ra8803"} {
		t.Run(chip, func(t *testing.T) { test(t, rig.Panel(t, chip, 96, 80)) })
	}
}

// inEachMode adds gray and the extension modes.
func inEachMode(t *testing.T, test func(t *testing.T, p chips.Panel)) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		gray := p
		wide := p
		tall := p
		gray.Gray = true
		wide.Width, wide.Height = 352, 48
		tall.Width, tall.Height = 48, 288
		for name, p := range map[string]chips.Panel{"plain": p, "gray": gray, "wide": wide, "tall": tall} {
			t.Run(name, func(t *testing.T) { test(t, p) })
		}
	})
}

func onLines(t *testing.T, test func(t *testing.T, lines gpio.Signals), wirings ...gpio.Signals) {
	for _, lines := range wirings {
		t.Run(fmt.Sprint("WR+", lines), func(t *testing.T) { test(t, lines) })
	}
}

func withInput(p chips.Panel) chips.Panel {
	p.Keypad = chips.Matrix{Outs: 8, Ins: 8}
	p.Touch = true
	return p
}

func wantRefusal(t *testing.T, r *rig.Rig, says string, operation func() error) {
	t.Helper()
	var err error
	if cost := r.Cost(func() { err = operation() }); cost != 0 || !errors.Is(err, chips.ErrRefused) || !strings.Contains(err.Error(), says) {
		t.Errorf("got %v after %d cycles, want a refusal that says %q", err, cost, says)
	}
}

// paint returns a picture of the panel's size whose levels come from a function.
func paint(r *rig.Rig, level func(x, y int) int) *chips.Bitmap {
	b := r.Blank()
	for y := range b.Height {
		for x := range b.Width {
			b.SetLevel(x, y, level(x, y))
		}
	}
	return b
}

// letter draws one line in the emulator's font, enlarged, and returns its box.
func letter(b *chips.Bitmap, line string, at, scale image.Point) image.Rectangle {
	x := at.X
	for _, c := range line {
		glyph := emu.Glyph(c, 8, 16)
		if c >= 0x3000 {
			glyph = emu.Glyph(c, 16, 16)
		}
		width := glyph.Rect.Dx() * scale.X
		for dy := range 16 * scale.Y {
			for dx := range width {
				b.SetDot(x+dx, at.Y+dy, glyph.GrayAt(dx/scale.X, dy/scale.Y).Y == 0)
			}
		}
		x += width
	}
	return image.Rect(at.X, at.Y, x, at.Y+16*scale.Y)
}

var unscaled = image.Pt(1, 1)

const scrubParts = 15

func scrubAll(r *rig.Rig) {
	r.T.Helper()
	for part := range scrubParts {
		r.Must(r.Scrub(part, scrubParts, nil))
	}
}
