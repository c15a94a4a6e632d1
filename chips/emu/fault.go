package emu

import (
	"errors"
	"fmt"
	"image"
	"math/bits"
	"slices"
	"strings"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// A Fault is something that goes wrong with a module, or its cure. The faults
// are the types in this package.
type Fault interface {
	// inject applies the fault, and returns a description for LastFault.
	inject(p *Panel) (string, error)
}

// Inject makes a fault happen now. Its random choices follow from Config.Seed. A fault
// that the chip or its bus cannot have is an error, and changes nothing.
// The fault itself is no violation, but what the host does after it may be.
func (p *Panel) Inject(f Fault) error {
	if f == nil {
		return errors.New("emu: no fault to inject")
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.board.Muted = true
	what, err := f.inject(p)
	p.board.Muted = p.cable.unplugged
	if err != nil {
		return fmt.Errorf("emu: %s: %w", p.config.Chip, err)
	}
	p.lastFault = what
	return nil
}

// LastFault says what the latest Inject did, as in "bit 3 of OVLAY flipped".
func (p *Panel) LastFault() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.lastFault
}

// BrownOut is a dip in the supply, which resets the chip as at power-on.
type BrownOut struct {
	LoseMemory bool // the memory turns to noise too
}

func (f BrownOut) inject(p *Panel) (string, error) {
	p.gate.restart()
	if !f.LoseMemory {
		return "brown-out, memory kept", nil
	}
	for _, r := range p.board.RAMs {
		r.Randomize(&p.board)
	}
	return "brown-out, memory lost", nil
}

// FlipRegister inverts a random bit of a random register that holds a setting.
type FlipRegister struct{}

func (FlipRegister) inject(p *Panel) (string, error) {
	if p.gate.held || p.cable.unplugged {
		return "", errors.New("no register holds a setting while the chip is unplugged or in reset")
	}
	live := slices.DeleteFunc(p.model.LiveRegisters(), func(r core.LiveRegister) bool { return r.Bits == 0 })
	r := live[p.faultRand.IntN(len(live))]
	rest := r.Bits
	for range p.faultRand.IntN(bits.OnesCount8(rest)) {
		rest &= rest - 1
	}
	n := bits.TrailingZeros8(rest)
	r.Flip(1 << n)
	return fmt.Sprintf("bit %d of %s flipped", n, r.Name), nil
}

// FlipMemory inverts one bit in each of some bytes that are on the glass now.
// It is an error while the glass shows no memory.
type FlipMemory struct {
	Bits int // 0 means 1; at most one for each byte shown
}

func (f FlipMemory) inject(p *Panel) (string, error) {
	if f.Bits < 0 {
		return "", fmt.Errorf("cannot flip %d bits", f.Bits)
	}
	type shownByte struct {
		b    *byte
		dots image.Rectangle
	}
	var shown []shownByte
	p.visitShown(func(r *core.RAM, addr int, dots image.Rectangle) {
		shown = append(shown, shownByte{&r.Data[addr], dots})
	})
	// Leave out the bytes that are cut off at an edge, since some of their bits do not show.
	widest := 0
	for _, s := range shown {
		widest = max(widest, min(s.dots.Dx(), 8))
	}
	shown = slices.DeleteFunc(shown, func(s shownByte) bool { return s.dots.Dx() < widest })
	if len(shown) == 0 {
		return "", errors.New("no memory is on the glass")
	}
	var places []string
	flipped := map[*byte]bool{} // the scan may read a byte more than once
	for len(shown) > 0 && len(flipped) < max(f.Bits, 1) {
		i := p.faultRand.IntN(len(shown))
		s := shown[i]
		shown[i] = shown[len(shown)-1]
		shown = shown[:len(shown)-1]
		if !flipped[s.b] {
			flipped[s.b] = true
			*s.b ^= 0x80 >> p.faultRand.IntN(widest)
			places = append(places, s.dots.Min.String())
		}
	}
	return "a bit flipped in the bytes shown at " + strings.Join(places, " "), nil
}

// LostStrobe makes the chip miss one strobe of a parallel bus, or one clock of a
// serial bus. On I2C, which acknowledges every byte, it is an error.
type LostStrobe struct {
	After int // how many get through first
}

func (f LostStrobe) inject(p *Panel) (string, error) { return p.addGlitch(f.After, 0, "lost") }

// DoubledStrobe is like [LostStrobe], but the chip sees the strobe or clock twice.
type DoubledStrobe struct {
	After int // how many get through first
}

func (f DoubledStrobe) inject(p *Panel) (string, error) { return p.addGlitch(f.After, 2, "doubled") }

func (p *Panel) addGlitch(after, times int, what string) (string, error) {
	if p.config.Bus == gpio.BusI2C {
		return "", errors.New("I2C has no strobe to lose or double")
	}
	if after < 0 {
		return "", fmt.Errorf("cannot let %d strobes through", after)
	}
	p.cable.glitches = append(p.cable.glitches, glitch{after: after, times: times})
	return fmt.Sprintf("a strobe %s after %d more", what, after), nil
}

// Stuck holds gpio.Busy or gpio.Int at one level, until [Unstuck].
type Stuck struct {
	Pin  gpio.Signals
	High bool
}

func (f Stuck) inject(p *Panel) (string, error) {
	if err := p.checkOutput(f.Pin); err != nil {
		return "", err
	}
	b := &p.board
	b.Stuck |= f.Pin
	b.StuckAt &^= f.Pin
	level := "low"
	if f.High {
		b.StuckAt |= f.Pin
		level = "high"
	}
	b.UpdatePins()
	return fmt.Sprintf("%v stuck %s", f.Pin, level), nil
}

// Unstuck is the cure for [Stuck].
type Unstuck struct {
	Pin gpio.Signals
}

func (f Unstuck) inject(p *Panel) (string, error) {
	if err := p.checkOutput(f.Pin); err != nil {
		return "", err
	}
	p.board.Stuck &^= f.Pin
	p.board.UpdatePins()
	return fmt.Sprintf("%v freed", f.Pin), nil
}

func (p *Panel) checkOutput(pin gpio.Signals) error {
	if pin == 0 || pin&^p.variant.Family.Pins != 0 {
		return fmt.Errorf("the chip has no output %q to be stuck", pin)
	}
	return nil
}

// Idle is what the host reads from lines that nothing drives.
type Idle int

// The levels that floating lines can read as.
const (
	IdleLast  Idle = iota // the level last driven on them
	IdleOnes              // high
	IdleZeros             // low
	IdleNoise             // at random
)

// Unplug takes the module away, until [Plug]. Writes go nowhere and are no
// violations, BUSY, INT and the data lines float, and I2C is not acknowledged.
type Unplug struct {
	Reads Idle
}

func (f Unplug) inject(p *Panel) (string, error) {
	if f.Reads < IdleLast || f.Reads > IdleNoise {
		return "", fmt.Errorf("there is no idle level %d", f.Reads)
	}
	p.idle = f.Reads
	p.cable.unplugged = true
	p.board.SetUnplugged(true, f.Reads == IdleZeros, f.Reads == IdleOnes)
	p.gate.restart()
	return "unplugged", nil
}

// Plug puts an unplugged module back, in its power-on state.
type Plug struct{}

func (Plug) inject(p *Panel) (string, error) {
	if !p.cable.unplugged {
		return "", errors.New("the module is not unplugged")
	}
	p.cable.unplugged = false
	_, err := BrownOut{LoseMemory: true}.inject(p)
	p.board.SetUnplugged(false, false, false)
	return "plugged in", err
}
