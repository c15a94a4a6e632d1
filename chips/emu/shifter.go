package emu

import (
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// The limits of a '245 transceiver, from NXP's 74LV245 data sheet, revision 03,
// table 7, at 3.0 to 3.6 V and up to 125 °C. The 74LVC parts are faster. The sheet
// times only OE, so a change of DIR is taken to disable one side and then enable the other.
const (
	shifterDisable = 24 * time.Nanosecond // tdis
	shifterEnable  = 23 * time.Nanosecond // ten
)

// A shifter is a transceiver on the data lines. Its direction is in a bus's wires,
// where gpio.Dir is high for host to chip whatever the polarity of the real pin.
type shifter struct {
	fitted          bool
	disable, enable time.Duration

	// The times after a change of direction at which the shifter stops driving each side, and
	// at which its output is valid.
	hostFree, chipFree, ready time.Duration
}

func newShifter(c Config) shifter {
	if c.Shifter && c.ShifterTiming {
		return shifter{fitted: true, disable: shifterDisable, enable: shifterEnable}
	}
	return shifter{fitted: c.Shifter}
}

// invertedLines returns the lines whose level at the host is the opposite of that in a bus's wires.
func (c Config) invertedLines() gpio.Signals {
	if c.Shifter && c.ShifterReadHigh {
		return gpio.Dir
	}
	return 0
}

// trackDir starts a change of direction if gpio.Dir has changed.
func (s *shifter) trackDir(from, to wires, now time.Duration) {
	if !s.fitted || from.high(gpio.Dir) == to.high(gpio.Dir) {
		return
	}
	if to.high(gpio.Dir) {
		s.hostFree = now + s.disable
	} else {
		s.chipFree = now + s.disable
	}
	s.ready = now + s.disable + s.enable
}

// drivesHost reports whether it may drive the host's side during a change of the wires.
func (s *shifter) drivesHost(from, to wires, now time.Duration) bool {
	return s.fitted && (from.low(gpio.Dir) || to.low(gpio.Dir) || now < s.hostFree)
}

// drivesChip is the same for the chip's side.
func (s *shifter) drivesChip(from, to wires, now time.Duration) bool {
	return s.fitted && (from.high(gpio.Dir) || to.high(gpio.Dir) || now < s.chipFree)
}

// blocksWrites reports whether it points to the host.
func (s *shifter) blocksWrites(w wires) bool { return s.fitted && w.low(gpio.Dir) }

// blocksReads reports whether it points to the chip.
func (s *shifter) blocksReads(w wires) bool { return s.fitted && w.high(gpio.Dir) }

// checkSample reports a sample that the host takes before a turn is over.
func (s *shifter) checkSample(b *core.Board) (valid bool) {
	if b.Now < s.ready {
		b.Reportf(core.Timing, "the data is sampled %v before the shifter has turned (tdis, ten)", s.ready-b.Now)
	}
	return b.Now >= s.ready
}
