package picture

import (
	"bytes"
	"encoding/binary"
	"image"
)

// orientation is the Exif tag that says how stored pixels are turned, from 1 to 8.
// Any other value leaves them as they are.
type orientation int

// exifOrientation finds the tag in the first directory of Exif data, which is laid
// out as a TIFF file. Damaged data has none: the picture is still worth showing.
func exifOrientation(tiff []byte) orientation {
	const (
		headerSize, entrySize = 8, 12
		orientationTag        = 0x0112
		typeLong              = 4
	)
	if len(tiff) < headerSize {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if bytes.HasPrefix(tiff, []byte("II")) {
		order = binary.LittleEndian
	}
	start := order.Uint32(tiff[4:])
	if start > uint32(len(tiff)-2) {
		return 0
	}
	entries := tiff[start+2:]
	for range min(int(order.Uint16(tiff[start:])), len(entries)/entrySize) {
		switch {
		case order.Uint16(entries) != orientationTag:
			entries = entries[entrySize:]
		case order.Uint16(entries[2:]) == typeLong: // not what the standard asks, but some cameras write it
			return orientation(order.Uint32(entries[8:]))
		default:
			return orientation(order.Uint16(entries[8:]))
		}
	}
	return 0
}

// transpose exchanges X and Y if the stored rows are the picture's columns.
func (o orientation) transpose(p image.Point) image.Point {
	if o >= 5 && o <= 8 {
		return image.Pt(p.Y, p.X)
	}
	return p
}

// upright returns where a stored pixel belongs in the upright picture, which has the given size.
func (o orientation) upright(stored, size image.Point) image.Point {
	p := o.transpose(stored)
	if o == 2 || o == 3 || o == 6 || o == 7 {
		p.X = size.X - 1 - p.X
	}
	if o == 3 || o == 4 || o == 7 || o == 8 {
		p.Y = size.Y - 1 - p.Y
	}
	return p
}
