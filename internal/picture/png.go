package picture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image/png"
	"io"
)

const (
	pngMagic = "\x89PNG\r\n\x1a\n"
	// pngPixelsPerByte is deflate's best ratio, at one bit a pixel.
	pngPixelsPerByte = 1032 * 8
	maxExifSize      = 64 << 10
)

// pngReader checks the chunks of a PNG, and keeps those that make up the pixels.
type pngReader struct {
	r      *bufio.Reader
	kept   blockBuffer
	buffer []byte

	width, height int
	pixelSize     int // in bytes, once decoded
	keyedSize     int // the same, if a tRNS chunk gives the pixels alpha
	interlaced    bool
	dataSize      int
	orientation   orientation
}

func decodePNG(r *bufio.Reader) (Picture, error) {
	p := &pngReader{r: r, buffer: make([]byte, 16<<10)}
	if _, err := io.CopyN(&p.kept, r, int64(len(pngMagic))); err != nil {
		return Picture{}, err
	}
	for ended := false; !ended; {
		kind, err := p.chunk()
		if err != nil {
			return Picture{}, err
		}
		ended = kind == "IEND"
	}
	if err := checkData(p.width, p.height, p.dataSize, pngPixelsPerByte); err != nil {
		return Picture{}, err
	}
	img, err := png.Decode(&p.kept)
	if errors.As(err, new(png.UnsupportedError)) {
		return Picture{}, err
	}
	if err != nil {
		return Picture{}, damaged("%v", err) // not wrapped: the file is known not to be cut short
	}
	return Picture{image: img, orientation: p.orientation}, nil
}

// chunk reads one chunk, and returns its type.
func (p *pngReader) chunk() (string, error) {
	const (
		headSize, sumSize = 8, 4
		ihdrSize          = 13
		ancillary         = 0x20 // in the type's first letter
	)
	head, err := readBytes(p.r, headSize)
	if err != nil {
		return "", err
	}
	length := int64(binary.BigEndian.Uint32(head))
	kind := string(head[4:])
	switch {
	case length > maxStream:
		return "", damaged("a chunk claims to be %d bytes long", length)
	case p.width == 0 && (kind != "IHDR" || length != ihdrSize):
		return "", damaged("it does not start with an IHDR chunk")
	case kind == "eXIf" && length <= maxExifSize:
		exif, err := readBytes(p.r, int(length)+sumSize)
		p.orientation = exifOrientation(exif)
		return kind, err
	case kind[0]&ancillary != 0 && kind != "tRNS":
		_, err := p.r.Discard(int(length) + sumSize)
		return kind, err
	case p.width == 0:
		var ihdr []byte
		ihdr, err = p.r.Peek(ihdrSize)
		if err == nil {
			err = p.header(ihdr)
		}
	case kind == "tRNS":
		p.pixelSize = p.keyedSize
		err = p.checkSize()
	case kind == "IDAT":
		p.dataSize += int(length)
	}
	if err != nil {
		return "", err
	}
	return kind, p.keep(head, length)
}

// keep reads the data and the checksum of the chunk that starts with head.
func (p *pngReader) keep(head []byte, length int64) error {
	if _, err := p.kept.Write(head); err != nil {
		return err
	}
	sum := crc32.NewIEEE()
	sum.Write(head[4:])
	if _, err := io.CopyBuffer(io.MultiWriter(&p.kept, sum), io.LimitReader(p.r, length), p.buffer); err != nil {
		return err
	}
	stored, err := readBytes(p.r, sum.Size())
	if err != nil {
		return err
	}
	if !bytes.Equal(stored, sum.Sum(nil)) {
		return damaged("the checksum of a %q chunk is wrong", head[4:])
	}
	_, err = p.kept.Write(stored)
	return err
}

func (p *pngReader) header(ihdr []byte) error {
	const gray, paletted = 0, 3 // colour types
	width := binary.BigEndian.Uint32(ihdr)
	height := binary.BigEndian.Uint32(ihdr[4:])
	if max(width, height) >= 1<<31 {
		return damaged("it claims to be %dx%d", width, height)
	}
	p.width, p.height = int(width), int(height)
	p.interlaced = ihdr[12] != 0
	sampleSize := 1
	if ihdr[8] == 16 {
		sampleSize = 2
	}
	switch ihdr[9] {
	case paletted:
		p.pixelSize, p.keyedSize = 1, 1
	case gray:
		p.pixelSize, p.keyedSize = sampleSize, 4*sampleSize
	default:
		p.pixelSize, p.keyedSize = 4*sampleSize, 4*sampleSize
	}
	return p.checkSize()
}

func (p *pngReader) checkSize() error {
	memory := int64(p.pixelSize) * area(p.width, p.height)
	if p.interlaced { // each pass is a picture of its own first
		memory *= 2
	}
	return checkSize(p.width, p.height, memory)
}
