package ra8835

import (
	"cmp"
	"fmt"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/chips/internal/probe"
)

// busProbe implements family.Probe.
type busProbe struct {
	panel  chips.Panel
	traits traits
}

func send(b family.Bus, op byte, params ...byte) {
	b.Write(a0Command, op)
	b.Write(a0Data, params...)
}

func (busProbe) Paired() bool { return false }

func (c busProbe) Wake(b family.Bus) {
	columns := byte((c.panel.Width + 7) / 8)
	system := []byte{systemP1, systemWF | systemFX, fontHeight - 1, columns - 1, columns - 1 + 2*minBlanking, byte(c.panel.Height - 1), columns, 0}
	send(b, cmdSystemSet, c.traits.minParams(system)...) // §6-2-2
	b.Wait(startUp)
	send(b, cmdSystemSet, system...)
	send(b, cmdDispOff, 0)
	send(b, cmdCSRDirRight)
}

// Cells returns the cursor's low byte, since the cursor is the only register that can be read.
func (busProbe) Cells(b family.Bus) []family.Cell {
	return []family.Cell{{
		Path:  []byte{cmdCSRW, cmdCSRR},
		Store: func(value byte) { send(b, cmdCSRW, value, value) },
		Fetch: func() byte {
			send(b, cmdCSRR)
			low := b.Read(a0Read)
			b.Read(a0Read)
			return low
		},
	}}
}

func (c busProbe) Glance(b family.Bus) {
	if c.traits.hasStatus {
		b.Read(a0Status)
	}
}

func (busProbe) Counts(b family.Bus) bool {
	var addresses []int
	for bit := range 8 {
		addresses = append(addresses, bit<<8|1<<bit)
	}
	return holdsMarks(b, addresses)
}

// Inspect measures the memory.
func (c busProbe) Inspect(b family.Bus) []family.Finding {
	want := cmp.Or(c.panel.Memory, usualMemory)
	got := measureMemory(b, want)
	if got == want {
		return []family.Finding{{Subject: "memory", Text: fmt.Sprintf("%d KB are there", want>>10)}}
	}
	return []family.Finding{{
		Subject: "memory", Text: fmt.Sprintf("the module has %d KB, less than the %d KB configured", got>>10, want>>10),
		Fix: fmt.Sprintf(`set memory = "%dKB" in [panel]; a broken address line on the module looks the same`, got>>10),
	}}
}

// holdsMarks writes a different mark to each address, and then reports whether all of them
// read back. Each is written as the second byte of a run.
func holdsMarks(b family.Bus, addresses []int) bool {
	moveTo := func(address int) { send(b, cmdCSRW, byte(address), byte(address>>8)) }
	for round := range 2 {
		for i, address := range addresses {
			moveTo(address - 1)
			send(b, cmdMWrite, ^probe.Mark(i, round), probe.Mark(i, round))
		}
		for i, address := range addresses {
			moveTo(address)
			send(b, cmdMRead)
			if b.Read(a0Read) != probe.Mark(i, round) {
				return false
			}
		}
	}
	return true
}

// measureMemory returns how many bytes of memory are fitted, up to limit. It works whether the
// missing addresses mirror the others or hold nothing.
func measureMemory(b family.Bus, limit int) int {
	const step = 2 << 10
	var ends []int
	for size := step; size <= limit; size += step {
		ends = append(ends, size-1)
		if !holdsMarks(b, ends) {
			return size - step
		}
	}
	return limit
}
