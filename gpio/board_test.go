package gpio_test

import (
	"testing"
	"time"

	"github.com/warthog618/go-gpiocdev/uapi"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// soc is a GPIO controller as its manual and published timings describe it.
type soc struct {
	label                     string
	set, clear, toggle, level int
	write, read               time.Duration // the fastest known
	postedIoctls              bool          // the kernel's writes queue like any other
}

var socs = []soc{
	{"pinctrl-bcm2835", 0x1c, 0x28, -1, 0x34, 0, 55 * time.Nanosecond, false},
	{"pinctrl-bcm2711", 0x1c, 0x28, -1, 0x34, 0, 38 * time.Nanosecond, false},
	{"pinctrl-rp1", 0x12000, 0x13000, 0x11000, 0x10008, 25 * time.Nanosecond, 320 * time.Nanosecond, true},
}

// board is a controller and its kernel driver, wired to a module. Its CPU takes
// no time, and its writes wait in a queue for as long as they are allowed to.
type board struct {
	soc
	t      testing.TB
	module *emu.Panel
	pins   gpio.Pins

	latch, outputs uint32
	queue          []func()
	offsets        []int // of the line request
	ioctls         int
	// sensing says that a read is wanted for its value. One that only passes time
	// must not reach the emulator, which objects to an early sample.
	sensing bool
}

// wire gives each signal a pin, in no order.
func wire(signals gpio.Signals) gpio.Pins {
	pins := gpio.Pins{}
	for ; signals != 0; signals &= signals - 1 {
		pins[signals&-signals] = (len(pins)*11 + 27) % 28
	}
	return pins
}

// timed is lines on the module's clock.
type timed struct {
	gpio.Lines
	module *emu.Panel
}

func (l timed) Wait(d time.Duration) { l.module.Wait(d) }

func (b *board) chardev() gpio.Lines { return sensed{b.claim(), b} }

func (b *board) claim() *gpio.Chardev {
	c, offsets := gpio.ChardevOn(b, b.label, b.pins)
	b.offsets = offsets
	return c
}

func (b *board) registers() *gpio.Registers {
	return registersOn(b.t, b, b.label, b.claim(), b.pins)
}

// sensed is lines that tell their board when they sense.
type sensed struct {
	gpio.Lines
	board *board
}

func (s sensed) Sense(mask gpio.Signals) (gpio.Signals, error) {
	s.board.sensing = true
	defer func() { s.board.sensing = false }()
	return s.Lines.Sense(mask)
}

// sensedRegisters keeps the methods that registers have beyond Lines.
type sensedRegisters struct {
	*gpio.Registers
	board *board
}

func (s sensedRegisters) Sense(mask gpio.Signals) (gpio.Signals, error) {
	return sensed{s.Registers, s.board}.Sense(mask)
}

// Delay lets time pass in the CPU, which delivers none of the queued writes.
func (b *board) Delay(d time.Duration) { b.module.Wait(d) }

func (b *board) signals(pins uint32) (s gpio.Signals) {
	for signal, pin := range b.pins {
		if pins>>pin&1 != 0 {
			s |= signal
			pins &^= 1 << pin
		}
	}
	if pins != 0 {
		b.t.Fatalf("pins %#x are not ours", pins)
	}
	return s
}

// move gives some pins new levels.
func (b *board) move(pins, levels uint32) {
	if pins == 0 {
		return
	}
	b.signals(pins)
	changed := (b.latch ^ levels) & pins
	b.latch ^= changed
	if changed&b.outputs != 0 {
		must(b.t, b.module.Drive(b.signals(changed&b.outputs), b.signals(b.latch)))
	}
}

func (b *board) Store(offset int, value uint32) {
	b.queue = append(b.queue, func() {
		b.module.Wait(b.write)
		switch offset {
		case b.set:
			b.move(value, value)
		case b.clear:
			b.move(value, 0)
		case b.toggle:
			b.move(value, ^b.latch)
		default:
			b.t.Fatalf("write to %#x", offset)
		}
	})
}

func (b *board) flush() {
	for _, deliver := range b.queue {
		deliver()
	}
	b.queue = b.queue[:0]
}

// Load reads the level register. It samples as soon as the last write is out.
func (b *board) Load(offset int) uint32 {
	if offset != b.level {
		b.t.Fatalf("read of %#x", offset)
	}
	b.flush()
	var levels uint32
	if b.sensing {
		levels = b.levels()
	}
	b.module.Wait(b.read)
	return levels
}

// levels reads the pins. Those of others are high.
func (b *board) levels() uint32 {
	inputs := b.pins.Wired() &^ b.signals(b.outputs)
	if inputs == 0 {
		return b.latch
	}
	high, err := b.module.Sense(inputs)
	must(b.t, err)
	levels := b.latch | ^b.outputs
	for signal, pin := range b.pins {
		if inputs&^high&signal != 0 {
			levels &^= 1 << pin
		}
	}
	return levels
}

// ioctl starts a call of the kernel, whose accesses queue behind the others.
func (b *board) ioctl() {
	b.ioctls++
	b.flush()
	b.module.Wait(b.write)
}

// Set moves one line after the other, as the Raspberry Pi's driver does.
func (b *board) Set(v uapi.LineValues) error {
	b.ioctls++
	b.queue = append(b.queue, func() {
		b.module.Wait(b.write)
		for i, pin := range b.offsets {
			if v.Mask>>i&1 != 0 {
				if b.outputs>>pin&1 == 0 {
					b.t.Fatalf("pin %d is not an output", pin)
				}
				b.move(1<<pin, uint32(v.Bits>>i&1)<<pin)
			}
		}
	})
	if !b.postedIoctls {
		b.flush()
	}
	return nil
}

func (b *board) Get(mask uapi.LineBitmap) (values uapi.LineBitmap, _ error) {
	b.ioctl()
	if !b.sensing {
		return 0, nil
	}
	levels := b.levels()
	for i, pin := range b.offsets {
		values |= uapi.LineBitmap(levels>>pin&1) << i
	}
	return values & mask, nil
}

// Configure gives an output that has no value the level 0, as the kernel does.
func (b *board) Configure(cfg uapi.LineConfig) error {
	b.ioctl()
	for i, pin := range b.offsets {
		var flags uapi.LineFlag
		var level uint32
		for _, a := range cfg.Attrs[:cfg.NumAttrs] {
			switch {
			case a.Mask>>i&1 == 0:
			case a.Attr.ID == uapi.LineAttributeIDOutputValues:
				level = uint32(a.Attr.Value64()>>i&1) << pin
			case flags == 0:
				flags.Decode(a.Attr)
			}
		}
		signal := b.signals(1 << pin)
		if flags.IsOutput() {
			b.move(1<<pin, level)
			b.outputs |= 1 << pin
			must(b.t, b.module.Drive(signal, b.signals(b.latch)))
		} else if flags.IsInput() {
			b.outputs &^= 1 << pin
			must(b.t, b.module.Float(signal))
		}
	}
	return nil
}
