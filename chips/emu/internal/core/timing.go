package core

import (
	"fmt"
	"time"

	"raiofb/gpio"
)

// A BusKind is a protocol and, for a parallel one, its width.
type BusKind struct {
	Protocol gpio.Protocol
	Bits     int
}

// The parallel buses.
var (
	Bus8080x8 = BusKind{gpio.Bus8080, 8}
	Bus8080x4 = BusKind{gpio.Bus8080, 4}
	Bus6800x8 = BusKind{gpio.Bus6800, 8}
	Bus6800x4 = BusKind{gpio.Bus6800, 4}
)

func (k BusKind) String() string {
	if k.Protocol.Parallel() {
		return fmt.Sprintf("%d-bit %s", k.Bits, k.Protocol)
	}
	return string(k.Protocol)
}

// DataLines returns the lines that the host switches to inputs for a read.
func (k BusKind) DataLines() gpio.Signals {
	switch {
	case k.Protocol.Parallel():
		return gpio.Signals(1)<<k.Bits - 1
	case k.Protocol == gpio.BusI2C:
		return 0
	}
	return gpio.SDA
}

// BusTiming is a chip's limits on a parallel bus.
type BusTiming struct {
	Strobe       time.Duration // tCC, tEW
	AddressSetup time.Duration // tAW: of RS and CS, and on a 6800 bus of R/W
	AddressHold  time.Duration // tAH: the same
	DataSetup    time.Duration // tDS
	DataHold     time.Duration // tDH
	Access       time.Duration // tACC
	Disable      time.Duration // tOH

	RWMargin time.Duration    // set-up and hold of R/W, where they are longer than the address's
	Cycle    [2]time.Duration // tCYC with RS low and high, where it does not depend on the model

	// The least time from the end of a strobe to the start of the next.
	AfterRead, WriteToWrite, WriteToRead time.Duration

	Clocks BusClocks
}

// BusClocks is the periods of the crystal that add to the limits of the same names.
type BusClocks struct {
	Strobe, DataSetup, Access            int64
	AfterRead, WriteToWrite, WriteToRead int64
}

// AddClocks turns the limits into those at the board's clock.
func (t *BusTiming) AddClocks(b *Board) {
	t.Strobe += b.Clocks(t.Clocks.Strobe)
	t.DataSetup += b.Clocks(t.Clocks.DataSetup)
	t.Access += b.Clocks(t.Clocks.Access)
	t.AfterRead += b.Clocks(t.Clocks.AfterRead)
	t.WriteToWrite += b.Clocks(t.Clocks.WriteToWrite)
	t.WriteToRead += b.Clocks(t.Clocks.WriteToRead)
}
