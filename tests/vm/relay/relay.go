// Package relay puts an emulated panel on the GPIO lines and the I2C bus of a
// QEMU guest, for tests.
//
// The kernel module in kmod/ provides /dev/gpiochipN, labelled like a Raspberry
// Pi 4's, and /dev/i2c-1 (once i2c-dev is loaded). It notes every change of a
// line with its time, and a Relay plays those into the panel. Use it with
// GOMAXPROCS of 2 or more, as one thread is always reading the module.
package relay

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/gpio"
)

const (
	// The sizes of struct event, struct reply and the queue in kmod/relay.c.
	eventSize   = 32
	replySize   = 20
	queueLength = 4096

	catchUpTimeout = time.Minute
)

// Panel is an emulated module. One that is also a [gpio.I2C] is on the I2C bus.
type Panel interface {
	gpio.Lines
	Interrupts() <-chan struct{}
}

// Wiring gives the line, 0 to 27, of each signal that is wired.
type Wiring map[gpio.Signals]int

// Relay is a connection between the lines and a panel. The panel's clock
// follows the kernel's.
type Relay struct {
	file          *os.File
	wires         []wire
	panel         Panel
	stop, stopped chan struct{}

	mu              sync.Mutex    // guards the rest
	now             time.Duration // the panel's time, on the kernel's monotonic clock
	outputs, levels gpio.Signals
	firstChange     time.Duration // since Mark; 0 if none
	err             error
}

type wire struct {
	signal gpio.Signals
	line   uint32 // as a bit
}

// Connect wires a panel to the lines, which all start as inputs. There can be
// one connection at a time.
func Connect(panel Panel, wiring Wiring) (*Relay, error) {
	now, err := Now()
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile("/dev/gpio-relay", os.O_RDWR, 0)
	if err != nil {
		return nil, fmt.Errorf("relay: %w", err)
	}
	r := &Relay{file: file, panel: panel, now: now, stop: make(chan struct{}), stopped: make(chan struct{})}
	for signal, line := range wiring {
		r.wires = append(r.wires, wire{signal, 1 << line})
	}
	go r.serve()
	return r, nil
}

// Now reads the clock that the kernel stamps changes with.
func Now() (time.Duration, error) {
	var ts unix.Timespec
	err := unix.ClockGettime(unix.CLOCK_MONOTONIC, &ts)
	return time.Duration(ts.Nano()), err
}

// Close lets the panel catch up, and disconnects it.
func (r *Relay) Close() error {
	err := r.CatchUp()
	close(r.stop)
	<-r.stopped // a read of the module returns within a jiffy
	return errors.Join(err, r.file.Close())
}

// CatchUp waits until the panel has seen all that the lines have done so far.
// It returns the first error that the relay has met.
func (r *Relay) CatchUp() error {
	target, err := Now()
	for end := time.Now().Add(catchUpTimeout); err == nil; time.Sleep(2 * time.Millisecond) {
		r.mu.Lock()
		now, failure := r.now, r.err
		r.mu.Unlock()
		if failure != nil || now >= target {
			return failure
		}
		if time.Now().After(end) {
			err = fmt.Errorf("relay: the panel is still %v behind the lines", target-now)
		}
	}
	return err
}

// Driven returns the signals that are outputs of the host, and their levels.
func (r *Relay) Driven() (outputs, levels gpio.Signals) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.outputs, r.levels & r.outputs
}

// Mark starts the time that FirstChange looks at.
func (r *Relay) Mark() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.firstChange = 0
}

// FirstChange tells whether the host has changed a line or made a transfer
// since Mark, and when it first did, on the clock of [Now].
func (r *Relay) FirstChange() (time.Duration, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.firstChange, r.firstChange != 0
}

func (r *Relay) serve() {
	defer close(r.stopped)
	buf := make([]byte, queueLength*eventSize)
	for {
		select {
		case <-r.stop:
			return
		default:
		}
		n, err := r.file.Read(buf)
		r.mu.Lock()
		for events := buf[:n]; len(events) > 0; events = events[eventSize:] {
			err = errors.Join(err, r.play(events[:eventSize]))
		}
		err = errors.Join(err, r.passInterrupt())
		if r.err == nil && err != nil {
			r.err = fmt.Errorf("relay: %w", err)
		}
		r.mu.Unlock()
	}
}

// play applies a struct event to the panel.
func (r *Relay) play(event []byte) error {
	le := binary.LittleEndian
	at := time.Duration(le.Uint64(event))
	r.panel.Wait(at - r.now)
	r.now = at

	outputs, levels := r.signalsOn(le.Uint32(event[8:])), r.signalsOn(le.Uint32(event[12:]))
	floated, driven := r.outputs&^outputs, outputs&(^r.outputs|(levels^r.levels))
	r.outputs, r.levels = outputs, levels
	transfer := event[20] != 0
	if r.firstChange == 0 && (floated|driven != 0 || transfer) {
		r.firstChange = at
	}
	switch sensed := le.Uint32(event[16:]); {
	case floated != 0:
		return r.panel.Float(floated)
	case driven != 0:
		return r.panel.Drive(driven, levels&driven)
	case sensed != 0:
		answer, err := r.panel.Sense(r.signalsOn(sensed))
		return errors.Join(err, r.reply(0, answer, 0, nil))
	case transfer:
		return r.transfer(int(event[21]), event[24:][:event[22]], make([]byte, event[23]))
	}
	return nil
}

func (r *Relay) transfer(address int, write, read []byte) error {
	err := gpio.ErrNoAck
	if bus, ok := r.panel.(gpio.I2C); ok {
		err = bus.Transfer(address, write, read)
	}
	switch {
	case err == nil:
		return r.reply(0, 0, 0, read)
	case errors.Is(err, gpio.ErrNoAck):
		return r.reply(0, 0, unix.EREMOTEIO, nil) // as a Raspberry Pi's adapter has it
	}
	return errors.Join(err, r.reply(0, 0, unix.EIO, nil))
}

func (r *Relay) passInterrupt() error {
	select {
	case <-r.panel.Interrupts():
		if r.linesOf(gpio.Int) != 0 {
			return r.reply(gpio.Int, 0, 0, nil)
		}
	default:
	}
	return nil
}

// reply writes a struct reply.
func (r *Relay) reply(falling, levels gpio.Signals, errno unix.Errno, data []byte) error {
	var reply [replySize]byte
	binary.LittleEndian.PutUint32(reply[0:], r.linesOf(falling))
	binary.LittleEndian.PutUint32(reply[4:], r.linesOf(levels))
	binary.LittleEndian.PutUint32(reply[8:], uint32(errno))
	copy(reply[12:], data)
	_, err := r.file.Write(reply[:])
	return err
}

// signalsOn translates a set of lines to the signals wired to them.
func (r *Relay) signalsOn(lines uint32) (signals gpio.Signals) {
	for _, w := range r.wires {
		if lines&w.line != 0 {
			signals |= w.signal
		}
	}
	return signals
}

// linesOf is the inverse of signalsOn.
func (r *Relay) linesOf(signals gpio.Signals) (lines uint32) {
	for _, w := range r.wires {
		if signals&w.signal != 0 {
			lines |= w.line
		}
	}
	return lines
}
