package ra8803

import (
	"fmt"
	"time"

	"golang.org/x/text/encoding/charmap"

	"raiofb/chips"
	"raiofb/chips/internal/text"
	"raiofb/chips/internal/twopage"
)

// Driver drives one RA8803 or RA8822. It is a chips.Display, Starter, Sleeper, Poller, Dimmer,
// Writer, MessageSender, Mixer, Repairer, IntTester and RegisterAccess.
type Driver struct{ core *twopage.Driver }

// UsualContrast is the DAC's level until SetContrast is called. It is 0Fh out of 1Fh in LCCR,
// which is the value after a reset (§5-2) and in two drivers for real modules.
const UsualContrast = 0x0f / float64(lccrMost)

// New checks p and returns its driver. No pin moves until Init.
func New(port chips.Port, p chips.Panel) (*Driver, error) {
	s, err := solve(p)
	if err != nil {
		return nil, err
	}
	ms := func(a chips.Assumption) time.Duration { return time.Duration(a.In(p)) * time.Millisecond }
	c := &model{panel: p, scan: s, pllWait: ms(pllTime)}
	d, err := twopage.New(port, p, twopage.Chip{
		Model: c, FrameRate: s.frameRate, Timing: BusTiming(p), Paired: true, RowsFirst: true,
		ResetPulse: ms(resetTime), Ready: ms(readyTime), Wake: ms(wakeTime), Lock: ms(pllTime), SlowCycle: resetCycle(),
		KeyDelay: twopage.KeyDelay(s.keys.KeyScan),
		// §6-12-2: a key or a touch wakes the chip. No read is documented before that, so the
		// host needs INT to notice it.
		DeepSleep: port.Int || !p.Touch && p.Keypad == chips.Matrix{},
		Registers: listRegisters(), PowerBits: wlcrNormal,
		Signature:   []byte{regINTX, regINTY, regSCCR, regKSCR},
		ScrollSetup: []byte{regBTMR, regBGSG, regBGCM, regEDCM}, ScrollControl: []byte{regADSR, regAPSR},
		Has: text.LineGap | text.Mixes | text.Scale | text.Bold | text.Inverse | text.Pattern | text.Cursor |
			text.CursorHeight | text.Glyphs | text.Invert | text.Blink | text.Period | text.Area | c.scrolls(),
		Font:           text.Font{Height: 16, Blocks: blocks(p), Full: text.Chinese(p), Slots: userGlyphs, WideSlots: true},
		GlyphsInOneRun: glyphPlace.In(p) == 1,
	})
	if err != nil {
		return nil, fmt.Errorf("ra8803: %w", err)
	}
	if p.Contrast == chips.DAC {
		if err := d.SetContrast(UsualContrast); err != nil {
			return nil, fmt.Errorf("ra8803: %w", err)
		}
	}
	return &Driver{d}, nil
}

// blocks returns the tables of half-width characters. §5-2 calls the blocks Latin 1 to 4, but
// the RA8806A's blocks have that coding only in a mode that this chip lacks (its appendix C).
func blocks(p chips.Panel) []text.Table {
	if halfFont.In(p) == 1 {
		return []text.Table{charmap.CodePage437.EncodeRune}
	}
	return text.ISO8859()
}
