package emu

import (
	"image"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

// State is what can be seen or measured on a module, besides its dots.
type State struct {
	On            bool    // the glass is driven: switched on, awake, powered and out of reset
	Asleep        bool    // the chip is in its sleep mode
	Contrast      float64 // from 0 to 1, by the DAC or register; negative if the chip sets none
	PWM           float64 // the duty of PWM_OUT, from 0 to 1
	EL            bool    // the EL backlight is lit now
	BacklightLine bool    // the host drives gpio.Backlight high
	Icons         []bool  // the icon row from the left, true for lit; nil if the chip has none
	// PinOutputs has a 1 for each general-purpose pin that is an output, and
	// PinLevels for each that is high. IO0 is bit 0.
	PinOutputs, PinLevels byte
}

// State returns the module's state now.
func (p *Panel) State() State {
	p.mu.Lock()
	defer p.mu.Unlock()
	s := core.State{Contrast: -1}
	p.model.State(&s)
	return State{
		On: p.board.Lit, Asleep: s.Asleep, Contrast: s.Contrast, PWM: s.PWM, EL: s.EL,
		BacklightLine: p.otherLevels&gpio.Backlight != 0, Icons: s.Icons, PinOutputs: s.PinOutputs, PinLevels: s.PinLevels,
	}
}

// Stats are a panel's counters since New.
type Stats struct {
	// Writes and Reads count the chip's byte cycles, whatever the bus: two for a
	// register of an RA8816, and one for two nibbles.
	Writes, Reads int
	Elapsed       time.Duration // virtual time
	FrameRate     float64       // in Hz, from the registers; 0 while they are unset
	Collisions    int           // memory accesses that took the memory from the scan, and so made snow
	Dark          time.Duration // time for which State.On has been false since it was first true
	Resets        int           // pulses on the reset pin
	ScanRestarts  int           // SYSTEM SET commands that arrived while the display was lit
}

// Stats returns the counters as they are now.
func (p *Panel) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	b := &p.board
	return Stats{
		Writes: p.gate.writes, Reads: p.gate.reads, Elapsed: b.Now, FrameRate: p.model.FrameRate(),
		Collisions: b.Collisions, Dark: b.DarkSoFar(), Resets: p.gate.pulses, ScanRestarts: b.ScanRestarts,
	}
}

// TakeWritten returns the parts of the glass that show memory written since the
// last call, whether or not it changed. They do not overlap. Writes to memory
// that is not shown now are forgotten.
func (p *Panel) TakeWritten() []image.Rectangle {
	p.mu.Lock()
	defer p.mu.Unlock()
	width := p.config.Width
	var marks []bool
	p.visitShown(func(r *core.RAM, addr int, dots image.Rectangle) {
		if !r.Dirty[addr] {
			return
		}
		if marks == nil {
			marks = make([]bool, width*p.config.Height)
		}
		for y := dots.Min.Y; y < dots.Max.Y; y++ {
			for x := dots.Min.X; x < dots.Max.X; x++ {
				marks[y*width+x] = true
			}
		}
	})
	for _, r := range p.board.RAMs {
		clear(r.Dirty)
	}
	return rectangles(marks, width)
}

// visitShown visits the bytes of memory that are on the glass now.
func (p *Panel) visitShown(visit func(r *core.RAM, addr int, dots image.Rectangle)) {
	if !p.board.Lit {
		return
	}
	glass := image.Rect(0, 0, p.config.Width, p.config.Height)
	p.model.VisitShown(func(r *core.RAM, addr int, dots image.Rectangle) {
		dots = dots.Intersect(glass)
		if !dots.Empty() {
			visit(r, addr, dots)
		}
	})
}

// rectangles covers the marked dots with rectangles. Each horizontal run of marks is one,
// unless it can extend a rectangle with the same edges that ends on the row above.
func rectangles(marks []bool, width int) []image.Rectangle {
	var list []image.Rectangle
	latest := make([]int, width) // for each left edge, 1 + the index in list of the latest rectangle
	for y := range len(marks) / width {
		row := marks[y*width:][:width]
		for x := 0; x < width; x++ {
			if !row[x] {
				continue
			}
			left := x
			for x < width && row[x] {
				x++
			}
			if i := latest[left] - 1; i >= 0 && list[i].Max == image.Pt(x, y) {
				list[i].Max.Y++
				continue
			}
			list = append(list, image.Rect(left, y, x, y+1))
			latest[left] = len(list)
		}
	}
	return list
}
