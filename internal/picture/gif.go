package picture

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"image"
	"io"
)

const (
	gifMagic = "GIF8"
	// gifPixelsPerByte is more than the longest string of LZW for each 12-bit code.
	gifPixelsPerByte = 4096
)

// Blocks and their flags, by section of the GIF89a specification.
const (
	gifImage          = 0x2c // §20
	gifExtension      = 0x21 // §23
	gifGraphicControl = 0xf9 // §23
	gifTrailer        = 0x3b // §27

	gifHasPalette  = 0x80 // §18, §20
	gifInterlaced  = 0x40 // §20
	gifTransparent = 0x01 // §23
)

// gifReader checks the blocks of a GIF, and gathers its frames still compressed.
// image/gif can give only the first frame, or all of them decoded at once.
type gifReader struct {
	r       *bufio.Reader
	palette []byte
	control [4]byte // of the next frame, §23
	block   [255]byte
	animation
}

func readGIF(r *bufio.Reader) (*animation, error) {
	g := &gifReader{r: r}
	err := g.screen()
	for err == nil {
		var kind byte
		kind, err = r.ReadByte()
		if err != nil {
			break
		}
		switch kind {
		case gifImage:
			err = g.frame()
		case gifExtension:
			err = g.extension()
		case gifTrailer:
			if len(g.frames) == 0 {
				return nil, damaged("it holds no pixels")
			}
			return &g.animation, nil
		case 0: // some encoders end a block twice
		default:
			err = damaged("no block starts with %02Xh", kind)
		}
	}
	return nil, err
}

func gifPoint(data []byte) image.Point {
	return image.Pt(int(binary.LittleEndian.Uint16(data)), int(binary.LittleEndian.Uint16(data[2:])))
}

// checkGIFSize counts the memory of the canvas, and of the copy that disposeToPrevious needs.
func checkGIFSize(size image.Point) error { return checkSize(size.X, size.Y, 2*4*area(size.X, size.Y)) }

// screen reads the header and the logical screen, §17 to §19.
func (g *gifReader) screen() error {
	head, err := readBytes(g.r, 13)
	if err != nil {
		return err
	}
	g.size = gifPoint(head[6:])
	if g.size != (image.Point{}) {
		if err := checkGIFSize(g.size); err != nil {
			return err
		}
	}
	g.palette, err = g.readPalette(head[10])
	return err
}

// readPalette returns the palette that flags announce, or else the file's.
func (g *gifReader) readPalette(flags byte) ([]byte, error) {
	if flags&gifHasPalette == 0 {
		return g.palette, nil
	}
	return readBytes(g.r, 3*(2<<(flags&7)))
}

func (g *gifReader) extension() error {
	label, err := g.r.ReadByte()
	if err != nil {
		return err
	}
	return g.subBlocks(func(data []byte) error {
		if label == gifGraphicControl {
			copy(g.control[:], data)
		}
		return nil
	})
}

// subBlocks reads a block's data, §15.
func (g *gifReader) subBlocks(each func([]byte) error) error {
	for {
		n, err := g.r.ReadByte()
		if err != nil || n == 0 {
			return err
		}
		if _, err := io.ReadFull(g.r, g.block[:n]); err != nil {
			return err
		}
		if err := each(g.block[:n]); err != nil {
			return err
		}
	}
}

// frame reads an image, §20 to §22.
func (g *gifReader) frame() error {
	if len(g.frames) == maxFrames {
		return fmt.Errorf("it has more than the limit of %d frames", maxFrames)
	}
	head, err := readBytes(g.r, 9)
	if err != nil {
		return err
	}
	size := gifPoint(head[4:])
	f := gifFrame{
		bounds: image.Rectangle{Max: size}.Add(gifPoint(head)), interlaced: head[8]&gifInterlaced != 0,
		disposal: g.control[0] >> 2 & 7, transparent: -1,
	}
	if g.control[0]&gifTransparent != 0 {
		f.transparent = int(g.control[3])
	}
	clear(g.control[:])
	if len(g.frames) == 0 { // as in browsers, a screen that is too small grows
		g.size = image.Pt(max(g.size.X, f.bounds.Max.X), max(g.size.Y, f.bounds.Max.Y))
	}
	for _, size := range []image.Point{size, g.size} {
		if err := checkGIFSize(size); err != nil {
			return err
		}
	}
	f.palette, err = g.readPalette(head[8])
	if err != nil {
		return err
	}
	if f.palette == nil {
		return damaged("it has no palette")
	}
	f.codeSize, err = g.r.ReadByte()
	if err != nil {
		return err
	}
	err = g.subBlocks(func(data []byte) error {
		f.dataSize += len(data)
		_, err := g.data.Write(data)
		return err
	})
	if err != nil {
		return err
	}
	g.frames = append(g.frames, f)
	g.pixels += max(area(size.X, size.Y), area(g.size.X, g.size.Y))
	return checkData(size.X, size.Y, f.dataSize, gifPixelsPerByte)
}
