package gpio

import (
	"fmt"
	"time"
)

// I2CConfig describes a chip on an I2C bus.
type I2CConfig struct {
	// Register and Memory are the 7-bit addresses for RS low and for RS high.
	Register, Memory int
	// Wired is the GPIO lines that are wired in addition to the bus. Only Reset is used.
	Wired Signals
	// Timing gives the wait between messages. The adapter sets the speed of a message, so
	// its duration does not count towards the pace.
	Timing Timing
	Reads  bool
}

// I2CBus implements [Bus] on an I2C adapter. It sends one message for each register and for
// each byte of memory.
type I2CBus struct {
	wires
	framer
	host    I2C
	cfg     I2CConfig
	out, in [2]byte
}

// NewI2CBus raises the reset line and returns the bus. The bus uses lines for that line and
// for its waits; lines may be nil if no GPIO line is wired.
func NewI2CBus(host I2C, lines Lines, cfg I2CConfig) (*I2CBus, error) {
	if uint(cfg.Register) > maxAddress || uint(cfg.Memory) > maxAddress || cfg.Register == cfg.Memory {
		return nil, fmt.Errorf("gpio: I2C needs two different 7-bit addresses, not %#x and %#x", cfg.Register, cfg.Memory)
	}
	if lines == nil {
		lines = noLines{}
	}
	b := &I2CBus{wires: wires{lines, cfg.Wired}, host: host, cfg: cfg}
	b.framer = framer{exchange: b.exchange, reads: cfg.Reads}
	if err := b.drive(Reset, Reset, 0); err != nil {
		return nil, err
	}
	return b, nil
}

const maxAddress = 0x7f

func (b *I2CBus) exchange(f frame) (byte, error) {
	address := b.cfg.Memory
	out, in := b.out[:0], b.in[:0]
	if !f.memory {
		address = b.cfg.Register
		out = append(out, f.index)
	}
	if f.read {
		in = in[:1]
	} else {
		out = append(out, f.value)
	}
	err := b.host.Transfer(address, out, in)
	b.Wait(b.cfg.Timing.rest(0, !f.memory))
	return b.in[0], err
}

// Times returns the speed of the bus, if the adapter has the usual 100 kHz.
func (b *I2CBus) Times() Times {
	const (
		bit      = 10 * time.Microsecond
		eachByte = 9 * bit          // with its acknowledgement
		overhead = 2*bit + eachByte // the start, the address and the stop
	)
	data := overhead + eachByte + b.cfg.Timing.rest(0, false)
	register := overhead + 2*eachByte + b.cfg.Timing.rest(0, true)
	return Times{Data: data, Register: register / 2}
}

// Idle implements Bus. An I2C bus is idle after each message.
func (b *I2CBus) Idle() error { return nil }

// Reset implements Bus.
func (b *I2CBus) Reset(d time.Duration) error {
	b.pending = false
	return b.wires.Reset(d)
}

// noLines is Lines with no pin.
type noLines struct{}

func (noLines) Drive(mask, _ Signals) error {
	return fmt.Errorf("gpio: drive %v: %w", mask, errNoPin)
}
func (noLines) Float(Signals) error            { return errNoPin }
func (noLines) Sense(Signals) (Signals, error) { return 0, errNoPin }
func (noLines) Wait(d time.Duration)           { delay(d) }
