package ra8835

import (
	"errors"
	"fmt"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
	"raiofb/gpio"
)

// Driver drives one chip. It implements [chips.Display], [chips.Starter], [chips.Sleeper],
// [chips.Writer], [chips.Mixer], [chips.Repairer], [chips.RegisterAccess], [chips.Trier] and
// [chips.Warner].
type Driver struct {
	panel     chips.Panel
	traits    traits
	scan      scan
	link      link
	planner   *plan.Planner
	memory    *plan.Page
	window    window
	picture   []byte // as last given to Draw
	withBoxes []byte // the same, with the boxes behind inverse text
	readBuf   [8]byte

	overlay    overlay
	hasMessage bool // the overlay is from SetMessage or SetLayer
	effects    chips.Effects
	on, asleep bool

	overrides map[byte]override // by the code of the command
	readAddr  int               // the address that ReadRegister reads memory from
}

// New checks p and returns its driver. No pin moves until [Driver.Init].
func New(port chips.Port, p chips.Panel) (*Driver, error) {
	s, err := newScan(p)
	switch {
	case err != nil:
		return nil, err
	case port.Bus == nil:
		return nil, errors.New("ra8835: the port has no bus")
	case p.NoSnow && port.Reader == nil:
		return nil, errors.New("ra8835: no_snow needs reads, to see the status flag")
	}
	size := s.stride * p.Height
	d := &Driver{
		panel: p, traits: traitsOf(p.Chip), scan: s, link: link{port: port, stride: s.stride}, memory: plan.NewPage(s.memory),
		picture: make([]byte, size), withBoxes: make([]byte, size), overrides: map[byte]override{},
	}
	if p.NoSnow {
		if clock, ok := port.Reader.(gpio.Clock); ok && port.Now == nil {
			port.Now = clock.Now
		}
		d.link.blanking = newBlanking(port, p, s)
	}
	// The planner also sends the text layer, which on a tiny glass is larger than the picture.
	d.planner = plan.New(&d.link, costs(port, p), s.stride, max(p.Height, len(d.textRows(fontHeight))+maxGlyphBytes/s.stride+1))
	d.window = newWindow(d.planner, d.memory, s.stride, size)
	d.window.maxUpperSize = lowestSplit(p) * s.stride
	d.window.hiddenPolicy = plan.NewHiddenPolicy(port, p, s.memory-size)
	return d, nil
}

// inOrder runs the steps in turn, and stops at the first error.
func inOrder(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// Init brings the chip from any state to a blank picture with the display on. If the port can
// read, it checks that the chip answers and has the configured memory.
func (d *Driver) Init() error { return d.Start(nil) }

// Start implements [chips.Starter]. It is like [Driver.Init], but calls pause, if not nil,
// while it clears display memory.
func (d *Driver) Start(pause func() error) error {
	d.overlay = overlay{}
	d.hasMessage = false
	d.effects = chips.Effects{}
	d.on = true
	d.asleep = false
	clear(d.overrides)
	d.readAddr = 0
	d.memory.InvalidateAll()
	d.link.tracker = cursorTracker{addr: unknown, step: unknown}
	d.window.reset()
	clear(d.picture)
	clearMemory := func() error { return d.clear(pause) }
	if err := inOrder(d.reset, d.wake, d.sendSystem, d.sendDispOff, d.sendLayers, d.probe, clearMemory, d.sendDisplay); err != nil {
		return fmt.Errorf("initialise the %s: %w", d.panel.Chip.Name, err)
	}
	return nil
}

// reset leaves the display off, unless an earlier owner has left it on and there is
// no reset line.
func (d *Driver) reset() (err error) {
	if reset := d.link.port.Reset; reset != nil {
		err = reset(2 * d.panel.Chip.ResetPulse)
	} else if d.link.displayOn {
		err = d.sendDispOff()
	}
	d.waitForClock()
	return err
}

// waitForClock waits for the crystal to start: for start_wait, but at least the 3 ms of §7-8.
func (d *Driver) waitForClock() {
	d.link.port.Bus.Wait(time.Duration(max(startWait.In(d.panel), 3)) * time.Millisecond)
}

// wake sends SYSTEM SET, whose P1 ends sleep (§6-2-2). It also serves as a dummy command for
// compatible chips that lose their first one.
func (d *Driver) wake() error {
	params := d.parameters(cmdSystemSet)
	err := d.link.command(cmdSystemSet, d.traits.minParams(params[:systemParams])...)
	d.waitForClock()
	return err
}

// clear zeroes all memory, so that the first scrolls and screens are cheap too.
func (d *Driver) clear(pause func() error) error {
	return d.planner.Send(d.memory, 0, make([]byte, d.scan.memory), pause)
}

// Draw shows b. It finds the place in display memory that is most like b, sends the bytes that
// differ, and shows that place.
//
// During a long update it calls pause, if not nil, every millisecond or every 32 cycles,
// whichever is longer. Reads of the status flag do not count. An error from pause ends the
// update.
func (d *Driver) Draw(b *chips.Bitmap, pause func() error) error {
	if err := plan.CheckSize(b, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.checkAwake(); err != nil {
		return err
	}
	copy(d.picture, b.Pix)
	d.link.tracker.due = true
	d.window.maySplit = d.maySplit()
	if err := d.paint(pause); err != nil {
		return err
	}
	return d.finish(pause)
}

// finish ends an update by putting a message's cursor back, if it has one.
func (d *Driver) finish(pause func() error) error {
	if d.overlay.cursor == showOff || d.link.parked {
		return nil
	}
	if err := d.planner.Reserve(parkCost, pause); err != nil {
		return err
	}
	return d.parkCursor()
}

// Warning implements [chips.Warner]. It returns the reason if the panel has NoSnow and writes
// cannot be kept out of the scan.
func (d *Driver) Warning() error {
	if d.link.blanking == nil {
		return nil
	}
	return d.link.blanking.failure
}

// SetDisplay shows or hides the picture. Display memory keeps it either way.
func (d *Driver) SetDisplay(on bool) error {
	if err := d.checkAwake(); err != nil {
		return err
	}
	d.on = on
	return d.sendDisplay()
}

// SetSleep switches the display off and, unless the panel has LightSleep, stops the chip's
// clock. With false, it restores the display.
func (d *Driver) SetSleep(asleep bool) error {
	if asleep == d.asleep {
		return nil
	}
	// Waking sends every setting, including SYSTEM SET, which Refresh may have to leave out.
	steps := []func() error{d.wake, d.sendSystem, d.sendLayers, d.sendDisplay, d.parkCursor}
	switch {
	case asleep && d.panel.LightSleep:
		steps = []func() error{d.sendDispOff}
	case asleep:
		steps = []func() error{d.sendDispOff, d.stopClock}
	}
	err := inOrder(steps...)
	if err == nil {
		d.asleep = asleep
	}
	return err
}

// stopClock sends SLEEP IN. It waits until the chip has stopped, so that a following wake does
// not arrive before that.
func (d *Driver) stopClock() error {
	err := d.link.command(cmdSleepIn)
	d.link.port.Bus.Wait(d.frameTime(sleepFrames))
	return err
}

func (d *Driver) frameTime(n int) time.Duration {
	return time.Duration(float64(n) / d.scan.frameRate * float64(time.Second))
}

func (d *Driver) checkAwake() error {
	if d.asleep {
		return chips.Refusef("the %s is asleep", d.panel.Chip.Name)
	}
	return nil
}
