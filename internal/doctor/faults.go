package doctor

import (
	"fmt"
	"math/bits"
	"slices"
)

// A fault is one thing that can be wrong with the data lines.
type fault struct {
	name, fix string
	// corrupt returns a byte as it arrives through the fault, in either direction.
	corrupt func(byte) byte
}

// perCycle turns a fault's effect on the lines into its effect on a byte, which takes two
// cycles on a 4-bit bus.
func perCycle(width int, lines func(byte) byte) func(byte) byte {
	if width == 8 {
		return lines
	}
	return func(b byte) byte { return lines(b>>4)<<4 | lines(b&0x0f)&0x0f }
}

func eachPair(width int, visit func(a, b int, both byte)) {
	for a := range width {
		for b := a + 1; b < width; b++ {
			visit(a, b, 1<<a|1<<b)
		}
	}
}

// orderFaults lists the faults that reorder the lines. They lose no bit, and each is its own
// inverse.
func orderFaults(width int) []fault {
	all := []fault{{
		"the data lines are in reverse order", "data in [bus] lists D0 first; reverse the list or the wires",
		perCycle(width, func(b byte) byte { return bits.Reverse8(b) >> (8 - width) }),
	}}
	eachPair(width, func(a, b int, both byte) {
		all = append(all, fault{
			fmt.Sprintf("D%d and D%d are swapped", a, b), "exchange the two wires, or their numbers in data in [bus]",
			perCycle(width, func(v byte) byte {
				if bits.OnesCount8(v&both) == 1 {
					return v ^ both
				}
				return v
			}),
		})
	})
	return all
}

// lossyFaults lists the faults that lose a bit.
func lossyFaults(width int) []fault {
	var all []fault
	for n := range width {
		const fix = "look for a break in that wire, a wrong pin, or a bridge to "
		all = append(all,
			fault{fmt.Sprintf("D%d is stuck low", n), fix + "GND", perCycle(width, func(v byte) byte { return v &^ (1 << n) })},
			fault{fmt.Sprintf("D%d is stuck high", n), fix + "VDD", perCycle(width, func(v byte) byte { return v | 1<<n })})
	}
	eachPair(width, func(a, b int, both byte) {
		for _, winner := range []byte{0, both} { // low usually wins, but need not
			all = append(all, fault{
				fmt.Sprintf("D%d and D%d are shorted together", a, b), "look for a solder bridge or a stray strand between them",
				perCycle(width, func(v byte) byte {
					if bits.OnesCount8(v&both) == 1 {
						return v&^both | winner
					}
					return v
				}),
			})
		}
	})
	return all
}

// preserves reports whether f leaves all of data unchanged. That holds for any data that was
// read through f, if f is a lossy fault.
func (f fault) preserves(data []byte) bool {
	return !slices.ContainsFunc(data, func(b byte) bool { return f.corrupt(b) != b })
}

// explains reports whether a cell read back exactly what it would through f.
func (f fault) explains(e readback) bool {
	return slices.EqualFunc(testValues, e.got, func(sent, got byte) bool { return f.corrupt(sent) == got })
}

// matchingFaults returns the lossy faults that agree with everything that was read. They are
// proven if they explain a cell's readback. Otherwise they are the faults that would corrupt
// the commands for every cell.
func matchingFaults(width int, readbacks []readback, seen []byte) (found []fault, proven bool) {
	var possible []fault
	for _, f := range lossyFaults(width) {
		switch {
		case !f.preserves(seen):
		case slices.ContainsFunc(readbacks, f.explains):
			found = append(found, f)
		case !slices.ContainsFunc(readbacks, func(e readback) bool { return f.preserves(e.path) }):
			possible = append(possible, f)
		}
	}
	if len(found) > 0 {
		return found, true
	}
	return slices.CompactFunc(possible, func(a, b fault) bool { return a.name == b.name }), false
}
