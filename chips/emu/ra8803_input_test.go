package emu_test

import (
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// wantLines checks INTR's key flag, KSDR and KSER.
func (p twoPageHost) wantLines(flag, outs, ins byte) {
	p.t.Helper()
	want(p.t, "flag, KSDR and KSER", [3]byte{p.get(0xa0) & 0x80, p.get(0xa2), p.get(0xa3)}, [3]byte{flag, outs, ins})
}

func TestRA8803Keys(t *testing.T) {
	const debounce = 9600 * us / 4 * 8 // eight scans, at four a frame
	p := blank8803(t)
	p.set(0xa0, 0x08, 0xa1, 0xa1)
	p.must(p.SetKey(1, 6, true))
	p.Wait(debounce - 1)
	want(t, "early interrupt", p.interrupted(), false)
	p.Wait(1)
	want(t, "interrupt", p.interrupted(), true)
	p.wantLines(0x80, 0x02, 0x40)
	want(t, "INT once INTR is read", p.sense(gpio.Int), gpio.Int)

	for _, step := range []struct {
		out, in         int
		down            bool
		flag, outs, ins byte
	}{{3, 0, true, 0x80, 0x0a, 0x41}, {1, 6, false, 0, 0x08, 0x01}, {3, 0, false, 0, 0, 0}} {
		p.must(p.SetKey(step.out, step.in, step.down))
		p.Wait(debounce)
		p.wantLines(step.flag, step.outs, step.ins)
	}

	p.must(p.SetKey(0, 0, true))
	p.Wait(debounce / 2)
	p.must(p.SetKey(0, 0, false))
	p.Wait(time.Hour)
	p.wantLines(0, 0, 0)
	p.wantKinds()
}

func TestRA8803SmallKeypad(t *testing.T) {
	p := blank8803(t)
	for _, key := range [][2]int{{4, 0}, {0, 4}, {3, 2}} {
		p.must(p.SetKey(key[0], key[1], true))
	}
	p.Wait(time.Second)
	p.wantLines(0, 0, 0)
	p.set(0xa1, 0xc0)
	p.Wait(time.Second)
	want(t, "interrupt while masked", p.interrupted(), false)
	p.wantLines(0x80, 0x08, 0x04)
	p.set(0xa1, 0)
	p.wantLines(0, 0, 0)
}

func TestRA8803Touch(t *testing.T) {
	const conversion = 200*us + 12*16*us // at SCLK/128
	p := blank8803(t)
	measure := func(x, y time.Duration) {
		p.set(0xc0, 0xc3)
		p.Wait(x)
		p.set(0xc0, 0xcc)
		p.Wait(y)
	}
	wantPoint := func(goodX, goodY bool) {
		t.Helper()
		low := int(p.get(0xca))
		x, y := int(p.get(0xc8))<<2|low>>6, int(p.get(0xc9))<<2|low>>2&3
		want(t, "X and Y are good", [2]bool{x >= 300 && x <= 302, y >= 701 && y <= 703}, [2]bool{goodX, goodY})
	}
	p.set(0xa0, 0x04, 0xc1, 0x3a, 0xc0, 0xd8)
	p.must(p.Touch(301, 702))
	want(t, "INTR and TPSR with SCAN set", [2]byte{p.get(0xa0), p.get(0xc1)}, [2]byte{0x04, 0x3a})
	p.set(0xc0, 0xc8)
	want(t, "interrupt", p.interrupted(), true)
	want(t, "INTR, twice, and TPSR", [3]byte{p.get(0xa0), p.get(0xa0), p.get(0xc1)}, [3]byte{0x44, 0x04, 0x7a})

	for range 20 {
		measure(conversion, conversion)
		want(t, "ARDY", p.get(0xc1)&0x80, 0x80)
		wantPoint(true, true)
	}
	measure(conversion-10*us, conversion)
	wantPoint(false, true)
	measure(conversion, conversion-20*us)
	want(t, "ARDY too early", p.get(0xc1)&0x80, 0)
	wantPoint(true, false)
	measure(conversion, conversion)
	p.must(p.Lift())
	wantPoint(true, false)

	p.must(p.Touch(301, 702))
	p.set(0xc0, 0x8c)
	p.Wait(conversion)
	wantPoint(true, false) // without AZOE
	p.must(p.Lift())
	p.set(0xc0, 0xc8)
	want(t, "INTR and TPSR after the lift", [2]byte{p.get(0xa0), p.get(0xc1)}, [2]byte{0x04, 0x3a})
	p.wantKinds()
}

func TestRA8803CursorInterrupts(t *testing.T) {
	p := blank8803(t)
	p.set(0xb0, 3, 0xb1, 1, 0xa0, 0x01)
	p.put(0, 0)
	want(t, "INTR before the column", p.get(0xa0), 0x01)
	p.put(0)
	want(t, "interrupt while masked", p.interrupted(), false)
	want(t, "INTR at the column", p.get(0xa0), 0x21)
	p.put(repeat(0, 37)...)
	want(t, "interrupt", p.interrupted(), true)
	want(t, "INTR at the row", p.get(0xa0), 0x11)
	p.set(0x01, 0x52)
	want(t, "edge from the change of polarity", p.interrupted(), true)
	p.at(0, 1)
	want(t, "INT, active high", p.sense(gpio.Int), gpio.Int)
}

// §6-12-2.
func TestRA8803WakesInThreeWays(t *testing.T) {
	for name, c := range map[string]struct {
		wake func(p twoPageHost)
		intr byte
	}{
		"command": {func(p twoPageHost) { p.control(0x04) }, 0x0c},
		"key":     {func(p twoPageHost) { p.must(p.SetKey(2, 2, true)) }, 0x8c},
		"touch":   {func(p twoPageHost) { p.must(p.Touch(5, 5)); p.must(p.Lift()) }, 0x4c},
	} {
		t.Run(name, func(t *testing.T) {
			for _, enabled := range []bool{true, false} {
				p := blank8803(t)
				p.put(0xff)
				p.set(0xa0, 0x0c, 0xa1, pick[byte](enabled, 0, 0x87), 0xc0, pick[byte](enabled, 0, 0xc8), 0x00, 0x05)
				p.Wait(time.Hour)
				p.wantGlass(nil)
				c.wake(p)
				p.Wait(9 * ms)
				want(t, "asleep after 9 ms", p.State().Asleep, true)
				p.Wait(2 * ms)
				if !enabled && name != "command" {
					want(t, "WLCR", p.get(0x00), 0x05)
					continue
				}
				want(t, "interrupt", p.interrupted(), name != "command")
				want(t, "WLCR and INTR", [2]byte{p.get(0x00), p.get(0xa0)}, [2]byte{0xc5, c.intr})
				p.wantGlass(dots{{0, 0}: 0xff})
				p.wantKinds()
			}
		})
	}
}

func TestRA8803MakesNoEdgeAtPowerOn(t *testing.T) {
	want(t, "edge", powerOn(t, emu.Config{Chip: "ra8803"}).interrupted(), false)
}
