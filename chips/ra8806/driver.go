package ra8806

import (
	"fmt"

	"raiofb/chips"
	"raiofb/chips/internal/text"
	"raiofb/chips/internal/twopage"
)

// Driver drives one RA8806 or RA8806A. It is a chips.Display, Starter, Sleeper, Poller,
// Dimmer, Writer, MessageSender, Mixer, Repairer, IntTester and RegisterAccess.
type Driver struct{ core *twopage.Driver }

// New checks p and returns its driver. No pin moves until Init.
func New(port chips.Port, p chips.Panel) (*Driver, error) {
	s, err := solve(p)
	if err != nil {
		return nil, err
	}
	d, err := twopage.New(port, p, twopage.Chip{
		Model: &model{p, s}, FrameRate: s.frameRate, Timing: BusTiming(p),
		ResetPulse: 2 * p.Chip.ResetPulse, Ready: stabilise, Wake: stabilise, Lock: stabilise,
		KeyDelay:    twopage.KeyDelay(s.keys.KeyScan),
		DeepSleep:   !p.Touch, // §6-6-4: only a key wakes it
		ScrubNoSnow: scrubNoFlicker.In(p) == 0,
		Registers:   listRegisters(p.Chip), PowerBits: wlcrSleep,
		Signature:   []byte{regITCR, regDWWR, regDWHR, regKSCR1},
		ScrollSetup: []byte{regBTMR, regBGSG, regEDSG, regBGCM, regEDCM}, ScrollControl: []byte{regADSR},
		Has: text.LineGap | text.Mixes | text.Scale | text.Bold | text.Inverse | text.Rotate | text.Pattern | text.Cursor |
			text.CursorHeight | text.Glyphs | text.Invert | text.Blink | text.Scrolls | text.Period | text.Area,
		Font:          text.Font{Height: 16, Blocks: text.ISO8859(), Full: text.Chinese(p), Slots: halfGlyphs},
		FlipsEachPage: extensionFlip.In(p) == 1,
		PackGray:      grayPacker(p), GrayRows: grayUpdate.In(p) == 1,
	})
	if err != nil {
		return nil, fmt.Errorf("ra8806: %w", err)
	}
	return &Driver{d}, nil
}

// grayPacker returns Chip.PackGray. By §6-9-2 a byte holds four dots, each with its darker bit
// higher.
func grayPacker(p chips.Panel) func(pix, fine byte) (left, right byte) {
	var spread [16]byte
	lowFirst := grayOrder.In(p) == 1
	for dots := range spread {
		for n := range 4 {
			to := n
			if lowFirst {
				to = 3 - n
			}
			spread[dots] |= byte(dots >> n & 1 << (2 * to))
		}
	}
	return func(pix, fine byte) (left, right byte) {
		return spread[pix>>4]<<1 | spread[fine>>4], spread[pix&15]<<1 | spread[fine&15]
	}
}
