package mono

import (
	"bytes"
	"runtime"
	"unsafe"

	"raiofb/fbdev"
	"raiofb/internal/legible"
)

// comparesWithVectors says whether bytes.Equal is quicker than legible.Identical.
const comparesWithVectors = runtime.GOARCH != "arm"

// colourReader finds what has changed in a source's frames, and reads it as colours.
// It holds pixels in words, because ARMv6 reads anything else a byte at a time.
type colourReader struct {
	source
	line     []uint32 // one row: scaled, or as the source has it
	previous []uint32 // all such rows as last read; nil if line is already in XRGB8888
}

func newColourReader(s source) *colourReader {
	size := s.layout.to.Size()
	r := &colourReader{source: s, line: make([]uint32, size.X)}
	if s.scaler == nil && s.decoder.format != fbdev.XRGB8888() {
		r.line = r.line[:(size.X*s.decoder.size+3)/4]
		r.previous = make([]uint32, len(r.line)*size.Y)
	}
	return r
}

// rowsOf returns the rows of the view that the changed rows of f can affect.
func (r *colourReader) rowsOf(f fbdev.Frame) (top, bottom int) {
	from, to := r.layout.from, r.layout.to
	first, end := max(f.Top, from.Min.Y)-from.Min.Y, min(f.Bottom, from.Max.Y)-from.Min.Y
	if first >= end {
		return 0, 0
	}
	return to.Min.Y + first*to.Dy()/from.Dy(), to.Min.Y + (end*to.Dy()+from.Dy()-1)/from.Dy()
}

// read brings row y of the view up to date, and returns the columns that may have
// changed. The row has to start out black, and stays so where the source does not cover it.
func (r *colourReader) read(row []uint32, f *fbdev.Frame, y int) (left, right int) {
	from := &r.layout.from
	to := &r.layout.to
	size := r.decoder.size
	row = row[to.Min.X:to.Max.X]
	pix := f.Pix[from.Min.X*size:]
	last := row
	if r.previous != nil {
		last = r.previous[(y-to.Min.Y)*len(r.line):]
	}
	line := r.line
	if r.scaler != nil {
		top, bottom := r.layout.rows(y)
		r.scaler.colours(r.line, r.decoder, pix[top*f.Stride:], f.Stride, bottom-top)
	} else {
		pix = pix[(y-to.Min.Y+from.Min.Y)*f.Stride:][:len(row)*size]
		if comparesWithVectors && bytes.Equal(pix, bytesOf(last)[:len(pix)]) {
			return 0, 0
		}
		if r.previous == nil {
			line = wordsOf(pix)
		} else {
			copy(bytesOf(line), pix)
		}
	}
	left, right = copyChanges(last, line)
	if r.previous != nil {
		left, right = r.decode(row, left, right)
	}
	return to.Min.X + left, to.Min.X + right
}

// decode reads some words of line into row, and returns which pixels they hold.
func (r *colourReader) decode(row []uint32, start, end int) (left, right int) {
	size := r.decoder.size
	left, right = 4*start/size, min((4*end+size-1)/size, len(row))
	done := left
	if size == 2 {
		done += r.decoder.colours16(row[left:right], r.line[start:end])
	}
	r.decoder.colours(row[done:right], bytesOf(r.line)[done*size:])
	return left, right
}

// bytesOf returns the memory of some words. Every machine that raiofb is built for has the low byte first.
func bytesOf(words []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words))
}

// wordsOf is the reverse of bytesOf. Every machine that raiofb is built for can load a word
// from any address.
func wordsOf(b []byte) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/4)
}

// copyChanges copies src to dst from the first word that differs to the last, and returns where they are.
func copyChanges(dst, src []uint32) (start, end int) {
	dst = dst[:len(src)]
	end = len(src)
	for end-start >= 32 && legible.Identical((*[32]uint32)(dst[start:]), (*[32]uint32)(src[start:])) {
		start += 32
	}
	for end-start >= 32 && legible.Identical((*[32]uint32)(dst[end-32:]), (*[32]uint32)(src[end-32:])) {
		end -= 32
	}
	for start < end && dst[start] == src[start] {
		start++
	}
	for start < end && dst[end-1] == src[end-1] {
		end--
	}
	if start == end {
		return 0, 0
	}
	copy(dst[start:end], src[start:end])
	return start, end
}
