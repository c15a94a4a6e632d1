package ra8806

import (
	"errors"
	"math"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/chips/internal/twopage/rig"
)

// appendixB is tables B-1 to B-3: ITCR for XCK = CLK/2, /4 and /8, at 55 to 75 Hz
// in steps of 5. 0 stands for a dash. The 253 at 240x160 and 6 MHz is one too, but
// the table gives it for the same XCK at 12 MHz.
var appendixB = []struct {
	width, height, megahertz int
	itcr                     [3][5]int
}{
	{320, 240, 4, [3][5]int{{72, 59, 48, 39, 31}, {}, {}}},
	{320, 240, 6, [3][5]int{{147, 128, 112, 99, 87}, {34, 24, 16, 9, 3}, {}}},
	{320, 240, 8, [3][5]int{{223, 198, 176, 158, 142}, {72, 59, 48, 39, 31}, {}}},
	{320, 240, 10, [3][5]int{{0, 0, 241, 218, 198}, {109, 94, 80, 69, 59}, {15, 7, 0, 0, 0}}},
	{320, 240, 12, [3][5]int{{0, 0, 0, 0, 253}, {147, 128, 112, 99, 87}, {34, 24, 16, 9, 3}}},
	{240, 160, 4, [3][5]int{{167, 148, 132, 119, 107}, {54, 44, 36, 29, 23}, {}}},
	{240, 160, 6, [3][5]int{{0, 253, 228, 208, 190}, {110, 96, 84, 74, 65}, {25, 18, 12, 7, 3}}},
	{240, 160, 8, [3][5]int{{}, {167, 148, 132, 119, 107}, {54, 44, 36, 29, 23}}},
	{240, 160, 10, [3][5]int{{}, {224, 200, 180, 163, 148}, {82, 70, 60, 52, 44}}},
	{240, 160, 12, [3][5]int{{}, {0, 253, 228, 208, 190}, {110, 96, 84, 74, 65}}},
	{160, 160, 4, [3][5]int{{187, 168, 152, 139, 127}, {74, 64, 56, 49, 43}, {17, 12, 8, 5, 2}}},
	{160, 160, 6, [3][5]int{{0, 0, 248, 228, 210}, {130, 116, 104, 94, 85}, {45, 38, 32, 27, 23}}},
	{160, 160, 8, [3][5]int{{}, {187, 168, 152, 139, 127}, {74, 64, 56, 49, 43}}},
	{160, 160, 10, [3][5]int{{}, {244, 220, 200, 183, 168}, {102, 90, 80, 72, 64}}},
	{160, 160, 12, [3][5]int{{}, {0, 0, 248, 228, 210}, {130, 116, 104, 94, 85}}},
	{160, 128, 4, [3][5]int{{244, 220, 200, 183, 168}, {102, 90, 80, 72, 64}, {31, 25, 20, 16, 12}}},
	{160, 128, 6, [3][5]int{{}, {173, 155, 140, 127, 116}, {67, 58, 50, 44, 38}}},
	{160, 128, 8, [3][5]int{{}, {244, 220, 200, 183, 168}, {102, 90, 80, 72, 64}}},
	{160, 128, 10, [3][5]int{{}, {0, 0, 0, 239, 220}, {138, 123, 110, 100, 90}}},
	{160, 128, 12, [3][5]int{{}, {}, {173, 155, 140, 127, 116}}},
	{240, 128, 4, [3][5]int{{224, 200, 180, 163, 148}, {82, 70, 60, 52, 44}, {11, 5, 0, 0, 0}}},
	{240, 128, 6, [3][5]int{{0, 0, 0, 0, 253}, {153, 135, 120, 107, 96}, {47, 38, 30, 24, 18}}},
	{240, 128, 8, [3][5]int{{}, {224, 200, 180, 163, 148}, {82, 70, 60, 52, 44}}},
	{240, 128, 10, [3][5]int{{}, {0, 0, 240, 219, 200}, {118, 103, 90, 80, 70}}},
	{240, 128, 12, [3][5]int{{}, {0, 0, 0, 0, 253}, {153, 135, 120, 107, 96}}},
	{240, 64, 4, [3][5]int{{}, {224, 200, 180, 163, 148}, {82, 70, 60, 52, 44}}},
	{240, 64, 6, [3][5]int{{}, {0, 0, 0, 0, 253}, {153, 135, 120, 107, 96}}},
	{240, 64, 8, [3][5]int{{}, {}, {224, 200, 180, 163, 148}}},
	{240, 64, 10, [3][5]int{{}, {}, {0, 0, 240, 219, 200}}},
	{240, 64, 12, [3][5]int{{}, {}, {0, 0, 0, 0, 253}}},
}

func TestInitFollowsAppendixB(t *testing.T) {
	for _, row := range appendixB {
		for n := range 5 {
			p := rig.Panel(t, "ra8806a", row.width, row.height)
			p.Clock, p.FrameRate = row.megahertz*1e6, 55+5*n
			sent := false
			for column, itcr := range row.itcr {
				xck, want := byte(2-column), itcr[n]
				if want == 0 {
					continue
				}
				if got := newLine(p, xck).itcr(p.FrameRate); got != want {
					t.Errorf("%dx%d, %d MHz, %d Hz, XCK %d: ITCR is %d, want %d", p.Width, p.Height, row.megahertz, p.FrameRate, xck, got, want)
				}
				if sent {
					continue
				}
				// The driver takes the leftmost column that has a value.
				r := start(t, p, rig.WriteOnly)
				sent = true
				if r.Registers[0x01] != xck<<2 || int(r.Registers[0x90]) != want || math.Abs(r.Emu.Stats().FrameRate-float64(p.FrameRate)) > 1 {
					t.Errorf("%+v at %d Hz: MISC %02X, ITCR %d, %.1f Hz", row, p.FrameRate, r.Registers[0x01], r.Registers[0x90], r.Emu.Stats().FrameRate)
				}
			}
			if _, err := Check(p); !sent && err == nil {
				t.Errorf("%+v at %d Hz has no value in the table, and is accepted", row, p.FrameRate)
			}
		}
	}
}

func TestInitFollowsTable6_5(t *testing.T) {
	for _, c := range [][4]int{
		{160, 80, 0x13, 0x4f}, {160, 128, 0x13, 0x7f}, {160, 160, 0x13, 0x9f}, {240, 64, 0x1d, 0x3f},
		{240, 128, 0x1d, 0x7f}, {240, 160, 0x1d, 0x9f}, {320, 240, 0x27, 0xef},
		{640, 240, 0x27, 0xef}, {320, 480, 0x27, 0xef}, // assumed
	} {
		reg := start(t, rig.Panel(t, "ra8806", c[0], c[1]), rig.WriteOnly).Registers
		if want := [2]byte{byte(c[2]), byte(c[3])}; [2]byte{reg[0x21], reg[0x31]} != want || [2]byte{reg[0x20], reg[0x30]} != want {
			t.Errorf("%dx%d: display window %02X %02X, active window %02X %02X", c[0], c[1], reg[0x21], reg[0x31], reg[0x20], reg[0x30])
		}
	}
}

func TestCheckGivesTheRateOfTheScan(t *testing.T) {
	for _, c := range [][3]int{{320, 240, 8}, {640, 240, 4}, {320, 480, 8}, {8, 100, 4}} {
		p := rig.Panel(t, "ra8806", c[0], c[1])
		p.DriverBits = c[2]
		hz, err := Check(p)
		if got := start(t, p, rig.WriteOnly).Emu.Stats().FrameRate; err != nil || math.Abs(hz-got) > 0.01 || math.Abs(hz-70) > 1 {
			t.Errorf("%v: Check gives %.2f Hz and %v, and the chip scans at %.2f Hz", c, hz, err, got)
		}
	}
}

func TestRatesOutOfReach(t *testing.T) {
	fast, pwm := rig.Panel(t, "ra8806", 320, 240), rig.Panel(t, "ra8806", 320, 240)
	fast.FrameRate = 500
	pwm.Backlight, pwm.PWMRate = chips.PWM, 40_000
	for says, p := range map[string]chips.Panel{"frame_rate = 412": fast, "pwm_rate = 31250": pwm} {
		_, err := Check(p)
		refusal, ok := errors.AsType[*chips.LimitError](err)
		if !ok || !strings.Contains(refusal.Reason, says) {
			t.Errorf("got %v, want a limit that says %q", err, says)
		} else if _, err := Check(refusal.Nearest); err != nil {
			t.Error(err)
		}
	}
}
