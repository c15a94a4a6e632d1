package chips

import (
	"image"
	"image/color"
)

// Bitmap is a picture for the glass, packed as display memory holds it: rows
// from the top, bit 7 of each byte leftmost, 1 for a dot that is on. Each row
// starts on a byte, and its spare bits are 0.
type Bitmap struct {
	Width  int    `json:"width"`
	Height int    `json:"height"`
	Stride int    `json:"stride"` // bytes a row
	Pix    []byte `json:"pix"`
	// Fine is nil unless the picture has four grays. It is packed like Pix, and
	// a dot's level, from 0 (off) to 3 (fully on), is 2*Pix + Fine.
	Fine []byte `json:"fine,omitempty"`
}

// NewBitmap returns a bitmap with every dot off.
func NewBitmap(width, height int) *Bitmap {
	width, height = max(width, 0), max(height, 0)
	stride := (width + 7) / 8
	return &Bitmap{Width: width, Height: height, Stride: stride, Pix: make([]byte, stride*height)}
}

// NewGrayBitmap returns a bitmap of four grays with every dot off.
func NewGrayBitmap(width, height int) *Bitmap {
	b := NewBitmap(width, height)
	b.Fine = make([]byte, len(b.Pix))
	return b
}

func (b *Bitmap) contains(x, y int) bool { return uint(x) < uint(b.Width) && uint(y) < uint(b.Height) }

// Dot reports whether a dot is on. Those outside the bitmap are off.
func (b *Bitmap) Dot(x, y int) bool {
	return b.contains(x, y) && b.Pix[y*b.Stride+x>>3]&(0x80>>(x&7)) != 0
}

// SetDot switches a dot fully on or off. Those outside the bitmap are ignored.
func (b *Bitmap) SetDot(x, y int, on bool) {
	if on {
		b.SetLevel(x, y, 3)
	} else {
		b.SetLevel(x, y, 0)
	}
}

// Level returns a dot's gray, from 0 (off) to 3 (fully on).
func (b *Bitmap) Level(x, y int) int {
	if !b.contains(x, y) {
		return 0
	}
	i, shift := y*b.Stride+x>>3, 7-x&7
	fine := b.Fine
	if fine == nil {
		fine = b.Pix
	}
	return int(b.Pix[i]>>shift&1<<1 | fine[i]>>shift&1)
}

// SetLevel gives a dot a gray from 0 to 3. Without Fine, 2 and 3 are on.
func (b *Bitmap) SetLevel(x, y, level int) {
	if !b.contains(x, y) {
		return
	}
	i, shift := y*b.Stride+x>>3, 7-x&7
	b.Pix[i] = b.Pix[i]&^(1<<shift) | byte(level>>1&1)<<shift
	if b.Fine != nil {
		b.Fine[i] = b.Fine[i]&^(1<<shift) | byte(level&1)<<shift
	}
}

// ColorModel implements image.Image.
func (b *Bitmap) ColorModel() color.Model { return color.GrayModel }

// Bounds implements image.Image.
func (b *Bitmap) Bounds() image.Rectangle { return image.Rect(0, 0, b.Width, b.Height) }

// At implements image.Image. A dot that is fully on is black.
func (b *Bitmap) At(x, y int) color.Color { return color.Gray{Y: uint8(255 - 85*b.Level(x, y))} }
