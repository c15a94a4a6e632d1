package gpio

import "time"

// layout is where a GPIO controller has its registers, and how fast they can be
// reached. Offsets are in bytes.
type layout struct {
	device     string
	size       int // of the mapping
	lines      int // that the registers below reach
	set, clear int // a 1 raises or lowers an output, and a 0 leaves it alone
	toggle     int // likewise; 0 if there is no such register
	level      int
	// tick is the least time that one access occupies the controller's bus. That bus has
	// its own clock, so a faster CPU does not shorten the tick.
	tick time.Duration
	// posted says that writes may be queued and arrive in a burst, a tick apart,
	// however long the CPU waited between them. A wait is then made of writes that
	// change nothing. Otherwise it is made of reads, which also push a write out.
	posted bool
}

// wholeTicks returns the least time that a wait of d really takes.
func (l *layout) wholeTicks(d time.Duration) time.Duration {
	if d >= countTicksBelow {
		return d
	}
	return (d + l.tick - 1).Truncate(l.tick)
}

// layoutOf returns the layout of the controller with the given label. The
// offsets are those of Raspberry Pi's own pinctrl tool.
func layoutOf(label string) (layout, bool) {
	// GPSET0, GPCLR0 and GPLEV0. The ticks are below the fastest published reads, 55
	// and 38 ns, and are unverified on a board.
	bcm := layout{device: "/dev/gpiomem", size: 0x1000, lines: 32, set: 0x1c, clear: 0x28, level: 0x34}
	switch label {
	case "pinctrl-bcm2835":
		bcm.tick = 50 * time.Nanosecond
		return bcm, true
	case "pinctrl-bcm2711":
		bcm.tick = 25 * time.Nanosecond
		return bcm, true
	case "pinctrl-rp1":
		// SYS_RIO0: OUT through its atomic aliases, and the synchronised input. The
		// driver refuses a shorter mapping. The tick is from raspberrypi/linux pull 6279.
		const rio = 0x10000
		return layout{
			device: "/dev/gpiomem0", size: 0x30000, lines: 28,
			toggle: rio + 0x1000, set: rio + 0x2000, clear: rio + 0x3000, level: rio + 8,
			tick: 25 * time.Nanosecond, posted: true,
		}, true
	}
	return layout{}, false
}
