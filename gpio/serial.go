package gpio

import (
	"errors"
	"fmt"
	"time"
)

// SerialConfig describes a serial bus on GPIO lines.
type SerialConfig struct {
	Protocol Protocol // ThreeWire, FourWireA or FourWireB
	Wired    Signals
	Timing   Timing
	// Reads allows read frames, which need SDO on FourWireB.
	Reads bool
	// RSFirst puts a frame's RS bit before its RW bit.
	RSFirst bool
}

// paceToClock is the ratio of Timing.Pace to half a period of SCK. A longer pace slows the
// clock too, which long wires need. Most of the pace still lies between frames, where the
// process can sleep.
const paceToClock = 256

// Serial is a 3-wire or 4-wire bus. CS goes low once for each frame. A frame holds the RW
// bit, the RS bit unless RS has a pin, the index if it is for a register, and a byte, each
// with its high bit first. SCK idles high, and both ends sample a bit on its rising edge.
type Serial struct {
	wires
	framer
	timing    Timing
	low, high time.Duration // of SCK
	out, in   Signals
	rsPin     bool
	rsFirst   bool

	rs       Signals // present level
	floating bool    // a read has left SDA to the chip
}

// NewSerial puts the lines in their idle state and returns the bus.
func NewSerial(lines Lines, cfg SerialConfig) (*Serial, error) {
	t := cfg.Timing
	halfClock := max(t.Pace/paceToClock, t.Margin.Clock/2)
	if t.Paces.Clock != 0 {
		halfClock = (t.Paces.Clock + 1) / 2
	}
	s := &Serial{
		wires: wires{lines, cfg.Wired}, timing: t, out: SDA, in: SDA, rsFirst: cfg.RSFirst,
		low: max(t.Strobe, halfClock), high: max(t.Hold, halfClock),
	}
	s.framer = framer{exchange: s.exchange, reads: cfg.Reads}
	switch cfg.Protocol {
	case ThreeWire:
	case FourWireA:
		s.rsPin = true
	case FourWireB:
		s.out, s.in = SDI, SDO
	default:
		return nil, fmt.Errorf("gpio: %q is not a serial bus on GPIO lines", cfg.Protocol)
	}
	if err := s.requireWired(CS|SCK|s.out|levelIf(s.rsPin, RS)|levelIf(cfg.Reads, s.in), "the "+string(cfg.Protocol)+" bus"); err != nil {
		return nil, err
	}
	// Raising CS ends any frame that an earlier process left unfinished.
	if err := s.driveSteps(t.rest(0, true), step{CS, CS}, step{SCK | Reset | s.out | levelIf(s.rsPin, RS), SCK | Reset}); err != nil {
		return nil, err
	}
	return s, nil
}

// word holds n bits to send, of which the most significant goes first.
type word struct {
	bits uint32
	n    int
}

func (w word) add(bits uint32, n int) word { return word{w.bits<<n | bits, w.n + n} }

func (w word) addBit(set bool) word { return w.add(uint32(levelIf(set, 1)), 1) }

// encode returns the host's part of a frame.
func (s *Serial) encode(f frame) (w word) {
	switch {
	case s.rsPin:
		w = w.addBit(f.read)
	case s.rsFirst:
		w = w.addBit(f.memory).addBit(f.read)
	default:
		w = w.addBit(f.read).addBit(f.memory)
	}
	if !f.memory {
		w = w.add(uint32(f.index), 8)
	}
	if !f.read {
		w = w.add(uint32(f.value), 8)
	}
	return w
}

func (s *Serial) exchange(f frame) (answer byte, err error) {
	if rs := levelIf(f.memory && s.rsPin, RS); rs != s.rs {
		if err := s.drive(RS, rs, s.timing.Setup); err != nil {
			return 0, err
		}
		s.rs = rs
	}
	w := s.encode(f)
	clocks := w.n
	err = s.send(w)
	if err == nil && f.read {
		clocks += 8
		answer, err = s.receive()
	}
	deselectErr := s.drive(CS, CS, s.timing.rest(s.frameTime(clocks), !f.memory))
	if err != nil || deselectErr != nil {
		// The next frame must find SCK high, wherever this one broke off.
		return 0, errors.Join(err, deselectErr, s.drive(SCK, SCK, s.high))
	}
	return answer, nil
}

// frameTime returns the sum of the waits within a frame that has the given number of
// clocks.
func (s *Serial) frameTime(clocks int) time.Duration {
	return s.timing.Setup + time.Duration(clocks)*(s.low+s.high)
}

// Times returns the speed of the bus.
func (s *Serial) Times() Times {
	change, turn := delaysOf(s.lines)
	if s.in != s.out {
		turn = 0
	}
	period := func(f frame) time.Duration {
		clocks := s.encode(f).n
		edges := time.Duration(2*clocks + 2) // of SCK and of CS
		waits := waitTimeOf(s.lines, s.timing.Setup) + time.Duration(clocks)*(waitTimeOf(s.lines, s.low)+waitTimeOf(s.lines, s.high))
		return edges*change + waits + waitTimeOf(s.lines, s.timing.rest(s.frameTime(clocks), !f.memory))
	}
	return Times{Data: period(frame{memory: true}), Register: period(frame{}) / 2, Turn: turn}
}

func (s *Serial) send(w word) error {
	if err := s.drive(CS, 0, s.timing.Setup); err != nil {
		return err
	}
	for i := w.n - 1; i >= 0; i-- {
		if err := s.drive(SCK|s.out, levelIf(w.bits>>i&1 != 0, s.out), s.low); err != nil {
			return err
		}
		s.floating = false
		if err := s.drive(SCK, SCK, s.high); err != nil {
			return err
		}
	}
	return nil
}

// receive clocks in the chip's byte, which follows with no clock in between.
func (s *Serial) receive() (b byte, err error) {
	if s.in == s.out {
		if err := s.lines.Float(s.out); err != nil {
			return 0, err
		}
		s.floating = true
	}
	for range 8 {
		if err := s.drive(SCK, 0, s.low); err != nil {
			return 0, err
		}
		level, err := s.lines.Sense(s.in)
		if err := errors.Join(err, s.drive(SCK, SCK, s.high)); err != nil {
			return 0, err
		}
		b = b<<1 | byte(levelIf(level&s.in != 0, 1))
	}
	return b, nil
}

// Idle implements Bus.
func (s *Serial) Idle() error {
	if !s.floating {
		return nil
	}
	err := s.drive(s.out, 0, 0)
	s.floating = err != nil
	return err
}

// Reset implements Bus.
func (s *Serial) Reset(d time.Duration) error {
	s.pending = false
	return s.wires.Reset(d)
}
