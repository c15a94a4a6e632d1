package rig

import (
	"errors"
	"time"

	"raiofb/gpio"
)

// ErrBus is what a Spy fails with.
var ErrBus = errors.New("the bus has failed")

// Spy wraps a bus, and records the cycles on it.
type Spy struct {
	Cycles int
	Reads  int // the read cycles among them; each turns the bus around twice
	Waited time.Duration
	// Registers has the last value written to each, and Values every one.
	Registers [256]byte
	Values    [256][256]bool
	// Memory, if not nil, is told of the bytes written to memory.
	Memory func(data []byte)
	// Register, if not nil, is told of each write to a register, before Registers has it.
	Register func(reg, value byte)
	// Answer, if not nil, may change what is read from a register.
	Answer func(reg, value byte) byte
	// Wires, if not nil, gives the value of each read, from the last byte on the bus.
	Wires func(last byte) byte
	// FailAt, if not 0, makes the one write that would reach that cycle fail.
	FailAt int

	bus             *gpio.Parallel
	paired, indexed bool
	index, last     byte
}

// Wait implements chips.Bus.
func (s *Spy) Wait(d time.Duration) {
	s.Waited += d
	s.bus.Wait(d)
}

// Write implements chips.Bus.
func (s *Spy) Write(rs bool, data []byte) error {
	if s.FailAt != 0 && s.Cycles+len(data) >= s.FailAt {
		s.FailAt = 0
		return ErrBus
	}
	s.Cycles += len(data)
	s.last = data[len(data)-1]
	if s.paired && rs || !s.paired && !rs && s.index == 0xb0 {
		if s.Memory != nil {
			s.Memory(data)
		}
		return s.bus.Write(rs, data)
	}
	for _, b := range data {
		s.indexed = rs || s.paired && !s.indexed
		if s.indexed {
			s.index = b
		} else {
			if s.Register != nil {
				s.Register(s.index, b)
			}
			s.Registers[s.index] = b
			s.Values[s.index][b] = true
		}
	}
	return s.bus.Write(rs, data)
}

// Read implements chips.Reader.
func (s *Spy) Read(rs bool, data []byte) error {
	s.Cycles += len(data)
	s.Reads += len(data)
	s.indexed = s.paired && !s.indexed
	err := s.bus.Read(rs, data)
	if s.Answer != nil && !rs {
		data[0] = s.Answer(s.index, data[0])
	}
	if s.Wires != nil {
		data[0] = s.Wires(s.last)
	}
	s.last = data[0]
	return err
}
