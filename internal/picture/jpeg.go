package picture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"io"
)

const (
	jpegMagic = "\xff\xd8\xff"
	// jpegPixelsPerByte is one bit for each 8x8 block.
	jpegPixelsPerByte = 64 * 8
)

// Markers, ITU-T T.81 table B.1.
const (
	markerSOF0  = 0xc0 // baseline
	markerSOF2  = 0xc2 // progressive
	markerDHT   = 0xc4
	markerSOF15 = 0xcf
	markerRST0  = 0xd0
	markerSOI   = 0xd8
	markerEOI   = 0xd9
	markerSOS   = 0xda
	markerAPP0  = 0xe0
	markerAPP1  = 0xe1
	markerAPP2  = 0xe2
	markerAPP14 = 0xee
)

// jpegReader checks the segments of a JPEG, and keeps all bytes after the first marker.
type jpegReader struct {
	r    *bufio.Reader
	kept blockBuffer

	width, height   int
	components      int
	planes          int64 // bytes in the components, as they are sampled
	progressive     bool
	rgb, jfif       bool // rgb: the components may be R, G and B; jfif: they are not
	hasTables       bool
	hasAttachments  bool // the pictures that follow are its previews or gain maps
	scans, dataSize int
	orientation     orientation
}

func (j *jpegReader) decode() (Picture, error) {
	start, err := readBytes(j.r, 2)
	if err != nil {
		return Picture{}, err
	}
	if err := j.segments(); err != nil {
		return Picture{}, err
	}
	if j.scans == 0 {
		return Picture{}, damaged("it holds no pixels")
	}
	if err := checkData(j.width, j.height, j.dataSize, jpegPixelsPerByte); err != nil {
		return Picture{}, err
	}
	if !j.hasTables {
		start = append(start, standardHuffmanTables()...)
	}
	img, err := jpeg.Decode(io.MultiReader(bytes.NewReader(start), &j.kept))
	if errors.As(err, new(jpeg.UnsupportedError)) {
		return Picture{}, fmt.Errorf("%w; save it again, or as PNG", err)
	}
	if err != nil {
		return Picture{}, damaged("%v", err) // not wrapped: the file is known not to be cut short
	}
	return Picture{image: img, orientation: j.orientation}, nil
}

// segments reads up to the end of the picture.
func (j *jpegReader) segments() error {
	kept := io.TeeReader(j.r, &j.kept)
	buffer := make([]byte, 1<<16)
	for {
		marker, err := j.nextMarker()
		if err != nil || marker == markerEOI {
			return err
		}
		if _, err := io.ReadFull(kept, buffer[:2]); err != nil {
			return err
		}
		length := int(binary.BigEndian.Uint16(buffer)) - 2
		if length < 0 || marker < markerSOF0 || marker == markerSOI {
			return damaged("no segment starts at byte %d, where one should", j.kept.size-2)
		}
		if _, err := io.ReadFull(kept, buffer[:length]); err != nil {
			return err
		}
		if err := j.segment(marker, buffer[:length]); err != nil {
			return err
		}
	}
}

// nextMarker passes over coded data, with the restart markers in it.
func (j *jpegReader) nextMarker() (byte, error) {
	afterFF := false
	for {
		if _, err := j.r.Peek(1); err != nil {
			return 0, err
		}
		data, _ := j.r.Peek(j.r.Buffered()) // what is buffered cannot fail
		var marker byte
		for i, c := range data {
			if afterFF && c != 0 && c != 0xff && c&^7 != markerRST0 {
				marker = c
				data = data[:i+1]
				break
			}
			afterFF = c == 0xff
		}
		j.dataSize += len(data)
		if _, err := j.kept.Write(data); err != nil {
			return 0, err
		}
		if _, err := j.r.Discard(len(data)); err != nil || marker != 0 {
			return marker, err
		}
	}
}

func (j *jpegReader) segment(marker byte, data []byte) error {
	const (
		exifName       = "Exif\x00\x00"
		adobeTransform = 11 // the byte that is 0 for RGB
	)
	named := func(name string) bool { return bytes.HasPrefix(data, []byte(name)) }
	switch {
	case marker == markerDHT:
		j.hasTables = true
	case marker <= markerSOF2:
		j.progressive = marker == markerSOF2
		return j.frame(data)
	case marker <= markerSOF15:
		return errors.New("it is a lossless, hierarchical or arithmetic-coded JPEG; save it as an ordinary one, or as PNG")
	case marker == markerSOS:
		j.scans++
		if j.scans > maxScans {
			return fmt.Errorf("it has more than the limit of %d scans", maxScans)
		}
		if j.components == 0 {
			return damaged("its pixels come before its size")
		}
	case marker == markerAPP0:
		j.jfif = named("JFIF\x00")
	case marker == markerAPP1 && named(exifName) && j.orientation == 0:
		j.orientation = exifOrientation(data[len(exifName):])
	case marker == markerAPP2 && named("MPF\x00"):
		j.hasAttachments = true
	case marker == markerAPP14 && named("Adobe") && len(data) > adobeTransform:
		j.rgb = j.rgb || data[adobeTransform] == 0
	}
	if j.components == 0 {
		return nil
	}
	return j.checkSize() // segments after the frame's header can still raise the memory needed
}

// frame reads the frame's header, T.81 B.2.2.
func (j *jpegReader) frame(data []byte) error {
	const fixed, each = 6, 3 // bytes
	switch {
	case j.components != 0:
		return damaged("it gives its size twice")
	case len(data) <= fixed || len(data) != fixed+each*int(data[5]):
		return damaged("the segment with its size has a wrong length")
	case data[0] != 8:
		return fmt.Errorf("it is a JPEG of %d bits; save it with 8, or as PNG", data[0])
	}
	j.height = int(binary.BigEndian.Uint16(data[1:]))
	j.width = int(binary.BigEndian.Uint16(data[3:]))
	j.components = int(data[5])
	j.rgb = j.rgb || data[fixed] == 'R'
	var all, most int64 = 0, 1 // blocks in a coded unit, of all components and of one
	for c := data[fixed:]; len(c) > 0; c = c[each:] {
		blocks := int64(c[1]>>4) * int64(c[1]&0xf)
		all += blocks
		most = max(most, blocks)
	}
	j.planes = area(j.width, j.height) * all / most
	return j.checkSize()
}

// checkSize checks the size, counting the memory that image/jpeg allocates.
func (j *jpegReader) checkSize() error {
	memory := j.planes
	if j.progressive { // an int32 for each coefficient
		memory += 4 * j.planes
	}
	if j.components == 4 || j.components == 3 && j.rgb && !j.jfif { // the planes are interleaved in a copy
		memory += 4 * area(j.width, j.height)
	}
	return checkSize(j.width, j.height, memory)
}

// standardHuffmanTables returns the segment with the tables of T.81 K.3, which
// webcams leave out of their frames and image/jpeg writes into every file.
func standardHuffmanTables() []byte {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil) // a buffer cannot fail
	segment := file.Bytes()[bytes.Index(file.Bytes(), []byte{0xff, markerDHT}):]
	return segment[:2+binary.BigEndian.Uint16(segment[2:])]
}
