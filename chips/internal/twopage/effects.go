package twopage

import (
	"cmp"
	"image"
	"math"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/text"
)

const (
	usualBlink = time.Second
	usualStep  = 100 * time.Millisecond
)

// abilities returns what the chip can do in the panel's mode. An extension mode
// scrolls each page by itself (§6-13), which is seamless only along their border.
func (d *Driver) abilities() text.Chip {
	c := text.Chip{Name: d.panel.Chip.Name, Has: d.chip.Has}
	const onePage = text.Mixes | text.Rotate | text.Cursor | text.CursorHeight | text.Area
	switch {
	case d.panel.Gray:
		c.Name += " in gray mode"
		c.Has &^= text.Mixes
	case d.second.X != 0:
		c.Name += " with two pages side by side"
		c.Has &^= onePage | text.ScrollLeft | text.ScrollRight
	case d.second.Y != 0:
		c.Name += " with one page above the other"
		c.Has &^= onePage | text.ScrollUp | text.ScrollDown
	}
	return c
}

// SetEffects implements chips.Writer.
func (d *Driver) SetEffects(e chips.Effects) error {
	if err := cmp.Or(d.ready(), d.abilities().CheckEffects(e, d.panel.Width, d.panel.Height)); err != nil {
		return err
	}
	if e.Area.Empty() || e.Area == image.Rect(0, 0, d.panel.Width, d.panel.Height) {
		e.Area = image.Rectangle{}
	} else if e.Invert || e.Blink {
		return chips.Refusef("the %s inverts and blinks only the whole glass; an area can confine its scroll alone", d.panel.Chip.Name)
	}
	if err := d.chip.CheckEffects(e); err != nil {
		return err
	}
	d.effects = e
	return d.update()
}

func (d *Driver) isScrollRegister(reg byte) bool {
	return slices.Contains(d.chip.ScrollSetup, reg) || slices.Contains(d.chip.ScrollControl, reg)
}

// scrollChanged reports whether a scroll register has to be written.
func (d *Driver) scrollChanged() bool {
	return slices.ContainsFunc(d.listSettings(), func(s Setting) bool { return d.isScrollRegister(s.Reg) && !d.link.has(s) })
}

// stopScroll ends the scroll, since its window may be set only before it starts
// (§5-2, BGSG). The next apply writes all of its registers, and starts it again.
func (d *Driver) stopScroll() {
	direction := d.mode.Scroll
	d.mode.Scroll = ""
	d.mode.Rewind = true
	for _, s := range d.ownSettings() {
		if d.isScrollRegister(s.Reg) {
			d.link.forget(s.Reg)
		}
		if slices.Contains(d.chip.ScrollControl, s.Reg) {
			d.link.set(s)
		}
	}
	d.mode.Scroll = direction
	d.mode.Rewind = false
	d.scrolling = false
}

// copyEffectsToMode sets the mode's effect fields, in the coordinates of memory.
func (d *Driver) copyEffectsToMode() {
	m := &d.mode
	e := d.effects
	m.Invert, m.Blink = e.Invert, e.Blink
	if e.Area.Empty() {
		e.Area = image.Rectangle{Max: d.page}
	}
	toMemory := panelFlip(d.panel).then(m.Flip)
	m.Scroll = toMemory.direction(e.Scroll)
	e.Area = toMemory.rectangle(e.Area, d.page)
	m.Area = image.Rect(e.Area.Min.X/8, e.Area.Min.Y, e.Area.Max.X/8-1, e.Area.Max.Y-1)
	step := cmp.Or(e.Period, usualBlink) / 2
	if e.Scroll != "" {
		step = cmp.Or(e.Period, usualStep)
	}
	m.Frames = byte(min(max(math.Round(step.Seconds()*d.chip.FrameRate), 1), math.MaxUint8))
}
