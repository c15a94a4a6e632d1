// Package core is what the emulator's buses and its models share: the board, display
// memory, and the interface that a model of a command set implements.
package core

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"raiofb/gpio"
)

const (
	// Never is the time of an alarm that is not set.
	Never time.Duration = math.MaxInt64
	// EndOfTime is where the clock stops, far enough from Never that adding a
	// delay to it cannot overflow.
	EndOfTime = Never / 2

	// OutputPins are the pins that the chip drives.
	OutputPins = gpio.Busy | gpio.Int
)

// A Board is the surroundings that the bus and the model share: time, the
// crystal, noise, the chip's output pins and the list of violations.
type Board struct {
	Now   time.Duration
	Alarm time.Duration // when the model next wants its OnAlarm method called
	Hz    int64
	Noise *rand.Rand
	RAMs  []RAM
	Log   func(kind Kind, at time.Duration, text string)
	Muted bool // violations are dropped

	Outputs        gpio.Signals // BUSY and INT as the chip drives them
	Pins           gpio.Signals // and as the host sees them
	Stuck, StuckAt gpio.Signals
	unplugged      bool
	floatingAt     gpio.Signals
	Edges          chan struct{}

	Collisions   int // memory accesses that made snow
	ScanRestarts int // restarts of the scan while the glass was lit
	Lit, wasLit  bool
	litChanged   time.Duration
	dark         time.Duration // total time unlit, up to litChanged
}

// NewBoard returns a board at time 0, whose violations go to log.
func NewBoard(hz int, seed uint64, log func(kind Kind, at time.Duration, text string)) Board {
	return Board{
		Alarm:   Never,
		Hz:      int64(hz),
		Noise:   rand.New(rand.NewPCG(seed, 0)),
		Log:     log,
		Outputs: OutputPins,
		Pins:    OutputPins,
		Edges:   make(chan struct{}, 1),
	}
}

// Report logs a violation at the present time.
func (b *Board) Report(kind Kind, text string) {
	if !b.Muted {
		b.Log(kind, b.Now, text)
	}
}

// Reportf is Report with a format.
func (b *Board) Reportf(kind Kind, format string, args ...any) {
	if !b.Muted {
		b.Report(kind, fmt.Sprintf(format, args...))
	}
}

// Clocks returns the length of n periods of the crystal, rounded up.
func (b *Board) Clocks(n int64) time.Duration {
	return time.Duration(n/b.Hz)*time.Second + time.Duration((n%b.Hz*int64(time.Second)+b.Hz-1)/b.Hz)
}

// ClocksSince counts the periods of the crystal from t until now.
func (b *Board) ClocksSince(t time.Duration) int64 {
	d := b.Now - t
	return int64(d/time.Second)*b.Hz + int64(d%time.Second)*b.Hz/int64(time.Second)
}

// NoiseByte returns a value that the datasheet leaves undefined.
func (b *Board) NoiseByte() byte {
	return byte(b.Noise.Uint32())
}

// SetOutput sets the level at which the chip drives BUSY or INT.
func (b *Board) SetOutput(pin gpio.Signals, high bool) {
	b.Outputs &^= pin
	if high {
		b.Outputs |= pin
	}
	b.UpdatePins()
}

// SetUnplugged disconnects BUSY and INT from the chip, or connects them again. While they
// are disconnected they keep their last level, unless they are pulled low or high.
func (b *Board) SetUnplugged(unplugged, pulledLow, pulledHigh bool) {
	b.unplugged = unplugged
	switch {
	case pulledLow:
		b.floatingAt = 0
	case pulledHigh:
		b.floatingAt = OutputPins
	default:
		b.floatingAt = b.Pins
	}
	b.UpdatePins()
}

// UpdatePins works out what the host sees of BUSY and INT.
func (b *Board) UpdatePins() {
	pins := b.Outputs
	if b.unplugged {
		pins = b.floatingAt
	}
	pins = pins&^b.Stuck | b.StuckAt&b.Stuck
	if b.Pins&^pins&gpio.Int != 0 {
		select {
		case b.Edges <- struct{}{}:
		default:
		}
	}
	b.Pins = pins
}

// SetLit says whether the chip drives the glass: switched on, and awake.
func (b *Board) SetLit(lit bool) {
	if lit != b.Lit {
		b.dark = b.DarkSoFar()
		b.Lit = lit
		b.wasLit = true
		b.litChanged = b.Now
	}
}

// DarkSoFar returns how long the glass has been dark since it was first lit.
func (b *Board) DarkSoFar() time.Duration {
	if b.Lit || !b.wasLit {
		return b.dark
	}
	return b.dark + b.Now - b.litChanged
}
