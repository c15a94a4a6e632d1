package emu

import (
	"fmt"
	"time"

	"raiofb/chips/emu/internal/core"
	"raiofb/gpio"
)

const (
	maxIICA = 63 // RA8816 §4-1: six straps

	i2cBit  = 10 * time.Microsecond // at 100 kHz; also a start or a stop
	i2cByte = 9 * i2cBit            // with its acknowledgement
)

// Transfer makes one I2C transaction, at 100 kHz on the virtual clock. A chip
// that is strapped for another bus, unplugged or in reset acknowledges nothing.
func (p *Panel) Transfer(address int, write, read []byte) error {
	if address < 0 || address > 2*maxIICA+1 {
		return fmt.Errorf("emu: %#x is not a 7-bit I2C address", address)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.advance(i2cBit)
	p.advance(i2cBit + i2cByte)
	straps, rs := address>>1, address&1 != 0
	if p.config.I2CRSHighest {
		straps, rs = address&maxIICA, address > maxIICA
	}
	addressed := p.config.Bus == gpio.BusI2C && straps == p.config.Address
	if addressed && p.gate.held {
		p.board.Report(core.InReset, "an I2C message while reset is low is not acknowledged")
	}
	if !addressed || p.gate.held || p.cable.unplugged {
		return fmt.Errorf("emu: I2C address %#02x: %w", address, gpio.ErrNoAck)
	}

	cy := core.Cycle{RS: rs, Start: p.board.Now}
	writes, reads := p.i2cCycles(cy.RS, len(write), len(read))
	p.advance(time.Duration(len(write)) * i2cByte)
	for _, b := range write[:writes] {
		p.gate.Write(cy, b)
	}
	if len(write) > 0 && len(read) > 0 {
		p.advance(i2cBit + i2cByte) // the repeated start, and the address again
	}
	for i := range read {
		read[i] = 0xff // SDA is pulled up
		if i < reads {
			read[i] = p.gate.Read(core.Cycle{RS: cy.RS, Start: p.board.Now})
		}
		p.advance(i2cByte)
	}
	return nil
}

// i2cCycles returns how many of a transaction's bytes the chip takes. It takes
// one access: an index and its value, or a byte of memory.
func (p *Panel) i2cCycles(memory bool, write, read int) (writes, reads int) {
	switch {
	case memory && write > 0:
		writes = 1
	case memory:
		reads = min(read, 1)
	case write > 1:
		writes = 2
	case write == 1 && read > 0:
		writes, reads = 1, 1
	}
	if writes != write || reads != read {
		p.board.Reportf(core.Sequence, "an I2C transaction that writes %d bytes and reads %d is not one whole access", write, read)
	}
	return writes, reads
}
