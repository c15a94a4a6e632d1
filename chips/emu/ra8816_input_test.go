package emu_test

import (
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// wantISR16 checks ISR and that INT agrees with it, and then clears it.
func (h host) wantISR16(isr byte) {
	h.t.Helper()
	want(h.t, "INT is low", h.sense(gpio.Int) == 0, isr != 0)
	want(h.t, "ISR", h.get16(0x0f), isr)
	h.set16(0x0f, 0)
	want(h.t, "INT after clearing", h.sense(gpio.Int), gpio.Int)
}

func TestRA8816AutoKeys(t *testing.T) {
	const debounce = 16 * 2048 * us
	h := graphics8816(t)
	h.set16(0x07, 0xad)
	event := func(after time.Duration, code byte) {
		t.Helper()
		h.Wait(after - ms)
		h.wantISR16(0)
		h.Wait(ms)
		want(t, "KSDR", h.get16(0x07), 0x80|code)
		h.wantISR16(0x02)
	}
	for out, row := range [][]byte{{0, 1, 2, 3, 4}, {5, 6, 7, 8, 9}, {0x10, 0x11, 0x12, 0x13, 0x14}, {0x15, 0x16, 0x17, 0x18, 0x19}} {
		for in, code := range row {
			h.must(h.SetKey(out, in, true))
			event(debounce, code)
			event(time.Second, code+0x20)
			h.must(h.SetKey(out, in, false))
			event(debounce, 0x42)
		}
	}
	h.must(h.SetKey(1, 1, true))
	h.Wait(debounce - ms)
	h.must(h.SetKey(1, 1, false))
	h.Wait(time.Hour)
	h.wantISR16(0)
	h.wantKinds()
}

func TestRA8816ManualKeys(t *testing.T) {
	h := graphics8816(t)
	h.set16(0x07, 0x96)
	h.must(h.SetKey(1, 0, true))
	h.wantISR16(0)
	h.must(h.SetKey(2, 1, true))
	h.must(h.SetKey(2, 4, true))
	want(t, "KSDR", h.get16(0x07), 0b1_10_10010)
	h.wantISR16(0x02)
	h.must(h.SetKey(2, 4, false))
	h.wantISR16(0)
	h.set16(0x07, 0x95)
	want(t, "KSDR", h.get16(0x07), 0b0_01_00001)
	h.wantKinds()
}

func TestRA8816Pins(t *testing.T) {
	h := graphics8816(t)
	h.set16(0x01, 0x12, 0x14, 0x0f, 0x15, 0x05)
	h.must(h.SetPin(0, false))
	h.wantISR16(0)
	for _, high := range []bool{false, true, false} {
		h.must(h.SetPin(7, high))
		h.wantISR16(0x08)
	}
	want(t, "IODAR", h.get16(0x15), 0x75)
	want(t, "outputs and levels", [2]byte{h.State().PinOutputs, h.State().PinLevels}, [2]byte{0x0f, 0x75})
	h.wantKinds()
}

func TestRA8816BusyInterrupt(t *testing.T) {
	h := graphics8816(t)
	h.set16(0x03, 0x20)
	h.writeMemory(0)
	h.wantISR16(0x01)
	h.set16(0x03, 0x22)
	h.writeMemory('A')
	want(t, "ISR while busy", h.get16(0x0f), 0x80)
	h.Wait(17 * 20 * us)
	h.wantISR16(0x01)
	h.wantKinds()
}

func TestRA8816Waking(t *testing.T) {
	key := func(h host) { h.must(h.SetKey(3, 4, true)) }
	pin := func(h host) { h.must(h.SetPin(2, false)) }
	for name, c := range map[string]struct {
		pwrr, isr      byte
		wakes, ignored func(host)
	}{
		"key":  {0x1b, 0x02, key, pin},
		"pin":  {0x17, 0x08, pin, key},
		"host": {0x13, 0, func(h host) { h.set16(0x01, 0x02) }, key},
	} {
		t.Run(name, func(t *testing.T) {
			h := ready(t, emu.Config{Chip: "ra8816"})
			h.switchOn()
			h.put16(0, 0, 0xff)
			h.set16(0x07, 0x94, 0x01, c.pwrr)
			c.ignored(h)
			h.Wait(time.Second)
			c.wakes(h)
			h.Wait(249 * ms)
			want(t, "asleep", h.State().Asleep, true)
			h.wantGlass(nil)
			h.Wait(ms)
			h.wantGlass(dots{{0, 0}: 0xff})
			want(t, "SLP", h.get16(0x01)&1, 0)
			h.wantISR16(c.isr)
			h.wantKinds()
		})
	}
}
