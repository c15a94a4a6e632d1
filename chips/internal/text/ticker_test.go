package text

import (
	"errors"
	"strings"
	"testing"

	"raiofb/chips"
)

func TestTheLongestTickerIsOneLine(t *testing.T) {
	chip := Chip{Name: "chip", Has: Ticker}
	font := Font{Height: 16, Blocks: []Table{ASCII}, Full: Chinese(chips.Panel{})}
	m := &chips.Message{Text: strings.Repeat("a中", 2048), Ticker: true, Y: 16}
	page, err := chip.LayoutTicker(m, font, 32)
	if err != nil {
		t.Fatal(err)
	}
	if len(page.Lines) != 1 || page.Lines[0].Y != 16 || page.Lines[0].Cells() != 2048*4 { // with a space before each 中
		t.Errorf("%d lines, the first at y %d with %d cells", len(page.Lines), page.Lines[0].Y, page.Lines[0].Cells())
	}
	if _, err := chip.LayoutTicker(m, font, 8); !errors.Is(err, chips.ErrRefused) {
		t.Errorf("on a glass of 8 rows: %v", err)
	}
}
