package ra8816

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/chips/internal/plan"
)

// state is the chip's power state. Init leads to awake, or to uninitialised if it fails.
// SetSleep leads from awake to either sleep state and back. A key or a pin that restarts the
// clock leads from deepSleep to lightSleep.
type state int

const (
	uninitialised state = iota // Init has not succeeded
	awake                      // in normal operation
	lightSleep                 // asleep, with the clock and the key scan running
	deepSleep                  // asleep, with the clock stopped
)

var errNoInit = fmt.Errorf("%w: it needs Init first", chips.ErrUpset)

// Driver drives one RA8816 or RA8815. It implements [chips.Display] and the optional
// interfaces that its methods name.
type Driver struct {
	link
	panel     chips.Panel
	stride    int
	readsBack bool // the port can read, and registers read back
	keepsISR  bool // writing 1 leaves a bit of ISR as it is

	memory  memory
	speed   speed
	planner *plan.Planner
	page    *plan.Page
	top     int    // the row of memory at the top of the glass; 0 without the ring
	rotated []byte // the buffer that toMemoryOrder returns

	// skipsCursorCheck says that Draw does not check the cursor, although it could. Instead,
	// each round of repair that follows a Draw rewrites all of memory.
	skipsCursorCheck bool
	// unchecked says that a Draw has skipped the cursor check. rewriteDue says that a round of
	// repair has begun since then.
	unchecked, rewriteDue bool

	state   state
	shown   bool
	icons   []byte
	message *message // nil while the glass shows the picture
	// repaintDue says that painting a message, or clearing or scrolling the picture, was
	// interrupted.
	repaintDue bool
	cursor     cursor
	unlisted   []register // registers outside table 5-1 that WriteRegister has set
	effects    chips.Effects
	held       held
	// lastKeys is the keys of the last valid reading. Unlike held, it is kept after a fault.
	lastKeys chips.Keys
	keypad   keypad
}

// New checks p and returns a driver for it. Nothing is sent until [Driver.Init].
func New(port chips.Port, p chips.Panel) (*Driver, error) {
	if _, err := Check(p); err != nil {
		return nil, err
	}
	if port.Now == nil {
		began := time.Now()
		port.Now = func() time.Duration { return time.Since(began) }
	}
	stride := (p.Width + 7) / 8
	d := &Driver{
		link: link{port: port, clock: p.Clock, own: fixedSettings(p)}, panel: p, stride: stride,
		readsBack: port.Reader != nil && readBack.In(p) == 0,
		page:      plan.NewPage(stride * p.Height), rotated: make([]byte, stride*p.Height), icons: make([]byte, stride),
	}
	switch {
	case port.Bus == nil:
		return nil, errors.New("the port has no bus")
	case d.hasInput() && port.Reader == nil:
		return nil, fmt.Errorf("keys on the %s need a bus that can read", p.Chip.Name)
	}
	return d, nil
}

// Init brings the chip from any state to a blank picture. See [chips.Display].
func (d *Driver) Init() error {
	d.regs = d.own
	d.unreadable = [registers]byte{}
	d.unlisted = nil
	d.state = uninitialised
	d.cursor = cursor{}
	d.message = nil
	d.repaintDue = false
	d.top = 0
	d.unchecked = false
	d.rewriteDue = false
	d.effects = chips.Effects{}
	d.held = held{}
	clear(d.icons)
	d.keypad = d.newKeypad()
	d.regs[regKEYR] = d.keypad.idleKEYR
	d.assignScanDirection()
	d.assignEffects()
	if err := d.restart(); err != nil {
		return err
	}
	d.page.Filled(0)
	// A reset makes every pin an input, so the outputs are restored first.
	if d.panel.OutputPins != 0 {
		if err := d.sendPins(); err != nil {
			return err
		}
	}
	if err := d.probeISR(); err != nil {
		return err
	}
	if err := d.sendAll(); err != nil {
		return err
	}
	if err := d.resendKEYR(); err != nil {
		return err
	}
	if err := d.probeCursor(); err != nil {
		return err
	}
	d.newPlanner(d.memory.tracksCursor || rowWrap.In(d.panel) == 1)
	if err := d.storeIcons(0, d.stride, nil); err != nil {
		return err
	}
	d.awaitCommand()
	if err := d.findHeld(); err != nil {
		return err
	}
	d.shown = true
	err := d.enter(awake)
	if err == nil {
		err = d.Check()
	}
	if err != nil {
		d.state = uninitialised
	}
	return err
}

// restart resets the chip. Afterwards the bus is in step, and registers and memory are zero.
func (d *Driver) restart() error {
	if d.port.Reset != nil {
		if err := d.port.Reset(d.panel.Chip.ResetPulse); err != nil {
			return err
		}
	}
	// Without a reset line, the power may have only just come on.
	d.port.Bus.Wait(max(afterReset, limit.Clocks(afterResetClocks, d.clock)))
	if err := d.wakeAndResync(); err != nil {
		return err
	}
	return d.command(0, pwrrSRST|pwrrMCLR)
}

// command writes pwrr to PWRR with the command bits (SRST, MCLR) set, waits, and writes it
// again without them. The datasheet does not say that the bits clear themselves, and by
// question 5 the chip runs once SRST "is cleared to 0".
func (d *Driver) command(pwrr, bits byte) error {
	if err := d.write(regPWRR, pwrr|bits); err != nil {
		return err
	}
	d.awaitCommand()
	return d.write(regPWRR, pwrr)
}

func (d *Driver) commandTime() time.Duration {
	return max(time.Duration(commandWait.In(d.panel))*time.Millisecond, afterCommand)
}

func (d *Driver) awaitCommand() { d.port.Bus.Wait(d.commandTime()) }

// checkAwake returns an error unless the chip is initialised and awake.
func (d *Driver) checkAwake() error {
	switch d.state {
	case uninitialised:
		return errNoInit
	case awake:
		return nil
	}
	return chips.Refusef("the %s is asleep", d.panel.Chip.Name)
}

// sendIfAwake sends a register if the chip is awake. Otherwise Init or wake sends it later.
func (d *Driver) sendIfAwake(reg register) error {
	if d.state != awake {
		return nil
	}
	return d.send(reg)
}

// yield calls pause, if there is one.
func yield(pause func() error) error {
	if pause == nil {
		return nil
	}
	return pause()
}

// SetIcon switches the icon of a column on or off. See [chips.Indicator].
func (d *Driver) SetIcon(column int, on bool) error {
	if column < 0 || column >= d.panel.Width {
		return chips.Refusef("the icons are 0 to %d, and there is no icon %d", d.panel.Width-1, column)
	}
	if err := d.checkAwake(); err != nil {
		return err
	}
	if d.panel.FlipX {
		column = d.panel.Width - 1 - column
	}
	at := column / 8
	bit := byte(0x80) >> (column % 8)
	d.icons[at] = d.icons[at]&^bit | bitIf(on, bit)
	return d.inGraphics(func() error { return d.storeIcons(at, at+1, nil) })
}

// storeIcons sends bytes of the icon row, §7-4.
func (d *Driver) storeIcons(from, to int, pause func() error) error {
	const betweenPauses = 6 // bytes
	if err := yield(pause); err != nil {
		return err
	}
	if err := d.move(from, iconRow.In(d.panel)); err != nil {
		return err
	}
	for piece := range slices.Chunk(d.icons[from:to], betweenPauses) {
		if err := d.store(piece); err != nil {
			return err
		}
		if err := yield(pause); err != nil {
			return err
		}
	}
	return nil
}

// SetPin sets the level of one of the panel's output pins. See [chips.Indicator].
func (d *Driver) SetPin(pin int, high bool) error {
	if pin < 0 || pin >= d.panel.Chip.Pins {
		return chips.Refusef("the pins are 0 to %d, and there is no pin %d", d.panel.Chip.Pins-1, pin)
	}
	bit := byte(1) << pin
	if d.panel.OutputPins&bit == 0 {
		return chips.Refusef(`pin %d is not an output; set io%d = "output" in [pins]`, pin, pin)
	}
	d.assign(regIODAR, bit, bitIf(high, bit))
	if d.state == lightSleep {
		return d.send(regIODAR)
	}
	return d.sendIfAwake(regIODAR)
}

// sendPins sets the pins' levels before their directions, so that no output starts at a wrong level.
func (d *Driver) sendPins() error { return d.send(regIODAR, regIODR) }
