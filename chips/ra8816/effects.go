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

// An STN glass smears what moves any faster.
const usualStep, usualBlink = 100 * time.Millisecond, time.Second

// nearest returns the place in a table of frames that is closest to a time.
func (d *Driver) nearest(table []int, period time.Duration) (best byte) {
	want := period.Seconds() * float64(frameRate(d.panel))
	for i, frames := range table {
		if math.Abs(float64(frames)-want) < math.Abs(float64(table[best])-want) {
			best = byte(i)
		}
	}
	return best
}

// SetEffects implements chips.Writer.
func (d *Driver) SetEffects(e chips.Effects) error {
	if err := d.abilities().CheckEffects(e, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.usable(); err != nil {
		return err
	}
	d.effects = e
	d.showEffects()
	if err := d.restartScroll(); err != nil {
		return err
	}
	return d.send(regBLTR)
}

func (d *Driver) stopScroll() error { return d.write(regSCCR, 0) }

func (d *Driver) restartScroll() error {
	if err := d.stopScroll(); err != nil {
		return err
	}
	return d.startScroll()
}

// startScroll sets the effects' window, and starts their scroll if they have one.
// None may be running.
func (d *Driver) startScroll() error {
	return d.send(regSWSXR, regSWSYR, regSWRXR, regSWRYR, regSCOR, regASCR, regSCCR)
}

// refreshScroll writes to a running scroll only if it reads back wrong. SCOR is
// not compared, since it is only where the scroll started.
func (d *Driver) refreshScroll() error {
	running := []register{regSWSXR, regSWSYR, regSWRXR, regSWRYR, regASCR, regSCCR}
	switch {
	case d.effects == chips.Effects{}: // nothing looks at the window
		return d.send(regSCCR, regSCOR)
	case d.regs[regSCCR] == 0:
		return d.startScroll()
	case scrollRefresh.In(d.panel) == 1:
		return d.send(running...)
	case !d.readsBack:
		return nil
	}
	for _, reg := range running {
		value, err := d.read(reg)
		if err != nil {
			return err
		}
		if value != d.regs[reg] {
			return d.restartScroll()
		}
	}
	return nil
}

// showEffects works out the registers for the effects. All three share the
// scroll window.
func (d *Driver) showEffects() {
	e, regs := d.effects, &d.regs
	glass := image.Rect(0, 0, d.panel.Width, d.panel.Height)
	area, part := e.Area, !e.Area.Empty() && e.Area != glass
	if !part {
		area = glass
	}
	if !part && e.Scroll == "" {
		area = image.Rect(0, 0, 1, 1) // BLTR wants an unused window left at zero
	}
	regs[regSWSXR], regs[regSWSYR] = byte(area.Min.X/8), byte(area.Min.Y)
	regs[regSWRXR], regs[regSWRYR] = byte((area.Dx()-1)/8), byte(area.Dy()-1)|bitIf(part && e.Invert, swryrPINV)
	regs[regASCR] = d.nearest(scrollFrames, cmp.Or(e.Period, usualStep)) << 4
	regs[regSCCR] = bitIf(e.Scroll != "", sccrSCRMD|scrolls[e.Scroll]|sccrAUTOSCR)

	// A message has the whole glass, so that is what blinks for it.
	whole := d.message != nil && d.message.blink
	blink := usualBlink
	if e.Blink {
		blink = cmp.Or(e.Period, blink)
	}
	regs[regBLTR] = bitIf(e.Blink || whole, bltrBLKEN) | bitIf(e.Blink && part && !whole, bltrPBKEN) |
		bitIf(e.Invert, bltrINV) | d.nearest(blinkFrames, blink)
}

// unscrolled runs draw with any scroll ended, as §5-2 (SCCR) asks before new
// data is shown, and then starts it over.
func (d *Driver) unscrolled(draw func() error) error {
	if d.regs[regSCCR] == 0 {
		return draw()
	}
	if err := d.stopScroll(); err != nil {
		return err
	}
	return errors.Join(draw(), d.startScroll())
}
