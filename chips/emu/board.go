package emu

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"raiofb/gpio"
)

const (
	// never is the time of an alarm that is not set.
	never time.Duration = math.MaxInt64
	// endOfTime is where the clock stops, far enough from never that adding a
	// delay to it cannot overflow.
	endOfTime = never / 2

	outputPins = gpio.Busy | gpio.Int
)

// A board is the surroundings that the bus and the model share: time, the
// crystal, noise, the chip's output pins and the list of violations.
type board struct {
	now   time.Duration
	alarm time.Duration // when the model next wants its ring method called
	hz    int64
	noise *rand.Rand
	rams  []ram
	log   violationLog
	muted bool // violations are dropped

	outputs        gpio.Signals // BUSY and INT as the chip drives them
	pins           gpio.Signals // and as the host sees them
	stuck, stuckAt gpio.Signals
	loose          bool
	looseAt        gpio.Signals
	edges          chan struct{}

	collisions   int // memory accesses that made snow
	scanRestarts int // while lit
	lit, wasLit  bool
	litChanged   time.Duration
	dark         time.Duration // until litChanged
}

func (b *board) report(kind Kind, text string) {
	if !b.muted {
		b.log.add(kind, b.now, text)
	}
}

func (b *board) reportf(kind Kind, format string, args ...any) {
	if !b.muted {
		b.report(kind, fmt.Sprintf(format, args...))
	}
}

// clocks returns the length of n periods of the crystal, rounded up.
func (b *board) clocks(n int64) time.Duration {
	return time.Duration(n/b.hz)*time.Second + time.Duration((n%b.hz*int64(time.Second)+b.hz-1)/b.hz)
}

// clocksSince counts the periods of the crystal from t until now.
func (b *board) clocksSince(t time.Duration) int64 {
	d := b.now - t
	return int64(d/time.Second)*b.hz + int64(d%time.Second)*b.hz/int64(time.Second)
}

func (b *board) noiseByte() byte {
	return byte(b.noise.Uint32())
}

// setOutput sets the level at which the chip drives BUSY or INT.
func (b *board) setOutput(pin gpio.Signals, high bool) {
	if b.outputs &^= pin; high {
		b.outputs |= pin
	}
	b.updatePins()
}

// setLoose cuts BUSY and INT off from the chip, or joins them to it again.
func (b *board) setLoose(loose, pulledLow, pulledHigh bool) {
	if b.loose = loose; pulledLow {
		b.looseAt = 0
	} else if pulledHigh {
		b.looseAt = outputPins
	} else {
		b.looseAt = b.pins
	}
	b.updatePins()
}

// updatePins works out what the host sees of BUSY and INT.
func (b *board) updatePins() {
	pins := b.outputs
	if b.loose {
		pins = b.looseAt
	}
	pins = pins&^b.stuck | b.stuckAt&b.stuck
	if b.pins&^pins&gpio.Int != 0 {
		select {
		case b.edges <- struct{}{}:
		default:
		}
	}
	b.pins = pins
}

// setLit says whether the chip drives the glass: switched on, and awake.
func (b *board) setLit(lit bool) {
	if lit != b.lit {
		b.dark = b.darkSoFar()
		b.lit, b.wasLit, b.litChanged = lit, true, b.now
	}
}

func (b *board) darkSoFar() time.Duration {
	if b.lit || !b.wasLit {
		return b.dark
	}
	return b.dark + b.now - b.litChanged
}
