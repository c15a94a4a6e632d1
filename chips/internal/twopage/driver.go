package twopage

import (
	"errors"
	"fmt"
	"image"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

const (
	resetSetup = time.Millisecond // §6-5-3, tRS
	intPulse   = time.Millisecond // long enough for any host to latch the edge
)

// Driver drives one chip. The packages ra8806 and ra8803 wrap it, and list its interfaces.
type Driver struct {
	chip  Chip
	panel chips.Panel
	link  Link
	mem   memory

	page     image.Point // in dots
	second   image.Point // where the second page is on the glass; zero unless it is extended
	mode     Mode
	settings []Setting

	plane        []byte // a page's part of the picture
	history      screenHistory
	fillCost     int // of a page, in cycles
	hiddenPolicy plan.HiddenPolicy
	gray         *stream // nil unless gray is a stream

	state
	// Init does not reset last, so that a contact that stays closed is not taken for a new
	// press.
	reading, last chips.Input
}

// state is the part of Driver that Init resets.
type state struct {
	started, hidden, asleep bool
	front                   int      // the page with the picture, if that needs only one
	message                 *message // nil if there is none
	effects                 chips.Effects
	scrolling               bool // the chip has been told to scroll
	drawn                   bool // a picture has been drawn since the last step of repair
	woke                    bool // input has woken the chip, and Poll has not reported it yet
}

// New returns the driver for p, which must have been checked. No pin moves
// until Init.
func New(port chips.Port, p chips.Panel, chip Chip) (*Driver, error) {
	d := &Driver{chip: chip, panel: p, link: Link{port: port, paired: chip.Paired}}
	switch {
	case port.Bus == nil:
		return nil, errors.New("the port has no bus")
	case d.hasInput() && port.Reader == nil:
		return nil, errors.New("keys and touch need a bus that can read")
	}
	d.page, _ = Page(p)
	d.link.speed = newSpeed(port.Times, chip.Timing, p)
	d.second = image.Pt(d.page.X*min(p.Width-d.page.X, 1), d.page.Y*min(p.Height-d.page.Y, 1))
	d.link.budget = newReadBudget(d.link.speed, 2*d.page.X/8*d.page.Y)
	d.mem.init(&d.link, d.page.X/8, d.page.Y, chip.RowsFirst)
	d.fillCost = d.estimateFillCost()
	d.plane = make([]byte, d.mem.size())
	d.hiddenPolicy = plan.NewHiddenPolicy(port, p, d.mem.size())
	d.history.previous = make([]byte, d.mem.size())
	if p.Gray && chip.PackGray != nil {
		d.mem.streams = true
		d.gray = &stream{sent: make([]byte, 2*d.mem.size()), want: make([]byte, 2*d.mem.size())}
	}
	d.mode.Level = 1
	if p.Contrast != "" {
		d.mode.Level = 0.5
	}
	d.copyEffectsToMode()
	return d, nil
}

func (d *Driver) hasInput() bool { return d.panel.Touch || d.panel.Keypad != chips.Matrix{} }
func (d *Driver) extended() bool { return d.second != image.Point{} }

// hasSpare reports whether the picture leaves a page free.
func (d *Driver) hasSpare() bool { return !d.panel.Gray && !d.extended() }

// Init implements chips.Display.
func (d *Driver) Init() error { return d.Start(nil) }

// Start implements chips.Starter.
func (d *Driver) Start(pause func() error) error {
	d.state = state{}
	d.mode = Mode{Level: d.mode.Level, NoSnow: d.panel.NoSnow}
	d.copyEffectsToMode()
	d.link.regs = [256]register{}
	d.link.rewriteDue = false
	d.link.overrides = nil
	d.link.budget.reset()
	d.mem.stopVerifying()
	d.hiddenPolicy.Used()
	d.link.pause = pause
	err := d.start()
	err = errors.Join(d.finish(), err)
	if err != nil {
		return fmt.Errorf("initialise the %s: %w", d.panel.Chip.Name, err)
	}
	d.started = true
	return nil
}

func (d *Driver) start() error {
	l := &d.link
	if l.port.Reset != nil {
		l.Wait(resetSetup)
		l.err = l.port.Reset(d.chip.ResetPulse)
	}
	l.Wait(d.chip.Ready)
	d.mode.Stopped = l.port.Reset == nil // an earlier owner may have left it asleep
	if err := d.wakeAndResync(); err != nil {
		return err
	}
	if l.port.Reset == nil {
		// The soft reset also clears state that no register shows, such as the first byte of a
		// two-byte character.
		l.Write(regWLCR, d.awakeWLCR()|wlcrSRST)
		l.Wait(d.chip.Ready)
	}
	l.forgetAll()
	l.set(d.listSettings()[0])
	l.slow = 0
	d.clearPages()
	d.verifyAndRestore()
	d.awaitKeys()
	return d.probeReadBack()
}

// finish ends an operation, and returns its error.
func (d *Driver) finish() error {
	l := &d.link
	err := l.abortErr()
	if l.err != nil {
		// After a bus error, a spurious strobe may have written anywhere.
		l.forgetAll()
		d.forgetMemory()
	}
	l.err = nil
	l.pauseErr = nil
	l.pause = nil
	l.slow = 0
	l.budget.inPicture = false
	l.cycles, l.waited = 0, 0
	return err
}

func (d *Driver) forgetMemory() {
	d.mem.planner.CursorLost()
	for _, page := range d.mem.pages {
		page.InvalidateAll()
	}
	if d.gray != nil {
		d.gray.known = false
	}
}

// ownSettings returns every register but the cursor, in the order to write them.
func (d *Driver) ownSettings() []Setting {
	all := d.chip.Settings(d.settings[:0], d.mode)
	last := all[len(all)-1]
	d.settings = append(d.mem.settings(all[:len(all)-1]), last)
	return d.settings
}

func (d *Driver) awakeWLCR() byte {
	d.mode.Stopped = false
	all := d.listSettings()
	return all[len(all)-1].Value
}

// apply writes the registers that the mode has changed.
func (d *Driver) apply() {
	if d.scrolling && d.scrollChanged() {
		d.stopScroll()
	}
	for _, s := range d.listSettings() {
		d.link.set(s)
	}
	d.scrolling = d.mode.Scroll != ""
}

// enterGraphics sets the registers for writing a picture. It hides the text cursor, which is
// also the memory cursor and would follow each write across the glass.
func (d *Driver) enterGraphics() {
	m := &d.mode
	m.Text = false
	m.Single = false
	m.Filling = false
	m.Style = Style{}
	m.Cursor = ""
	d.mem.top, d.mem.bottom = 0, d.page.Y-1
	d.apply()
}

// verifyAndRestore reads back the cursor, and then calls restoreState.
func (d *Driver) verifyAndRestore() {
	d.mem.verifyCursor(true, true)
	d.restoreState()
}

// restoreState brings the registers to what they hold between operations.
func (d *Driver) restoreState() {
	m := &d.mode
	msg := d.message
	m.On = !d.hidden && !d.asleep
	m.Gray = d.panel.Gray && msg == nil
	d.copyEffectsToMode()
	d.mem.view = d.view()
	if msg == nil || msg.cursor == "" {
		d.enterGraphics()
		return
	}
	if m.Cursor == "" {
		d.enterGraphics()
		d.mem.setCursor(msg.cursorAt.X, msg.cursorAt.Y)
		m.Cursor = msg.cursor
		m.CursorRows = msg.cursorRows - 1
		m.Rotate = msg.style.Rotate
	}
	d.apply()
}

// view returns MAMR's display bits.
func (d *Driver) view() byte {
	switch {
	case d.second.X != 0:
		return mamrWide
	case d.second.Y != 0:
		return mamrTall
	case d.message == nil && d.panel.Gray:
		return mamrGray
	case d.message == nil:
		return mamrShow1 << d.front
	}
	switch d.message.mix {
	case chips.Alone:
		return mamrShow1 << (1 - d.front)
	case chips.Xor:
		return mamrMixed | mamrXor
	case chips.Nor:
		return mamrMixed | mamrNor
	case chips.And:
		return mamrMixed | mamrAnd
	}
	return mamrMixed
}

// update sends a change of state, unless the chip is uninitialised or its clock is stopped.
func (d *Driver) update() error {
	if d.started && !d.mode.Stopped {
		d.verifyAndRestore()
	}
	return d.finish()
}

// ready refuses an operation on a chip that is not running.
func (d *Driver) ready() error {
	switch {
	case !d.started:
		return fmt.Errorf("the %s is not initialised: %w", d.panel.Chip.Name, chips.ErrUpset)
	case d.mode.Stopped:
		return chips.Refusef("the %s is asleep", d.panel.Chip.Name)
	}
	return nil
}

// SetDisplay implements chips.Display.
func (d *Driver) SetDisplay(on bool) error {
	d.hidden = !on
	return d.update()
}

// SetContrast implements chips.Dimmer.
func (d *Driver) SetContrast(level float64) error { return d.dim("contrast", d.panel.Contrast, level) }

// SetBacklight implements chips.Dimmer.
func (d *Driver) SetBacklight(level float64) error {
	return d.dim("backlight", d.panel.Backlight, level)
}

func (d *Driver) dim(what string, route chips.Route, level float64) error {
	if route == "" {
		return chips.Refusef("the %s does not set this panel's %s", d.panel.Chip.Name, what)
	}
	if level >= 0 && level <= 1 {
		d.mode.Level = level
		return d.update()
	}
	return chips.Refusef("the %s goes from 0 to 1, not to %v", what, level)
}

// PulseInt implements chips.IntTester, by inverting INT's polarity and restoring it.
func (d *Driver) PulseInt() error {
	if err := d.ready(); err != nil {
		return err
	}
	for _, high := range [...]bool{true, false} {
		d.mode.IntHigh = high
		d.apply()
		d.link.Wait(intPulse)
	}
	return d.finish()
}
