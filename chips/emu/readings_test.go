package emu_test

import (
	"fmt"
	"image"
	"testing"

	"raiofb/chips/emu"
)

// split8835 shows block 1 with SL1 = 99 and block 3 below it. Rows 99 and 100 of
// block 1 are marked, as is the first row of block 3.
func split8835(t testing.TB, c emu.Config) host {
	h := ready(t, c)
	h.send(0x40, 0x30, 0x87, 0x07, 0x27, 0x2f, 0xef, 0x28, 0x00)
	h.send(0x44, 0x00, 0x00, 99, 0x80, 0x25, 0xf0, 0x00, 0x4b, 0x00, 0x00)
	h.send(0x5a, 0x00)
	h.send(0x5b, 0x0c)
	h.send(0x4c)
	h.poke(0, repeat(0, 3*9600)...)
	h.poke(99*40, 0x01)
	h.poke(100*40, 0x02)
	h.poke(0x4b00, 0x80)
	h.send(0x59, 0x44)
	return h
}

func TestSplitRow(t *testing.T) {
	for _, chip := range []string{"ra8835a", "sed1335"} {
		for at, shown := range map[bool]dots{false: {{0, 99}: 0x01, {0, 100}: 0x80}, true: {{0, 99}: 0x80}} {
			t.Run(fmt.Sprint(chip, at), func(t *testing.T) {
				h := split8835(t, emu.Config{Chip: chip, SplitAtSL: at})
				h.wantGlass(shown)

				h.poke(0x2580+99*40, 0x01)
				h.send(0x44, 0x00, 0x00, 0xf0, 0x80, 0x25, 99)
				h.send(0x59, 0x50)
				h.wantGlass(shown) // block 3 continues layer 2 in the same way
				h.wantKinds()
			})
		}
	}
}

func TestBlock3HasItsOwnModeAndSwitch(t *testing.T) {
	h := split8835(t, emu.Config{Chip: "ra8835a"})
	h.send(0x59, 0x04)
	h.wantGlass(dots{{0, 99}: 0x01})
	h.send(0x59, 0x40)
	h.wantGlass(dots{{0, 100}: 0x80})
	h.wantKinds()

	h.poke(0x4b00, append([]byte{'H'}, repeat(' ', 18*40)...)...)
	h.send(0x5b, 0x04)
	want(t, "block 3 is text without DM2", len(h.shown()), 7)
	h.wantKinds(emu.Parameter)
}

// offset8816 turns a ring of rows 0 to 31 by 3, upwards by SCCR.
func offset8816(t testing.TB, c emu.Config, sccr byte) host {
	c.Chip = "ra8816"
	h := ready(t, c)
	h.switchOn()
	h.set16(0x03, 0x80, 0x0e, 0x08)
	h.put16(0, 0x40, repeat(0, 16*16)...)
	h.set16(0x03, 0x00)
	h.put16(0, 10, 0x0f)
	h.set16(0x0a, 15, 0x0b, 31, 0x0e, sccr, 0x0c, 3)
	return h
}

func TestVerticalOffset(t *testing.T) {
	for _, c := range []struct {
		down, moving  bool
		before, after int // where row 10 shows, if written before the offset and after it
	}{{false, false, 7, 7}, {true, false, 13, 13}, {false, true, 7, 10}, {true, true, 13, 10}} {
		for _, sccr := range []byte{0x0c, 0x1c} {
			t.Run(fmt.Sprint(c, sccr), func(t *testing.T) {
				h := offset8816(t, emu.Config{OffsetDown: c.down, OffsetMovesWrites: c.moving}, sccr)
				h.put16(1, 10, 0xf0)
				h.Wait(frame16)
				h.wantGlass(dots{{0, c.before}: 0x0f, {1, c.after}: 0xf0})
				want(t, "read back", h.fetch(1, 10), 0xf0)
				h.wantKinds()
			})
		}
	}
}

func TestMovingWritesReachTheRowsAfterTheWindow(t *testing.T) {
	h := offset8816(t, emu.Config{OffsetMovesWrites: true}, 0x1c)
	h.put16(1, 0x40, 0xf0)
	h.wantGlass(dots{{0, 7}: 0x0f})
	h.set16(0x0c, 4)
	h.wantGlass(dots{{0, 6}: 0x0f, {1, 31}: 0xf0})
	h.wantKinds()
}

func TestOffsetReadingsLeaveOtherScrollingAlone(t *testing.T) {
	for sccr, at := range map[byte]image.Point{0x04: {0, 10}, 0x2c: {0, 2}} {
		h := offset8816(t, emu.Config{OffsetDown: true, OffsetMovesWrites: true}, sccr)
		h.set16(0x0c, 8)
		h.put16(0, 10, 0)
		h.put16(pick[byte](sccr == 0x04, 0, 1), 10, 0xf0)
		h.wantGlass(dots{at: 0xf0})
	}
}

func TestVerticalOffsetHasSixBits(t *testing.T) {
	h := offset8816(t, emu.Config{}, 0x3c)
	h.set16(0x0c, 0x43)
	h.Wait(frame16)
	h.wantGlass(dots{{0, 7}: 0x0f})
	h.wantKinds(emu.Parameter)
}

func TestMCLRClearsDisplayRAMAndNothingElse(t *testing.T) {
	h := offset8816(t, emu.Config{}, 0x1c)
	h.put16(0, 0x50, 0xff)
	h.put16(0, 0x40, 0x55)
	h.set16(0x01, 0x42)
	h.Wait(50 * us)
	h.writeMemory(0xaa)
	h.wantGlass(dots{{0, 29}: 0x55, {1, 29}: 0xaa})
	want(t, "icon", h.State().Icons[0], false)
	want(t, "PWRR", h.get16(0x01), 0x02)
	h.wantKinds()
}
