package picture

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"strings"
)

const largestMaxval = 65535

// netpbmReader reads one picture of the formats P1 to P7.
type netpbmReader struct {
	r    *bufio.Reader
	crlf bool // the header's first line ends in CRLF
	last byte // of the header so far

	kind                         byte // '1' to '7'
	width, height, depth, maxval int
}

// plainNetpbm reports whether a kind holds its samples as text.
func plainNetpbm(kind byte) bool { return kind <= '3' }

// decodeNetpbm reads what follows the two bytes of the magic number.
func decodeNetpbm(r *bufio.Reader, kind byte) (Picture, error) {
	n := &netpbmReader{r: r, kind: kind, depth: 1, maxval: 1}
	if err := n.header(); err != nil {
		return Picture{}, err
	}
	pixelSize := 4
	if n.depth == 1 {
		pixelSize = 1
	}
	// Rows are allocated as they arrive, so that a false header costs no memory. Joining them
	// afterwards doubles the memory.
	if err := checkSize(n.width, n.height, 2*int64(pixelSize)*area(n.width, n.height)); err != nil {
		return Picture{}, err
	}
	rows, err := n.rows()
	if err != nil {
		return Picture{}, err
	}
	pix := bytes.Join(rows, nil)
	bounds := image.Rect(0, 0, n.width, n.height)
	if n.depth == 1 {
		return Picture{image: &image.Gray{Pix: pix, Stride: n.width, Rect: bounds}, isPBM: n.isPBM()}, nil
	}
	return Picture{image: &image.NRGBA{Pix: pix, Stride: 4 * n.width, Rect: bounds}}, nil
}

func (n *netpbmReader) isPBM() bool { return n.kind == '1' || n.kind == '4' }

func (n *netpbmReader) header() (err error) {
	if n.kind == '7' {
		return n.pamHeader()
	}
	n.crlf, err = n.nextIs("\r\n")
	if err != nil {
		return err
	}
	n.width, err = n.field("width", maxSide)
	if err != nil {
		return err
	}
	n.height, err = n.field("height", maxSide)
	if err != nil {
		return err
	}
	if !n.isPBM() {
		n.maxval, err = n.field("maxval", largestMaxval)
		if err != nil {
			return err
		}
	}
	if n.kind == '3' || n.kind == '6' {
		n.depth = 3
	}
	return n.finishHeader()
}

// finishHeader consumes the last LF of a header whose lines end in CRLF. The format has one
// byte between the header and the pixels, so after any other header an LF is pixel data.
func (n *netpbmReader) finishHeader() error {
	if !n.crlf || n.last != '\r' {
		return nil
	}
	lf, err := n.nextIs("\n")
	if lf {
		_, err = n.r.Discard(1)
	}
	return err
}

// pamHeader reads the named fields of P7.
func (n *netpbmReader) pamHeader() error {
	n.depth = 0
	n.maxval = 0
	for {
		name, err := n.word()
		if err != nil {
			return err
		}
		switch name {
		case "WIDTH":
			n.width, err = n.field("width", maxSide)
		case "HEIGHT":
			n.height, err = n.field("height", maxSide)
		case "DEPTH":
			n.depth, err = n.field("depth", 4)
		case "MAXVAL":
			n.maxval, err = n.field("maxval", largestMaxval)
		case "TUPLTYPE":
			err = n.tupleType()
		case "ENDHDR":
			if min(n.width, n.height, n.depth, n.maxval) == 0 {
				return errors.New("its header lacks one of WIDTH, HEIGHT, DEPTH and MAXVAL")
			}
			n.crlf = true // this line always ends in LF
			return n.finishHeader()
		default:
			err = fmt.Errorf("its header holds %q, which is not a field of PAM", name)
		}
		if err != nil {
			return err
		}
	}
}

// tupleType refuses samples that do not mean what their depth suggests.
func (n *netpbmReader) tupleType() error {
	name, err := n.word()
	if err != nil {
		return err
	}
	switch strings.TrimSuffix(name, "_ALPHA") {
	case "BLACKANDWHITE", "GRAYSCALE", "RGB":
		return nil
	}
	return fmt.Errorf("its tuple type is %q; BLACKANDWHITE, GRAYSCALE and RGB work, also with _ALPHA", name)
}

// rows returns the pixels, as gray if the depth is 1 and else as RGBA.
func (n *netpbmReader) rows() ([][]byte, error) {
	var rows [][]byte
	raw := make([]byte, 2*n.width*n.depth)
	for y := range n.height {
		samples := make([]byte, n.width*n.depth)
		var err error
		switch {
		case n.kind == '1':
			err = n.plainBits(samples, y)
		case n.kind == '4':
			err = n.rawBits(samples, raw)
		case plainNetpbm(n.kind):
			err = n.plainSamples(samples, y)
		default:
			err = n.rawSamples(samples, raw, y)
		}
		if err != nil {
			return nil, err
		}
		rows = append(rows, toRGBA(samples, n.depth))
	}
	return rows, nil
}

func (n *netpbmReader) plainBits(row []byte, y int) error {
	for x := range row {
		c, err := n.skipSpace()
		if err != nil {
			return err
		}
		if c != '0' && c != '1' {
			return fmt.Errorf("row %d holds %q; P1 dots are 0 or 1", y+1, c)
		}
		row[x] = 0xff * ('1' - c)
	}
	return nil
}

func (n *netpbmReader) rawBits(row, raw []byte) error {
	_, err := io.ReadFull(n.r, raw[:(len(row)+7)/8])
	for x := range row {
		row[x] = 0xff * (^raw[x>>3] >> (7 - x&7) & 1)
	}
	return err
}

func (n *netpbmReader) plainSamples(row []byte, y int) error {
	for i := range row {
		sample, err := n.number(n.maxval)
		if errors.Is(err, errNotInRange) {
			return n.badSample(y)
		}
		if err != nil {
			return err
		}
		row[i] = n.eightBits(sample)
	}
	return nil
}

func (n *netpbmReader) rawSamples(row, raw []byte, y int) error {
	size := 1
	if n.maxval > 0xff {
		size = 2
	}
	if _, err := io.ReadFull(n.r, raw[:size*len(row)]); err != nil {
		return err
	}
	for i := range row {
		sample := int(raw[size*i])
		if size == 2 {
			sample = sample<<8 | int(raw[2*i+1])
		}
		if sample > n.maxval {
			return n.badSample(y)
		}
		row[i] = n.eightBits(sample)
	}
	return nil
}

func (n *netpbmReader) badSample(y int) error {
	return fmt.Errorf("row %d holds a sample that is not a number from 0 to its maxval, %d", y+1, n.maxval)
}

func (n *netpbmReader) eightBits(sample int) byte {
	if n.maxval == 0xff { // ARMv6 has no instruction that divides
		return byte(sample)
	}
	return byte((sample*0xff + n.maxval/2) / n.maxval)
}

// toRGBA turns gray with alpha, or RGB, into RGBA.
func toRGBA(samples []byte, depth int) []byte {
	if depth == 1 || depth == 4 {
		return samples
	}
	row := make([]byte, 0, len(samples)/depth*4)
	for s := samples; len(s) > 0; s = s[depth:] {
		if depth == 2 {
			row = append(row, s[0], s[0], s[0], s[1])
		} else {
			row = append(row, s[0], s[1], s[2], 0xff)
		}
	}
	return row
}
