package ra8816

import (
	"cmp"
	"errors"
	"image"
	"math"
	"time"

	"raiofb/chips"
)

// Tables 5-10 and 5-18, in frames.
var (
	scrollFrames = []int{1, 3, 5, 7, 17, 19, 21, 23, 129, 131, 133, 135, 145, 147, 149, 151}
	blinkFrames  = []int{8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120, 128}
)

// scrolls is SCCR's SCR_DIR bits, table 5-12.
var scrolls = map[chips.Direction]byte{chips.ToRight: 0 << 2, chips.ToLeft: 1 << 2, chips.Down: 2 << 2, chips.Up: 3 << 2}

// The default periods. An STN glass smears anything that moves faster.
const usualStep, usualBlink = 100 * time.Millisecond, time.Second

// nearest returns the index in a table of frame counts that is closest to a period.
func (d *Driver) nearest(table []int, period time.Duration) (best byte) {
	want := period.Seconds() * float64(frameRate(d.panel))
	for i, frames := range table {
		if math.Abs(float64(frames)-want) < math.Abs(float64(table[best])-want) {
			best = byte(i)
		}
	}
	return best
}

// SetEffects replaces the effects. See [chips.Writer].
func (d *Driver) SetEffects(e chips.Effects) error {
	if err := d.abilities().CheckEffects(e, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.checkMirroredArea(e.Area); err != nil {
		return err
	}
	if d.ticker() != nil {
		if err := d.checkBesideTicker(e); err != nil {
			return err
		}
	}
	if err := d.checkAwake(); err != nil {
		return err
	}
	if err := d.verifyRing(); err != nil {
		return err
	}
	if d.scrollsByItself() { // a fixed offset stays, or a ticker would flicker
		if err := d.stopScroll(); err != nil {
			return err
		}
	}
	d.effects = e
	d.assignEffects()
	if err := d.startScroll(); err != nil {
		return err
	}
	return d.send(regBLTR)
}

// stopScroll ends any scroll and clears its offset, so that memory is shown unshifted.
func (d *Driver) stopScroll() error {
	if err := d.write(regSCCR, 0); err != nil {
		return err
	}
	return d.write(regSCOR, 0)
}

// scrollsByItself reports whether SCCR asks for the auto scroll, and not for a fixed offset.
func (d *Driver) scrollsByItself() bool { return d.regs[regSCCR]&sccrSCRMD != 0 }

// startScroll sets the scroll window, and its offset or its auto scroll. No scroll may be
// running. For an auto scroll SCOR is the starting point, and is sent first. A fixed offset is
// sent after SCCR, as in question 4, since §5-2 says that clearing SCR_MD clears the offset.
func (d *Driver) startScroll() error {
	if err := d.send(regSWSXR, regSWSYR, regSWRXR, regSWRYR, regASCR); err != nil {
		return err
	}
	if d.scrollsByItself() {
		return d.send(regSCOR, regSCCR)
	}
	return d.send(regSCCR, regSCOR)
}

// refreshScroll writes to a running scroll only if it reads back wrong. SCOR is
// not compared, since it is only where the scroll started.
func (d *Driver) refreshScroll() error {
	running := []register{regSWSXR, regSWSYR, regSWRXR, regSWRYR, regASCR, regSCCR}
	switch {
	case d.regs[regSCCR]|d.regs[regSCOR]|d.regs[regBLTR]&(bltrBLKEN|bltrINV) == 0: // no effect uses the window
		return d.send(regSCCR, regSCOR)
	case !d.scrollsByItself():
		return d.startScroll()
	case scrollRefresh.In(d.panel) == 1:
		return d.send(running...)
	case !d.readsBack:
		return nil
	}
	for _, reg := range running {
		value, err := d.readSetting(reg)
		if err != nil {
			return err
		}
		if value != d.regs[reg] {
			return errors.Join(d.stopScroll(), d.startScroll())
		}
	}
	return nil
}

// scrolling is a setting of the scroll registers, in dots of memory.
type scrolling struct {
	window     image.Rectangle
	sccr, scor byte
}

// hasArea reports whether e has an area that is less than the glass.
func (d *Driver) hasArea(e chips.Effects) bool { return !e.Area.Empty() && e.Area != d.glass() }

func (d *Driver) glass() image.Rectangle { return image.Rect(0, 0, d.panel.Width, d.panel.Height) }

// messageShift returns the dots by which a mirrored message must be scrolled into place. The
// shift needs the whole glass as its window, so it is 0 if an effect has an area or scrolls
// vertically. It is also 0 with a cursor, which is not documented to follow a scroll.
func (d *Driver) messageShift() int {
	vertical := d.effects.Scroll == chips.Up || d.effects.Scroll == chips.Down
	if d.message == nil || d.message.cursor.curcr != 0 || d.hasArea(d.effects) || vertical || flipShift.In(d.panel) == 1 {
		return 0
	}
	return d.partialDots()
}

// scrolling returns the setting that the effects and the message need, or else the picture.
func (d *Driver) scrolling() scrolling {
	if t := d.ticker(); t != nil {
		return t.scrolling()
	}
	if d.hasRing() {
		return d.ringScrolling()
	}
	area := d.glass()
	if d.hasArea(d.effects) {
		area = d.effects.Area
	}
	window, direction := d.viewerToMemory(area, d.effects.Scroll)
	shift := d.messageShift()
	switch {
	case direction == chips.ToRight && shift != 0:
		return scrolling{window, sccrSCRMD | scrolls[direction] | sccrAUTOSCR, byte(8*d.stride - shift)}
	case direction != "":
		return scrolling{window, sccrSCRMD | scrolls[direction] | sccrAUTOSCR, byte(shift)}
	case shift != 0:
		return scrolling{window, scrolls[chips.ToLeft], byte(shift)}
	case d.hasArea(d.effects):
		return scrolling{window: window}
	}
	return scrolling{window: image.Rect(0, 0, 1, 1)} // the notes on BLTR ask for an unused window to be zero
}

// assignEffects assigns the registers for the effects, and sends nothing. Scroll, blink and
// invert share the scroll window.
func (d *Driver) assignEffects() {
	if !d.hasRing() { // the next Draw puts the rows back in order
		d.top = 0
	}
	e := d.effects
	s := d.scrolling()
	part := d.hasArea(d.effects)
	d.assignIfChanged(regSWSXR, allBits, byte(s.window.Min.X/8))
	d.assignIfChanged(regSWSYR, allBits, byte(s.window.Min.Y))
	d.assignIfChanged(regSWRXR, allBits, byte((s.window.Dx()-1)/8))
	d.assignIfChanged(regSWRYR, allBits, byte(s.window.Dy()-1)|bitIf(part && e.Invert, swryrPINV))
	d.assignIfChanged(regASCR, allBits, d.nearest(scrollFrames, cmp.Or(e.Period, usualStep))<<4)
	d.assignIfChanged(regSCCR, allBits, s.sccr)
	d.assignIfChanged(regSCOR, allBits, s.scor)

	// A message takes up the whole glass, so a blinking message blinks all of it.
	whole := d.message != nil && d.message.blink
	blink := usualBlink
	if e.Blink {
		blink = cmp.Or(e.Period, blink)
	}
	d.assignIfChanged(regBLTR, allBits, bitIf(e.Blink || whole, bltrBLKEN)|bitIf(e.Blink && part && !whole, bltrPBKEN)|
		bitIf(e.Invert, bltrINV)|d.nearest(blinkFrames, blink))
}

// withScrollStopped runs draw with any scroll stopped, as §5-2 (SCCR) asks before new data is
// shown, and then restarts the scroll. The ring's fixed offset stays, since question 4 writes
// with one set.
func (d *Driver) withScrollStopped(draw func() error) error {
	if d.regs[regSCCR] == 0 || d.hasRing() {
		return draw()
	}
	if err := d.stopScroll(); err != nil {
		return err
	}
	return errors.Join(draw(), d.startScroll())
}
