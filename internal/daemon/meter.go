package daemon

import (
	"slices"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/panel"
)

// keptCosts is the number of updates whose costs a meter keeps.
const keptCosts = 120

// meter counts the bus cycles of an emulator's latest updates. It counts nothing on
// a real panel.
type meter struct {
	costs       [keptCosts]int
	count       int
	inputCycles int // cycles spent on keys and touch, which may be read during an update
}

// draw sends a picture, and records what that cost.
func (m *meter) draw(p *panel.Device, picture *chips.Bitmap, pause func() error) error {
	if p.Emulator == nil {
		return p.Draw(picture, pause)
	}
	before := cycles(p.Emulator) - m.inputCycles
	err := p.Draw(picture, pause)
	m.add(cycles(p.Emulator) - m.inputCycles - before)
	return err
}

// poll takes a reading, and keeps it out of the cost of an update.
func (m *meter) poll(p *panel.Device) (chips.Input, error) {
	if p.Emulator == nil {
		return p.Poll()
	}
	before := cycles(p.Emulator)
	reading, err := p.Poll()
	m.inputCycles += cycles(p.Emulator) - before
	return reading, err
}

func (m *meter) add(cost int) {
	if m.count == len(m.costs) {
		m.count = copy(m.costs[:], m.costs[1:])
	}
	m.costs[m.count] = cost
	m.count++
}

// latest returns the costs, oldest first.
func (m *meter) latest() []int { return slices.Clone(m.costs[:m.count]) }

func cycles(module *emu.Panel) int {
	stats := module.Stats()
	return stats.Writes + stats.Reads
}
