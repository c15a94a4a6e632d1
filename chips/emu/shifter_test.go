package emu_test

import (
	"fmt"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// A 74LV245 at 3.3 V lets go within 24 ns, and drives within 23 ns more.
const (
	transceiverOff  = 24 * time.Nanosecond
	transceiverTurn = 47 * time.Nanosecond
)

func (h host) pointToHost() {
	h.must(h.Drive(gpio.Dir, pick(h.config.ShifterReadHigh, 0, gpio.Dir)))
}

func (h host) pointToChip() {
	h.must(h.Drive(gpio.Dir, pick(h.config.ShifterReadHigh, gpio.Dir, 0)))
}

// forEachPolarity runs the cases on a module with a shifter that takes time.
func forEachPolarity(t *testing.T, c emu.Config, cases []violationCase) {
	c.Shifter = true
	c.ShifterTiming = true
	for _, c.ShifterReadHigh = range []bool{false, true} {
		t.Run(fmt.Sprint("read high ", c.ShifterReadHigh), func(t *testing.T) {
			runViolationCases(t, func(t testing.TB) host { return ready(t, c) }, cases)
		})
	}
}

func TestAShifterTakesTimeToTurn(t *testing.T) {
	const dataSetup, access = 30, 20 // the RA8806's
	forEachPolarity(t, emu.Config{Chip: "ra8806"}, []violationCase{
		{"the host drives too soon", emu.Contention, func(h host, bad bool) {
			h.pointToHost()
			h.Wait(us)
			h.pointToChip()
			h.Wait(short(transceiverOff, bad))
			h.low(gpio.Data)
		}},
		{"the chip drives too soon", emu.Contention, func(h host, bad bool) {
			h.high(gpio.RS)
			h.pointToHost()
			h.Wait(short(transceiverOff, bad))
			h.low(gpio.RD)
		}},
		{"the host samples too soon", emu.Timing, func(h host, bad bool) {
			h.high(gpio.RS)
			h.pointToHost()
			h.Wait(transceiverOff)
			h.low(gpio.RD)
			h.Wait(max(access, short(transceiverTurn-transceiverOff, bad)))
			h.sense(gpio.Data)
		}},
		{"the chip latches too soon", emu.Timing, func(h host, bad bool) {
			h.high(gpio.RS)
			h.pointToHost()
			h.Wait(us)
			h.pointToChip()
			h.Wait(transceiverOff)
			h.low(gpio.Data | gpio.WR)
			h.Wait(short(transceiverTurn-transceiverOff+dataSetup, bad))
			h.high(gpio.WR)
		}},
	})
}

func TestAShifterOnSDATakesTimeToTurn(t *testing.T) {
	forEachPolarity(t, emu.Config{Chip: "ra8816", Bus: gpio.ThreeWire}, []violationCase{
		{"the host drives too soon", emu.Contention, func(h host, bad bool) {
			h.pointToHost()
			h.Wait(us)
			h.pointToChip()
			h.Wait(short(transceiverOff, bad))
			h.low(gpio.SDA)
		}},
	})
}

func TestAShiftersPolarity(t *testing.T) {
	for _, readHigh := range []bool{false, true} {
		for _, dir := range []gpio.Signals{0, gpio.Dir} {
			h := ready(t, emu.Config{Chip: "ra8806", Shifter: true, ShifterReadHigh: readHigh})
			h.send(0xe0, 0x5a) // with Dir undriven
			h.low(gpio.Data)
			h.float(gpio.Data)
			h.must(h.Drive(gpio.Dir, dir))
			want(t, "Dir", h.sense(gpio.Dir), dir)
			got := h.readStrobe()
			if readHigh == (dir != 0) {
				want(t, "PNTR", got, 0x5a)
				h.wantKinds()
			} else {
				want(t, "the data lines", got, 0)
				h.wantKinds(emu.Contention, emu.Direction)
			}
		}
	}
}
