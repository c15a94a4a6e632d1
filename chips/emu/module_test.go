package emu_test

import (
	"fmt"
	"strings"
	"testing"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// everyModule lists a chip of each command set on each of its buses, 64x32 dots in size.
func everyModule() (list []emu.Config) {
	add := func(chip string, bus gpio.Protocol, bits int) {
		list = append(list, emu.Config{Chip: chip, Bus: bus, BusBits: bits, Width: 64, Height: 32, Address: 0x1e, Memory: 8 << 10})
	}
	for _, chip := range []string{"ra8835a", "ra8806", "ra8803", "ra8816", "ra8815"} {
		add(chip, gpio.Bus8080, 8)
		add(chip, gpio.Bus6800, 8)
		if chip != "ra8835a" {
			add(chip, gpio.Bus8080, 4)
		}
		if chip != "ra8835a" && chip != "ra8803" {
			add(chip, gpio.Bus6800, 4)
		}
		if strings.HasPrefix(chip, "ra881") {
			add(chip, gpio.ThreeWire, 0)
			add(chip, gpio.FourWireA, 0)
			add(chip, gpio.FourWireB, 0)
		}
	}
	add("ra8816", gpio.BusI2C, 0)
	add("s1d13700", gpio.Bus8080, 8)
	add("s1d13700", gpio.Bus6800, 8)
	return list
}

func moduleName(c emu.Config) string { return fmt.Sprintf("%s/%s/%d", c.Chip, c.Bus, c.BusBits) }

// onEveryModule runs a test on those that keep accepts, each showing a blank picture.
func onEveryModule(t *testing.T, keep func(emu.Config) bool, test func(*testing.T, host)) {
	for _, c := range everyModule() {
		if keep == nil || keep(c) {
			t.Run(moduleName(c), func(t *testing.T) {
				h := ready(t, c)
				h.switchOn()
				test(t, h)
			})
		}
	}
}

// switchOn sets up blank graphics, 64x32 dots in size, on any chip.
func (h host) switchOn() {
	switch h.config.Chip {
	case "ra8835a", "sed1330", "sed1335", "s1d13700":
		h.send(0x40, 0x30, 0x87, 0x07, 7, 0x2f, 31, 8, 0)
		h.send(0x44, 0, 0, 32, 0, 0, 32, 0, 0)
		h.send(0x5a, 0)
		h.send(0x5b, 0x0c)
		h.send(0x4c)
		h.poke(0, repeat(0, 8*32)...)
		h.send(0x59, 0x04)
	case "ra8806":
		h.send(0xf0, 0x08)
		h.Wait(3 * ms)
		h.send(0x00, 0x04)
	case "ra8803":
		h.write(0, 0x00, 0xc1, 0x10, 0xe8, 0xe0, 0x00, 0xf0, 0x08)
		h.Wait(20 * ms)
		h.write(0, 0x00, 0xc5)
	default:
		h.set16(0x01, 0x40)
		h.Wait(50 * us)
		h.set16(0x02, byte(h.config.Width/16-1)<<4|pick[byte](h.config.Height == 64, 0, 3), 0x11, 0xf0, 0x01, 0x02)
	}
}

// seek prepares any chip for writes to memory from byte x of row y.
func (h host) seek(x, y byte) {
	switch h.config.Chip {
	case "ra8835a", "s1d13700":
		h.poke(uint16(y)*8 + uint16(x))
	case "ra8806":
		h.moveTo(x, y)
		h.send(0xb0)
	case "ra8803":
		h.write(0, 0x60, x, 0x70, y)
	default:
		h.set16(0x05, x, 0x06, y)
	}
}

// writeMemory writes memory on any chip, after seek.
func (h host) writeMemory(data ...byte) {
	switch h.config.Chip {
	case "ra8835a", "s1d13700", "ra8806":
		h.write(0, data...)
	case "ra8803":
		h.write(gpio.RS, data...)
	default:
		for _, b := range data {
			h.access16(gpio.RS, 0, b, false)
		}
	}
}

// fetch reads a byte of memory on any chip.
func (h host) fetch(x, y byte) byte {
	h.seek(x, y)
	switch h.config.Chip {
	case "ra8835a", "s1d13700":
		h.send(0x43)
	case "ra8806":
		return h.register(0xb1)
	case "ra8816", "ra8815":
		return h.access16(gpio.RS, 0, 0, true)
	}
	return h.read(gpio.RS)
}

func TestEveryBusCarriesWritesAndReads(t *testing.T) {
	onEveryModule(t, nil, func(t *testing.T, h host) {
		h.seek(2, 3)
		before := h.Stats()
		h.writeMemory(0x12, 0xc5)
		h.wantGlass(dots{{2, 3}: 0x12, {3, 3}: 0xc5})
		want(t, "write cycles", h.Stats().Writes-before.Writes, 2)
		want(t, "read back", h.fetch(3, 3), 0xc5)
		want(t, "read cycles", h.Stats().Reads-before.Reads, 1)
		h.wantKinds()
	})
}

func TestCyclesDoNotAllocate(t *testing.T) {
	onEveryModule(t, nil, func(t *testing.T, h host) {
		allocs := testing.AllocsPerRun(10, func() {
			h.seek(1, 1)
			h.writeMemory(1, 2, 3)
			h.fetch(1, 1)
		})
		want(t, "allocations", allocs, 0)
	})
}

func BenchmarkWriteCycle(b *testing.B) {
	h := graphics8806(b)
	h.send(0xb0)
	for b.Loop() {
		_ = h.Drive(gpio.Data|gpio.WR, 0x55)
		h.Wait(100)
		_ = h.Drive(gpio.WR, gpio.WR)
		h.Wait(100)
	}
	h.wantKinds()
}

func BenchmarkGlass(b *testing.B) {
	ra8816 := ready(b, emu.Config{Chip: "ra8816", Width: 144, Height: 64})
	ra8816.switchOn()
	for _, h := range []host{graphics8835(b), graphics8806(b), ra8816} {
		b.Run(h.config.Chip, func(b *testing.B) {
			for b.Loop() {
				h.Glass()
			}
		})
	}
}
