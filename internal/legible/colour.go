package legible

import "slices"

// A colour is a uint32 of the form 0xXXRRGGBB, whose top byte is ignored.

// luma returns the brightness of a colour, by the weights of ITU-R BT.601.
func luma(c uint32) int {
	// One multiplication weighs red and blue and adds them in the upper half.
	return int((c&0xff00ff*(29<<16|77) + c&0xff00*(150<<8) + 128<<16) >> 24)
}

func same(a, b uint32) bool { return (a^b)<<8 == 0 }

// brighter reports whether a is brighter than b. Colours of equal brightness are ordered by
// value.
func brighter(a, b uint32) bool {
	if first, second := luma(a), luma(b); first != second {
		return first > second
	}
	return a<<8 > b<<8
}

// contrast says how much two colours differ, from 0 to 255. Unlike a difference
// of brightness, it is high for red against green.
func contrast(a, b uint32) int {
	red, green, blue := channelDiffs(a, b)
	return int(weightedSum(abs(red), abs(green), abs(blue)))
}

func maxChannelDiff(a, b uint32) int32 {
	red, green, blue := channelDiffs(a, b)
	return max(abs(red), abs(green), abs(blue))
}

func channelDiffs(a, b uint32) (red, green, blue int32) {
	return int32(a>>16&0xff - b>>16&0xff), int32(a>>8&0xff - b>>8&0xff), int32(a&0xff - b&0xff)
}

func weightedSum(red, green, blue int32) int32 { return (2*red + 5*green + blue) >> 3 }

func abs(n int32) int32 { return n ^ n>>31 - n>>31 }

// barelyDiffer is a quick test that holds for most colours that differ by no more
// than 3 in red, green and blue, and for none that differ by more than 4.
func barelyDiffer(a, b uint32) bool { return ((a-b+0x030303)&0xf8f8f8|(a^b)&0x808080)<<8 == 0 }

// difference returns a minus b for each of red, green and blue, packed into ten bits each.
func difference(a, b uint32) uint32 {
	return (a&0xff0000-b&0xff0000)<<4 + (a&0xff00-b&0xff00)<<2 + a&0xff - b&0xff
}

// tolerance is how much red, green and blue may differ, packed like a difference. Each field
// has a guard bit, 512, which is cleared if a difference exceeds the field.
type tolerance uint32

const guardBits = 512<<20 | 512<<10 | 512

// newTolerance allows a difference of least in each channel, or of one step of the source's
// values where that is more.
func newTolerance(least int, steps [3]int) tolerance {
	return tolerance(max(least, steps[0])<<20 | max(least, steps[1])<<10 | max(least, steps[2]) | guardBits)
}

func (t tolerance) allows(difference uint32) bool {
	return (uint32(t)+difference)&(uint32(t)-difference)&guardBits == guardBits
}

// tolerances holds the tolerances for one source's pixel format.
type tolerances struct {
	exact       tolerance // the colours differ only by the source's rounding
	near, steep tolerance // see nearStep and steepStep
	steepGreen  uint32
}

func newTolerances(steps [3]int) tolerances {
	rounding := slices.Max(steps[:]) - 1
	return tolerances{
		exact: newTolerance(0, steps), near: newTolerance(nearStep, steps), steep: newTolerance(steepStep+rounding, steps),
		steepGreen: uint32(max(steepStep+rounding, steps[1])),
	}
}
