package ra8835

import (
	"image"
	"slices"

	"raiofb/chips"
)

const (
	// trialGap is the blank rows between a word of the trial and its line.
	trialGap = 2
	// trialMinRows is the rows that block 3 needs for a word, two gaps and a line.
	trialMinRows = 9 + 2*trialGap + 1
	// trialExtraRows is the rows of memory needed beyond one picture, so that a chip that
	// ignores the split shows something different from one that makes it.
	trialExtraRows = 4
)

// Trial implements [chips.Trier]. Its pattern shows whether the module can split the screen,
// and which choice of the assumption split_row is right.
//
// Block 3 has the words AFTER and AT. Row SL1 of block 1 is a line above AFTER, which shows
// only if the block has SL1 + 1 lines. Otherwise block 3 starts a row sooner, and so has room
// for its last row, a line below AT. A chip that ignores the split continues block 1, which
// has NO on a checkerboard.
func (d *Driver) Trial(write chips.Lettering) (show func(pause func() error) error, err error) {
	p := d.panel
	p.SplitScreen = true
	p.Assume = nil
	if _, err := Check(p); err != nil {
		return nil, chips.Refusal(err.Error())
	}
	if d.scan.memory/d.scan.stride < p.Height+trialExtraRows {
		return nil, chips.Refusef("the picture fills the %d KB of display memory, and the pattern needs %d rows more; "+
			"if the module has more, give memory in [panel]", d.scan.memory>>10, trialExtraRows)
	}
	sl1 := min(p.Height/2, p.Height-trialMinRows)
	first, third := trialBlocks(write, p.Width, p.Height, sl1)
	if first == nil {
		return nil, chips.Refusef("a glass of %dx%d is too small for the text of the pattern", p.Width, p.Height)
	}
	// If memory is short, block 3 overwrites the end of the checkerboard.
	sad3 := min(len(first.Pix), d.scan.memory-len(third.Pix))
	sl2 := byte(min(p.Height, 0xff))
	return func(pause func() error) error {
		return inOrder(
			func() error { return d.planner.Send(d.memory, 0, first.Pix[:sad3], pause) },
			func() error { return d.planner.Send(d.memory, sad3, third.Pix, pause) },
			func() error { return d.link.command(cmdScroll, 0, 0, byte(sl1), 0, 0, sl2, byte(sad3), byte(sad3>>8)) },
			func() error { return d.link.command(cmdDispOn, showSteady<<dispBlock1|showSteady<<dispBlock3) },
		)
	}, nil
}

// trialBlocks draws blocks 1 and 3, or returns nil if the words do not fit.
func trialBlocks(write chips.Lettering, width, height, sl1 int) (first, third *chips.Bitmap) {
	half := width / 2
	rows := height - sl1
	room := rows - 2*trialGap - 1
	after, at := write(half, room, "AFTER", "AF"), write(half, room, "  AT ", "AT")
	no := write(half, room, " NO ", "NO")
	if sl1 < 1 || after == nil {
		return nil, nil
	}
	first, third = chips.NewBitmap(width, height), chips.NewBitmap(width, rows)
	for x := range half {
		first.SetDot(x, sl1, true)
		third.SetDot(half+x, rows-1, true)
	}
	after, at = withoutBlankRows(after), withoutBlankRows(at)
	paste(third, after, image.Pt(0, trialGap))
	paste(third, at, image.Pt(half, rows-1-trialGap-at.Height))
	for y := sl1 + 1; y < height; y++ {
		for x := range width {
			first.SetDot(x, y, (x/2+y/2)%2 == 0)
		}
	}
	paste(first, no, image.Pt(half/2, height-1-room))
	return first, third
}

// withoutBlankRows returns b from its first row that has a dot to its last.
func withoutBlankRows(b *chips.Bitmap) *chips.Bitmap {
	blank := func(row []byte) bool { return slices.Max(row) == 0 }
	cut := *b
	for cut.Height > 0 && blank(cut.Pix[:b.Stride]) {
		cut.Pix = cut.Pix[b.Stride:]
		cut.Height--
	}
	for cut.Height > 0 && blank(cut.Pix[(cut.Height-1)*b.Stride:][:b.Stride]) {
		cut.Height--
	}
	return &cut
}

func paste(to, from *chips.Bitmap, at image.Point) {
	for y := range from.Height {
		for x := range from.Width {
			to.SetDot(at.X+x, at.Y+y, from.Dot(x, y))
		}
	}
}
