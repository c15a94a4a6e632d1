package ra8835

import (
	"image"

	"raiofb/chips/emu/internal/core"
)

// A layerLine is what one layer puts on one line of the glass.
type layerLine struct {
	present bool   // a screen block covers the line
	addr    uint16 // of the leftmost byte
	attr    byte   // the block's FP field
	text    bool
	row     int // within the character
}

// lineClocks is the length of a line.
func (c *model) lineClocks() int64 { return c.traits.lineClocks(c) }

// ra8835aLineClocks is the formula of §8-1-1.
func ra8835aLineClocks(c *model) int64 {
	return (int64(c.tcr)+1)*byteClocks + 1
}

func (c *model) frameClocks() int64 {
	return c.lineClocks() * (int64(c.lf) + 1)
}

func (c *model) FrameRate() float64 {
	if !c.have.system {
		return 0
	}
	return float64(c.Hz) / float64(c.frameClocks())
}

// status has only one defined bit (§7-7).
func (c *model) status() byte {
	s := c.NoiseByte() &^ statusScanning
	if c.ClocksSince(c.scanStart)%c.lineClocks() < (int64(c.cr)+1)*byteClocks {
		s |= statusScanning
	}
	return s
}

// ra8835aSnowFree follows §7-7.
func ra8835aSnowFree(c *model) bool {
	byteTime := c.ClocksSince(c.scanStart) % c.lineClocks() / byteClocks
	return byteTime > int64(c.cr)+snowLead && byteTime <= int64(c.tcr)-snowTail
}

// byteWidth is how many dots the i-th byte of a line shows. A character wider
// than 8 dots takes two bytes (§6-2-1-7).
func (c *model) byteWidth(i int) int {
	w := int(c.fx) + 1
	if w > 8 && i%2 == 1 {
		return w - 8
	}
	return min(w, 8)
}

// bytesShown is how many bytes of a line reach the glass.
func (c *model) bytesShown() int {
	n := 0
	for x := -int(c.hdot); x < c.width && n <= int(c.cr); n++ {
		x += c.byteWidth(n)
	}
	return n
}

func (c *model) linesShown() int {
	return min(int(c.lf)+1, c.height)
}

func (c *model) threeLayers() bool {
	return c.ovlay&ovlayOV != 0 && c.mode&sysWS == 0
}

// showsText reports whether a block of text is switched on.
func (c *model) showsText() bool {
	const row = 1 // the first line that a text block covers for either value of IV
	first, third := c.blockLine(0, row), c.blockLine(2, row)
	return first.text && first.attr != attrOff || third.text && third.attr != attrOff
}

// blockLines is the height of the first or second screen block. §6-3-2-2 says SL + 1,
// but its tables and the examples of §8-1 set SL to the height itself.
func (c *model) blockLines(block int) int {
	if c.splitAtSL {
		return int(c.sl[block])
	}
	return int(c.sl[block]) + 1
}

// layersAt gives the screen blocks on line y (§6-3-2-2, tables 12 and 13).
func (c *model) layersAt(y int) (layers [3]layerLine) {
	if half := (int(c.lf) + 1) / 2; c.mode&sysWS != 0 && y >= half {
		// The lower panel's blocks take their height from L/F, not from SL1 and SL2.
		return [3]layerLine{c.blockLine(2, y-half), c.blockLine(3, y-half)}
	}
	if y < c.blockLines(0) {
		layers[0] = c.blockLine(0, y)
	}
	if y < c.blockLines(1) {
		layers[1] = c.blockLine(1, y)
	}
	if c.threeLayers() {
		layers[2] = c.blockLine(2, y)
	} else if c.mode&sysWS == 0 {
		// Block 3 continues the layer that ends first.
		short := 0
		if c.sl[1] < c.sl[0] {
			short = 1
		}
		if below := y - c.blockLines(short); below >= 0 {
			layers[short] = c.blockLine(2, below)
		}
	}
	return layers
}

// blockLine gives line y of the screen block that starts at c.sad[block].
func (c *model) blockLine(block, y int) layerLine {
	// Blocks 2 and 4 share one FP field (§6-3-1-3), and are always graphics (§6-3-5-2).
	l := layerLine{present: true, attr: c.attrs >> [...]int{2, 4, 6, 4}[block] & 3}
	l.text = block == 0 && c.ovlay&ovlayDM1 == 0 || block == 2 && c.ovlay&ovlayDM2 == 0
	if l.text {
		if block == 0 && c.mode&sysIV == 0 { // §6-2-1-6
			if y == 0 {
				return layerLine{}
			}
			y--
		}
		height := int(c.fy) + 1
		y, l.row = y/height, y%height
	}
	l.addr = c.sad[block] + uint16(y)*c.ap
	return l
}

func (c *model) Draw(glass *image.Gray) {
	if !c.on || c.depth != 0 { // gray is not modelled
		return
	}
	frame := c.ClocksSince(c.scanStart) / c.frameClocks()
	n := c.bytesShown()
	for y := range c.linesShown() {
		layers := c.layersAt(y)
		row := glass.Pix[y*glass.Stride:][:c.width]
		x := -int(c.hdot) // §8-4
		if plain := c.plainLine(&layers, n); plain != nil {
			for i, dots := range plain {
				core.Paint(row, x+8*i, dots)
			}
			continue
		}
		for i := range n {
			dots := c.compose(&layers, uint16(i), frame) | c.cursorDots(&layers, uint16(i), frame)
			core.Paint(row, x, dots&^(0xff>>c.byteWidth(i)))
			x += c.byteWidth(i)
		}
	}
}

// plainLine returns a line's n bytes of memory if they go to the glass as they
// are, as in most frames, and otherwise nil.
func (c *model) plainLine(layers *[3]layerLine, n int) []byte {
	l := layers[0]
	at := c.mirror(l.addr)
	if l.attr != attrSteady || l.text || layers[1].attr != attrOff || layers[2].attr != attrOff ||
		c.attrs&3 != attrOff || c.ovlay&ovlayMX == ovlayAND || c.fx != 7 ||
		at+n > len(c.ram.Data) || int(l.addr)+n > maxMemory {
		return nil
	}
	return c.ram.Data[at : at+n]
}

// compose mixes the i-th bytes of the layers (§6-3-5-1).
func (c *model) compose(layers *[3]layerLine, i uint16, frame int64) byte {
	var ink, lit [3]byte // each layer's dots; lit is 0 while the layer has flashed off
	for k, l := range layers {
		if l.attr == attrOff {
			continue
		}
		ink[k] = c.ram.Data[c.mirror(l.addr+i)]
		if l.text {
			ink[k] = c.glyphRow(ink[k], l.row)
		}
		// §6-3-1-3
		if l.attr == attrSteady || l.attr == attrFlash && frame%32 < 16 || l.attr == attrFlashOther && frame%4 < 2 {
			lit[k] = ink[k]
		}
	}
	switch c.ovlay & ovlayMX {
	case ovlayXOR:
		return (lit[0] ^ lit[1]) | lit[2]
	case ovlayAND:
		return lit[0]&lit[1] | lit[2]
	case ovlayPriority:
		return lit[0] | lit[1]&^ink[0] | lit[2]&^(ink[0]|ink[1])
	}
	return lit[0] | lit[1] | lit[2]
}

// cursorDots returns the dots that the cursor lights in the i-th byte of a line (§6-3-3, §7-11-3).
func (c *model) cursorDots(layers *[3]layerLine, i uint16, frame int64) byte {
	fc := c.attrs & 3
	if fc == attrOff {
		return 0
	}
	if period := int64(32) << (fc & 1); fc != attrSteady && frame%period*10 >= period*7 { // §6-3-1-2
		return 0
	}
	l := layers[0]
	if c.threeLayers() {
		l = layers[2]
	}
	if !l.present || l.text && (l.row > int(c.cry) || l.row < int(c.cry) && !c.blockCursor) {
		return 0
	}
	bar := ^uint16(0) << (15 - c.crx)
	switch l.addr + i {
	case c.csr:
		return byte(bar >> 8)
	case c.csr + 1:
		return byte(bar)
	}
	return 0
}
