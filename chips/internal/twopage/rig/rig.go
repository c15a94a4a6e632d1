// Package rig is for tests: it puts a two-page driver on an emulated module, with
// a spy on the bus between them.
package rig

import (
	"bytes"
	"image"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
)

// Driver is all that both drivers do.
type Driver interface {
	chips.Display
	chips.Starter
	chips.Sleeper
	chips.Poller
	chips.Dimmer
	chips.Writer
	chips.MessageSender
	chips.Mixer
	chips.Repairer
	chips.IntTester
	chips.RegisterAccess
}

// The optional lines, for Start.
const (
	WriteOnly gpio.Signals = 0
	Reads                  = gpio.RD
	AllLines               = gpio.RD | gpio.Reset | gpio.Busy | gpio.Int
)

// Rig is a driver and its module.
type Rig struct {
	Driver
	*Spy
	Emu   *emu.Panel
	Panel chips.Panel
	T     testing.TB
}

// Panel describes a module with an 8 MHz clock.
func Panel(t testing.TB, chip string, width, height int) chips.Panel {
	t.Helper()
	v, err := chips.Lookup(chip)
	if err != nil {
		t.Fatal(err)
	}
	return chips.Panel{Chip: v, Width: width, Height: height, Clock: 8e6}
}

// New wires a driver to a module. Unless it has been given a fault, a module
// that has seen a violation fails the test.
func New[D Driver](t testing.TB, create func(chips.Port, chips.Panel) (D, error), timing gpio.Timing, p chips.Panel, lines gpio.Signals, seed uint64) *Rig {
	t.Helper()
	r := &Rig{Panel: p, T: t}
	var err error
	r.Emu, err = emu.New(emu.Config{
		Chip: p.Chip.Name, Width: p.Width, Height: p.Height, Clock: p.Clock, Bus: p.Bus, BusBits: p.BusBits, GB: p.GB, DriverBits: p.DriverBits, Seed: seed,
	})
	r.Must(err)
	wired := lines | gpio.Data | gpio.RS | gpio.CS | gpio.WR
	if p.Bus == gpio.Bus6800 {
		wired = wired&^(gpio.RD|gpio.WR) | gpio.E | gpio.RW
	}
	if p.BusBits == 4 {
		wired = wired&^gpio.Data | gpio.Nibble
	}
	bus, err := gpio.NewParallel(r.Emu, gpio.ParallelConfig{Protocol: p.Bus, Bits: p.BusBits, Wired: wired, Timing: timing, Reads: lines&Reads != 0})
	r.Must(err)
	r.Spy = &Spy{bus: bus, paired: p.Chip.Family == chips.RA8803}
	port := chips.Port{Bus: r.Spy, Int: lines&gpio.Int != 0}
	if lines&Reads != 0 {
		port.Reader = r.Spy
	}
	if lines&gpio.Reset != 0 {
		port.Reset = bus.Reset
	}
	if p.BusBits == 4 {
		port.Nibble = bus.WriteNibble
	}
	if lines&gpio.Busy != 0 {
		port.Busy = func() (bool, error) {
			level, err := r.Emu.Sense(gpio.Busy)
			return level != 0, err
		}
	}
	r.Driver, err = create(port, p)
	r.Must(err)
	t.Cleanup(func() {
		if all := r.Emu.Violations(); len(all) > 0 && r.Emu.LastFault() == "" {
			t.Errorf("violations: %v", all)
		}
	})
	return r
}

// Must ends the test on an error.
func (r *Rig) Must(err error) {
	r.T.Helper()
	if err != nil {
		r.T.Fatal(err)
	}
}

// Blank returns a picture for the panel.
func (r *Rig) Blank() *chips.Bitmap {
	if r.Panel.Gray {
		return chips.NewGrayBitmap(r.Panel.Width, r.Panel.Height)
	}
	return chips.NewBitmap(r.Panel.Width, r.Panel.Height)
}

// Noise returns a picture of random dots.
func (r *Rig) Noise(seed uint64) *chips.Bitmap {
	b := r.Blank()
	source := rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)})
	_, _ = source.Read(b.Pix) // it never fails
	_, _ = source.Read(b.Fine)
	return b
}

// Show draws b, and ends the test unless the glass shows it.
func (r *Rig) Show(b *chips.Bitmap) {
	r.T.Helper()
	r.Must(r.Draw(b, nil))
	r.Want(b)
}

// Wrong returns the first dot of the glass that is not as in b.
func (r *Rig) Wrong(b *chips.Bitmap) (image.Point, bool) {
	glass := r.Emu.Glass()
	row := make([]byte, b.Width)
	for y := range b.Height {
		for x := range row {
			row[x] = byte(255 - 85*b.Level(x, y))
		}
		if got := glass.Pix[y*glass.Stride:][:b.Width]; !bytes.Equal(got, row) {
			x := 0
			for got[x] == row[x] {
				x++
			}
			return image.Pt(x, y), true
		}
	}
	return image.Point{}, false
}

// Shows reports whether the glass is b.
func (r *Rig) Shows(b *chips.Bitmap) bool {
	_, wrong := r.Wrong(b)
	return !wrong
}

// Want ends the test unless the glass is b.
func (r *Rig) Want(b *chips.Bitmap) {
	r.T.Helper()
	if at, wrong := r.Wrong(b); wrong {
		r.T.Fatalf("the dot at %v has the shade %d, and should have level %d; fault %q, violations %v",
			at, r.Emu.Glass().GrayAt(at.X, at.Y).Y, b.Level(at.X, at.Y), r.Emu.LastFault(), r.Emu.Violations())
	}
}

// Input lets any debounce end, and polls.
func (r *Rig) Input() chips.Input {
	r.T.Helper()
	r.Emu.Wait(15 * time.Millisecond)
	in, err := r.Poll()
	r.Must(err)
	return in
}

// Fell reports whether INT has fallen since the last call.
func (r *Rig) Fell() bool {
	select {
	case <-r.Emu.Interrupts():
		return true
	default:
		return false
	}
}

// Cost returns the bus cycles of an operation.
func (r *Rig) Cost(operation func()) int {
	before := r.Cycles
	operation()
	return r.Cycles - before
}
