package emu

import (
	"cmp"
	"fmt"
	"image"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// Panel is an emulated module: a controller, its memory and its glass. It
// implements [gpio.Lines] and [gpio.I2C] on a virtual clock that only Wait, Transfer
// and [Config.Turn] advance. Undriven lines are tied off: RD, WR, SCK and Reset
// high, E and RW low, Dir as for a write, and CS low unless the bus is serial. All
// methods are safe for concurrent use.
type Panel struct {
	config    Config
	variant   core.Variant
	dataLines gpio.Signals
	inverted  gpio.Signals // lines whose level at the host is the opposite of that in the bus

	mu          sync.Mutex // guards all below
	board       core.Board
	bus         bus
	gate        resetGate
	model       core.Model
	cable       cable
	otherLevels gpio.Signals // levels of the lines that belong to no bus

	// The data lines that the host drives, and those that it drove and has released.
	dataDriven, dataReleased gpio.Signals

	violations violationLog
	faultRand  *rand.Rand // separate from the board's noise, so that faults do not change its sequence
	idle       Idle
	lastFault  string
}

var (
	_ gpio.Lines = (*Panel)(nil)
	_ gpio.I2C   = (*Panel)(nil)
)

// New returns a module that was powered on at virtual time 0. The module resets itself at
// power-on, so the host must let the chip's wait after reset pass before the first cycle.
func New(c Config) (*Panel, error) {
	v, err := findVariant(c.Chip)
	if err != nil {
		return nil, fmt.Errorf("emu: %w", err)
	}
	c.Clock = cmp.Or(c.Clock, v.DefaultClock)
	if err := c.check(v); err != nil {
		return nil, fmt.Errorf("emu: %s: %w", c.Chip, err)
	}
	p := &Panel{config: c, variant: v, dataLines: c.busKind().DataLines(), inverted: c.invertedLines()}
	p.faultRand = rand.New(rand.NewPCG(c.Seed, 1))
	p.board = core.NewBoard(c.Clock, c.Seed, p.violations.add)
	p.model, err = v.Family.Build(&p.board, c.options(), v)
	if err != nil {
		return nil, fmt.Errorf("emu: %s: %w", c.Chip, err)
	}
	p.model.Reset()
	p.gate = newResetGate(&p.board, p.model, &p.cable, v)
	p.bus = newBus(&p.board, &p.gate, &p.cable, c, v.Family)
	p.gate.bus = p.bus
	return p, nil
}

// Drive makes the lines in mask outputs at the given levels. It never fails:
// what the chip would not accept goes to [Panel.Violations].
func (p *Panel) Drive(mask, levels gpio.Signals) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if mask&p.dataReleased != 0 {
		p.advance(p.config.Turn)
	}
	p.dataDriven |= mask & p.dataLines
	p.dataReleased &^= mask
	if mask&gpio.Reset != 0 {
		p.gate.hold(levels&gpio.Reset == 0)
	}
	if out := mask & (gpio.Busy | gpio.Int); out != 0 {
		p.board.Reportf(core.Contention, "the host drives %v, an output of the chip", out)
	}
	p.otherLevels = p.otherLevels&^mask | levels&mask&gpio.Backlight
	p.bus.drive(mask, levels^p.inverted)
	return nil
}

// Float stops driving the lines in mask. It never fails.
func (p *Panel) Float(mask gpio.Signals) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if mask&p.dataDriven != 0 {
		p.advance(p.config.Turn)
	}
	p.dataReleased |= mask & p.dataDriven
	p.dataDriven &^= mask
	if mask&gpio.Reset != 0 {
		p.gate.hold(false)
	}
	p.otherLevels &^= mask
	p.bus.float(mask)
	return nil
}

// Sense returns the levels of the lines in mask. On a chip that lacks BUSY and
// INT, they read high. It never fails.
func (p *Panel) Sense(mask gpio.Signals) (gpio.Signals, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	levels := (p.bus.sense(mask) ^ p.inverted) | p.board.Pins | p.otherLevels
	if p.cable.unplugged {
		levels = p.senseUnplugged(levels)
	}
	if !p.gate.held {
		levels |= gpio.Reset
	}
	return levels & mask, nil
}

// senseUnplugged changes the levels that an unplugged module no longer drives.
func (p *Panel) senseUnplugged(levels gpio.Signals) gpio.Signals {
	floating := p.bus.floating() | core.OutputPins&^p.board.Stuck
	switch p.idle {
	case IdleOnes:
		return levels | floating
	case IdleZeros:
		return levels &^ floating
	case IdleNoise:
		return levels&^floating | gpio.Signals(p.faultRand.Uint32())&floating
	}
	return levels
}

// Delays implements gpio.Delayer.
func (p *Panel) Delays() (change, turn time.Duration) { return 0, p.config.Turn }

// Now returns the virtual time.
func (p *Panel) Now() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.board.Now
}

// Wait advances the virtual clock by d, and returns at once.
func (p *Panel) Wait(d time.Duration) {
	p.mu.Lock()
	p.advance(d)
	p.mu.Unlock()
}

func (p *Panel) advance(d time.Duration) {
	b := &p.board
	until := b.Now + min(max(d, 0), core.EndOfTime-b.Now)
	for b.Alarm <= until {
		b.Now = max(b.Now, b.Alarm)
		b.Alarm = core.Never
		p.model.OnAlarm()
	}
	b.Now = until
	if p.gate.held {
		p.gate.checkLongPulse()
	}
}

// Glass returns a new image of what the panel shows now: 0 for a dot that is
// on, 255 for one that is off, and 85 and 170 for the two grays. It is blank while the
// display is off, asleep or in reset.
func (p *Panel) Glass() *image.Gray {
	glass := image.NewGray(image.Rect(0, 0, p.config.Width, p.config.Height))
	glass.Pix[0] = core.DotOff
	for n := 1; n < len(glass.Pix); n *= 2 {
		copy(glass.Pix[n:], glass.Pix[:n])
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.model.Draw(glass)
	return glass
}

// Violations returns the breaches of the datasheet since power-on, in order of
// first occurrence. Those of the same kind and text are merged. A kind that has
// too many different texts gets one last entry that counts the rest.
func (p *Panel) Violations() []Violation {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.violations.list)
}

// ForgetViolations empties the list that Violations returns.
func (p *Panel) ForgetViolations() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.violations = violationLog{}
}

// SetPin sets the level that the outside world puts on general-purpose pin n,
// which counts while the pin is an input. Every pin starts pulled high.
func (p *Panel) SetPin(n int, high bool) error {
	m, ok := p.model.(core.Port)
	if !ok {
		return fmt.Errorf("emu: the %s has no general-purpose pins", p.config.Chip)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return m.SetPin(n, high)
}

// SetKey closes or opens the switch between the chip's scan line out and its
// return line in. The chip notices after its debounce time on the virtual clock.
func (p *Panel) SetKey(out, in int, down bool) error {
	k, ok := p.model.(core.Keypad)
	if !ok {
		return fmt.Errorf("emu: the %s has no key matrix", p.config.Chip)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return k.SetKey(out, in, down)
}

// Touch puts the pen down, or moves it. The position is in raw values of the
// 10-bit converter.
func (p *Panel) Touch(x, y int) error {
	t, err := p.touchscreen()
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return t.Touch(x, y)
}

// Lift takes the pen off the panel.
func (p *Panel) Lift() error {
	t, err := p.touchscreen()
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	t.Lift()
	return nil
}

func (p *Panel) touchscreen() (core.Touchscreen, error) {
	if t, ok := p.model.(core.Touchscreen); ok && p.variant.Touch {
		return t, nil
	}
	return nil, fmt.Errorf("emu: the %s has no touch panel", p.config.Chip)
}

// Interrupts returns a channel that gets a value on each falling edge of INT,
// including those that come due inside Wait. It holds one value, further edges
// are dropped while it is full, and it is never closed.
func (p *Panel) Interrupts() <-chan struct{} {
	return p.board.Edges
}
