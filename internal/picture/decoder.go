package picture

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"raiofb/internal/textfile"
)

// errNoMore means that the file ends between pictures. Within a picture, io.EOF means that the
// file is cut short.
var errNoMore = errors.New("it holds no picture")

var errCutShort = errors.New("the file is cut short")

// Decoder reads the pictures of a file, plain or gzip, one after another. It
// knows a format by its first bytes.
type Decoder struct {
	r     *bufio.Reader
	count int // of the pictures read
	// savedAsUnicode says that a text editor has saved the file as Unicode text, which damages
	// every format but plain netpbm.
	savedAsUnicode bool
	// magic is the signature that each further picture of a stream of PNGs or JPEGs starts
	// with. Other data after a picture is ignored, since phones append videos and their own
	// data.
	magic     string
	ended     bool
	animation *animation // nil unless the file is a GIF
}

// NewDecoder starts to read r.
func NewDecoder(r io.Reader) (*Decoder, error) {
	r, err := textfile.Unpack(r, maxStream)
	if err != nil {
		return nil, err
	}
	d := &Decoder{r: bufio.NewReader(r)}
	head, err := d.r.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	d.savedAsUnicode = !textfile.NeedsNoDecoding(head)
	if d.savedAsUnicode {
		d.r = bufio.NewReader(textfile.UTF8(d.r))
	}
	return d, nil
}

// Next returns the next picture, or io.EOF after the last. The picture is valid
// until the next call.
func (d *Decoder) Next() (Picture, error) {
	p, err := d.next()
	switch {
	case d.animation != nil && d.animation.pixels > maxAnimation:
		return Picture{}, fmt.Errorf("its %d frames have %d megapixels in all, and the limit is %d; scale it down first",
			len(d.animation.frames), d.animation.pixels/1_000_000, maxAnimation/1_000_000)
	case errors.Is(err, errNoMore):
		return Picture{}, io.EOF
	case cutShort(err) && d.magic == gifMagic: // a GIF is checked whole, before its first frame
		return Picture{}, errCutShort
	case cutShort(err):
		return Picture{}, fmt.Errorf("frame %d is cut short", d.count+1)
	case err != nil && d.magic == gifMagic && d.animation == nil:
		return Picture{}, err
	case err != nil:
		return Picture{}, fmt.Errorf("frame %d: %w", d.count+1, err)
	}
	d.count++
	return p, nil
}

// First returns the first picture of r, and reads no further than it must.
func First(r io.Reader) (Picture, error) {
	d, err := NewDecoder(struct{ io.Reader }{r}) // hides Seek, with which the whole file would be measured
	if err != nil {
		return Picture{}, err
	}
	p, err := d.next()
	if cutShort(err) {
		return Picture{}, errCutShort
	}
	return p, err
}

func cutShort(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

func (d *Decoder) next() (Picture, error) {
	if d.animation != nil {
		return d.animation.next()
	}
	head, err := d.r.Peek(len(pngMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return Picture{}, err
	}
	// A file that ends within a magic number is of that format, and cut short.
	startsWith := func(magic string) bool {
		n := min(len(head), len(magic))
		return n > 0 && string(head[:n]) == magic[:n]
	}
	switch {
	case d.ended || d.magic != "" && !startsWith(d.magic):
		return Picture{}, errNoMore
	case startsWith(pngMagic):
		d.magic = pngMagic
		return decodePNG(d.r)
	case startsWith(jpegMagic):
		d.magic = jpegMagic
		j := &jpegReader{r: d.r}
		p, err := j.decode()
		d.ended = j.hasAttachments
		return p, err
	case startsWith(gifMagic):
		d.magic = gifMagic
		d.animation, err = readGIF(d.r)
		if err != nil {
			return Picture{}, err
		}
		return d.animation.next()
	}
	if name := otherFormat(string(head)); name != "" && d.count == 0 {
		return Picture{}, fmt.Errorf("it looks like %s; convert it to PNG, JPEG, GIF or netpbm first", name)
	}
	return d.nextNetpbm()
}

// otherFormat names an unsupported format that people are likely to try, from the first 8 bytes
// of a file. It returns "" if it recognises none.
func otherFormat(head string) string {
	if strings.HasSuffix(head, "ftyp") {
		return "HEIC, AVIF or a film"
	}
	for magic, name := range map[string]string{
		"RIFF": "WebP", "BM": "BMP", "II*\x00": "TIFF", "MM\x00*": "TIFF", "%PDF": "PDF", "<": "SVG or a web page",
		"\x89PNG": "a PNG that was spoilt by being copied as text",
	} {
		if strings.HasPrefix(head, magic) {
			return name
		}
	}
	return ""
}

func (d *Decoder) nextNetpbm() (Picture, error) {
	first, err := (&netpbmReader{r: d.r}).skipSpace()
	if errors.Is(err, io.EOF) {
		return Picture{}, errNoMore
	}
	if err != nil {
		return Picture{}, err
	}
	kind, err := d.r.ReadByte()
	if err != nil {
		return Picture{}, err
	}
	magic := []byte{first, kind}
	known := (first == 'P' || first == 'p') && kind >= '1' && kind <= '7'
	switch {
	case !known && d.count > 0:
		return Picture{}, fmt.Errorf("it starts with %q, as no picture does; the frame before may be longer than its header says", magic)
	case !known:
		return Picture{}, fmt.Errorf("it starts with %q, so it is not PNG, JPEG, GIF or netpbm", magic)
	case d.savedAsUnicode && !plainNetpbm(kind):
		return Picture{}, fmt.Errorf("it is binary (P%c), but the file was saved as Unicode text, which spoils it; only P1 to P3 can be edited as text", kind)
	}
	return decodeNetpbm(d.r, kind)
}
