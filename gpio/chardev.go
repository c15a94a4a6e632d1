package gpio

import (
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"time"

	"github.com/warthog618/go-gpiocdev/uapi"
)

// Pins gives the line offset (on a Raspberry Pi, the BCM number) of each wired
// signal. Each key is a single signal.
type Pins map[Signals]int

// Wired returns the set of signals that have a pin.
func (p Pins) Wired() Signals {
	var wired Signals
	for s := range p {
		wired |= s
	}
	return wired
}

// chipOutputs are always inputs of the host, pulled up in case the chip is missing.
const chipOutputs = Busy | SDO

// Chardev implements [Lines] on the kernel's GPIO character device (uAPI v2, Linux 5.10 or
// later). It is not safe for concurrent use.
type Chardev struct {
	name      string
	label     string
	pins      Pins
	request   lineRequest
	wired     Signals
	bit       [32]uapi.LineBitmap // each signal's place in the request
	outputs   Signals
	levels    Signals // of the outputs
	watch     *edgeWatch
	delay     func(time.Duration)
	posted    bool // a write may still be queued when its ioctl returns
	unflushed bool // a line has been written since Wait last flushed the queue

	clock                timeSource // nil once Delays has measured the times below
	changeTime, turnTime time.Duration
}

// OpenChardev claims the pins for consumer, the name that gpioinfo shows. The
// chip is a label, a device name such as gpiochip0, a path, or empty for the
// header of a Raspberry Pi. No output moves until Drive is called. Int is
// served by Interrupts, and cannot be sensed.
func OpenChardev(chip, consumer string, pins Pins) (_ *Chardev, err error) {
	ctl, err := findController(chip)
	if err != nil {
		return nil, err
	}
	dev, err := openDevice(ctl.path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, dev.Close()) }()

	if problems := checkPins(dev, ctl, pins); len(problems) > 0 {
		return nil, problems[0]
	}
	return requestChardev(requester{dev, consumer, uapi.GetLine}, ctl, pins)
}

func requestChardev(chip requester, ctl controller, pins Pins) (*Chardev, error) {
	c, offsets := newChardev(ctl, pins)
	if len(offsets) > 0 {
		// Lines with no direction flag are claimed as they are.
		var cfg uapi.LineConfig
		c.addFlags(&cfg, chipOutputs, uapi.LineFlagInput|uapi.LineFlagBiasPullUp)
		file, err := chip.request(offsets, cfg)
		if err != nil {
			return nil, err
		}
		c.request = &kernelRequest{file, file.Fd()}
		c.clock = systemClock{}
	}
	if offset, ok := pins[Int]; ok {
		watch, err := watchFalling(chip, offset)
		if err != nil {
			return nil, errors.Join(err, c.Close())
		}
		c.watch = watch
	}
	return c, nil
}

// newChardev returns a Chardev that has no request yet, and the offsets to request, in
// order.
func newChardev(ctl controller, pins Pins) (c *Chardev, offsets []int) {
	l, _ := layoutOf(ctl.label) // an unknown controller is assumed not to post its writes
	c = &Chardev{
		name: ctl.String(), label: ctl.label, pins: maps.Clone(pins),
		request: &kernelRequest{fd: noFile}, wired: pins.Wired() &^ Int,
		delay: delay, posted: l.posted,
	}
	for _, s := range slices.Sorted(maps.Keys(pins)) {
		if s != Int {
			c.bit[bits.TrailingZeros32(uint32(s))] = 1 << len(offsets)
			offsets = append(offsets, pins[s])
		}
	}
	return c, offsets
}

// String names the chip.
func (c *Chardev) String() string { return c.name }

// bitmap translates signals to their places in the request.
func (c *Chardev) bitmap(s Signals) uapi.LineBitmap {
	var b uapi.LineBitmap
	for ; s != 0; s &= s - 1 {
		b |= c.bit[bits.TrailingZeros32(uint32(s))]
	}
	return b
}

func (c *Chardev) addFlags(cfg *uapi.LineConfig, s Signals, flags uapi.LineFlag) {
	if mask := c.bitmap(s); mask != 0 {
		cfg.AddAttribute(uapi.LineConfigAttribute{Attr: flags.Encode(), Mask: mask})
	}
}

// configure sets directions. Every output is named with its level each time:
// older kernels forget that a line is an output if it is left out.
func (c *Chardev) configure(outputs, levels, floated Signals) error {
	var cfg uapi.LineConfig
	c.addFlags(&cfg, chipOutputs, uapi.LineFlagInput|uapi.LineFlagBiasPullUp)
	c.addFlags(&cfg, floated, uapi.LineFlagInput)
	c.addFlags(&cfg, outputs, uapi.LineFlagOutput)
	cfg.AddAttribute(uapi.LineConfigAttribute{
		Attr: uapi.OutputValues(c.bitmap(levels)).Encode(),
		Mask: c.bitmap(outputs),
	})
	c.unflushed = true
	return c.request.configure(cfg)
}

// Drive implements Lines.
func (c *Chardev) Drive(mask, levels Signals) error {
	levels = c.levels&^mask | levels&mask
	changed := levels ^ c.levels
	var err error
	switch {
	case mask&^c.wired != 0:
		err = errNoPin
	case mask&^c.outputs != 0:
		err = c.configure(c.outputs|mask, levels, 0)
	case changed != 0:
		c.unflushed = true
		err = c.request.set(uapi.LineValues{Mask: c.bitmap(changed), Bits: c.bitmap(levels)})
	}
	if err != nil {
		return fmt.Errorf("gpio: drive %v on %s: %w", mask, c.name, err)
	}
	c.outputs |= mask
	c.levels = levels
	return nil
}

var errNoPin = errors.New("no such pin was claimed")

// Float implements Lines.
func (c *Chardev) Float(mask Signals) error {
	if err := c.configure(c.outputs&^mask, c.levels, mask); err != nil {
		return fmt.Errorf("gpio: release %v on %s: %w", mask, c.name, err)
	}
	c.outputs &^= mask
	return nil
}

// recordLevels records that Registers has set the outputs in mask to these levels.
func (c *Chardev) recordLevels(mask, levels Signals) { c.levels = c.levels&^mask | levels&mask }

// Sense implements Lines.
func (c *Chardev) Sense(mask Signals) (Signals, error) {
	var values uapi.LineBitmap
	err := errNoPin
	if mask&^c.wired == 0 {
		values, err = c.request.get(c.bitmap(mask))
	}
	if err != nil {
		return 0, fmt.Errorf("gpio: sense %v on %s: %w", mask, c.name, err)
	}
	var levels Signals
	for ; mask != 0; mask &= mask - 1 {
		if s := mask & -mask; values&c.bitmap(s) != 0 {
			levels |= s
		}
	}
	return levels, nil
}

// Wait implements Lines. It measures d from the moment that earlier writes reach the pins,
// which may be after their ioctls have returned.
func (c *Chardev) Wait(d time.Duration) {
	if c.posted && c.unflushed && d > 0 {
		// A read returns once every write has arrived. If it fails, so does the next Drive.
		_, _ = c.request.get(1)
		c.unflushed = false
	}
	c.delay(d)
}

// Interrupts returns a channel that delivers a value after Int has fallen. Edges that come
// while a value is unread are merged into it. The channel is nil if Int has no pin, and is
// closed if the line is lost.
func (c *Chardev) Interrupts() <-chan struct{} {
	if c.watch == nil {
		return nil
	}
	return c.watch.edges
}

// Close releases the lines. What they do then depends on the kernel: with Raspberry Pi's
// own, outputs keep their levels; with mainline's, they float.
func (c *Chardev) Close() error {
	err := c.request.close()
	if c.watch != nil {
		err = errors.Join(err, c.watch.close())
	}
	return err
}
