package mono

import (
	"encoding/binary"
	"fmt"

	"raiofb/fbdev"
)

// Luma weights of ITU-R BT.601, in 256ths.
const (
	redWeight   = 77
	greenWeight = 150
	blueWeight  = 29
)

// channel looks up what the top eight or fewer bits of one colour stand for.
type channel struct {
	shift uint
	mask  uint32
	value [256]uint8  // on a scale to 255
	luma  [256]uint16 // its share of the brightness, in 256ths
	level [256]uint8  // its share of a console colour code, or notConsole
}

// decoder reads the pixels of one format.
type decoder struct {
	format   fbdev.Format
	size     int // bytes a pixel
	channels [3]channel

	// These give the same brightness more quickly, for the usual formats.
	table        *[1 << 16]uint8 // of every 16-bit pixel
	outerWeights uint64          // for 32-bit pixels with green in byte 1: the weights of bytes 0 and 2, as luma32 needs them
}

func newDecoder(f fbdev.Format) (*decoder, error) {
	if f.BitsPerPixel != 16 && f.BitsPerPixel != 24 && f.BitsPerPixel != 32 {
		return nil, fmt.Errorf("cannot read %d bits a pixel; 16, 24 and 32 work", f.BitsPerPixel)
	}
	d := &decoder{format: f, size: f.BitsPerPixel / 8}
	for i, c := range [...]fbdev.Channel{f.Red, f.Green, f.Blue} {
		if c.Length < 1 || c.Offset < 0 || c.Offset > f.BitsPerPixel-c.Length {
			return nil, fmt.Errorf("a colour of %d bits from bit %d does not fit a pixel of %d bits",
				c.Length, c.Offset, f.BitsPerPixel)
		}
		used := min(c.Length, 8)
		top := 1<<used - 1
		ch := &d.channels[i]
		ch.shift = uint(c.Offset + c.Length - used)
		ch.mask = uint32(top)
		for v := range top + 1 {
			ch.value[v] = uint8((v*255 + top/2) / top)
			ch.luma[v] = uint16(ch.value[v]) * [...]uint16{redWeight, greenWeight, blueWeight}[i]
			ch.level[v] = consoleLevel(v, top, i)
		}
	}
	bgr := fbdev.XRGB8888()
	bgr.Red, bgr.Blue = bgr.Blue, bgr.Red
	switch {
	case f == fbdev.XRGB8888():
		d.outerWeights = blueWeight<<16 | redWeight
	case f == bgr:
		d.outerWeights = redWeight<<16 | blueWeight
	case d.size == 2:
		d.table = new([1 << 16]uint8)
		for p := range d.table {
			d.table[p] = d.brightness(uint32(p))
		}
	}
	return d, nil
}

func (d *decoder) pixel(row []byte, x int) uint32 {
	switch d.size {
	case 4:
		return binary.LittleEndian.Uint32(row[4*x:])
	case 2:
		return uint32(binary.LittleEndian.Uint16(row[2*x:]))
	}
	return uint32(row[3*x]) | uint32(row[3*x+1])<<8 | uint32(row[3*x+2])<<16
}

func (c *channel) index(pixel uint32) uint8 { return uint8(pixel >> (c.shift & 31) & c.mask) }

func (d *decoder) brightness(p uint32) uint8 {
	r := &d.channels[0]
	g := &d.channels[1]
	b := &d.channels[2]
	return uint8((r.luma[r.index(p)] + g.luma[g.index(p)] + b.luma[b.index(p)] + 128) >> 8)
}

// steps returns the largest quantisation step of red, green and blue, on a scale to 255.
func (d *decoder) steps() (steps [3]int) {
	for i := range steps {
		top := int(d.channels[i].mask)
		steps[i] = (255 + top - 1) / top
	}
	return steps
}

func (d *decoder) colour(p uint32) uint32 {
	r := &d.channels[0]
	g := &d.channels[1]
	b := &d.channels[2]
	return uint32(r.value[r.index(p)])<<16 | uint32(g.value[g.index(p)])<<8 | uint32(b.value[b.index(p)])
}

// colours fills dst with the first pixels of row, as 0xRRGGBB.
func (d *decoder) colours(dst []uint32, row []byte) {
	var pixel, colour uint32
	for x := range dst {
		if next := d.pixel(row, x); next != pixel {
			pixel, colour = next, d.colour(next)
		}
		dst[x] = colour
	}
}

// colours16 is like colours for 16-bit pixels, two to a word. It converts only whole groups of
// eight, and returns the number of pixels converted.
func (d *decoder) colours16(dst, pairs []uint32) int {
	var pair, first, second uint32
	for i := range len(dst) / 8 {
		in, out := (*[4]uint32)(pairs[4*i:]), (*[8]uint32)(dst[8*i:])
		if in[0] == pair && in[1] == pair && in[2] == pair && in[3] == pair {
			out[0], out[1] = first, second
			out[2], out[3] = first, second
			out[4], out[5] = first, second
			out[6], out[7] = first, second
			continue
		}
		for j, next := range in {
			if next != pair {
				pair = next
				first, second = d.colour(next&0xffff), d.colour(next>>16)
			}
			out[2*j], out[2*j+1] = first, second
		}
	}
	return len(dst) &^ 7
}

// luma fills dst with the brightness of the first pixels of row.
func (d *decoder) luma(dst, row []byte) {
	done := 0
	switch {
	case d.outerWeights != 0:
		done = luma32(dst, row, d.outerWeights)
	case d.table != nil:
		done = luma16(dst, row, d.table)
	}
	for x := done; x < len(dst); x++ {
		dst[x] = d.brightness(d.pixel(row, x))
	}
}

// luma32 converts whole groups of eight 32-bit pixels, and returns the number of pixels
// converted. One multiplication weighs and adds bytes 0 and 2 of two pixels, and another weighs
// their greens; no sum passes 16 bits.
func luma32(dst, row []byte, outerWeights uint64) int {
	pair := func(b []byte) uint64 {
		const green, half = greenWeight << 8, 0x0080000000800000
		w := binary.LittleEndian.Uint64(b)
		return (w&0x00ff00ff00ff00ff*outerWeights + w&0x0000ff000000ff00*green + half) & 0xff000000ff000000
	}
	n := len(dst) &^ 7
	for len(dst) >= 8 && len(row) >= 32 {
		// A pair comes out in bytes 3 and 7; these shifts put four pixels side by side.
		w := pair(row[0:8])>>24 | pair(row[8:16])>>8
		v := pair(row[16:24])>>24 | pair(row[24:32])>>8
		binary.LittleEndian.PutUint32(dst[0:4], uint32(w)|uint32(w>>24))
		binary.LittleEndian.PutUint32(dst[4:8], uint32(v)|uint32(v>>24))
		dst, row = dst[8:], row[32:]
	}
	return n
}

// luma16 converts whole groups of four 16-bit pixels, and returns the number of pixels
// converted.
func luma16(dst, row []byte, table *[1 << 16]uint8) int {
	n := len(dst) &^ 3
	for len(dst) >= 4 && len(row) >= 8 {
		a, b := binary.LittleEndian.Uint32(row[0:4]), binary.LittleEndian.Uint32(row[4:8])
		dst[0] = table[uint16(a)]
		dst[1] = table[a>>16]
		dst[2] = table[uint16(b)]
		dst[3] = table[b>>16]
		dst, row = dst[4:], row[8:]
	}
	return n
}

// consoleColours fills dst with the colour codes of the first pixels of row. It
// stops, and returns false, at a colour that the console does not have.
func (d *decoder) consoleColours(dst, row []byte) bool {
	r := &d.channels[0]
	g := &d.channels[1]
	b := &d.channels[2]
	for x := range dst {
		p := d.pixel(row, x)
		code := r.level[r.index(p)] | g.level[g.index(p)] | b.level[b.index(p)]
		if consoleCodes>>code&1 == 0 {
			return false
		}
		dst[x] = code
	}
	return true
}
