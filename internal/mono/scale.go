package mono

// scaler gives each pixel of the view the mean of the source pixels that it covers.
type scaler struct {
	line   []byte   // one row of the frame
	sums   []uint32 // its columns, added up over some rows
	pixels []uint32 // pixels and totals are line and sums in colour
	totals [][3]uint32
	spans  [][2]int // for each pixel of a scaled row, the columns that it covers
}

func newScaler(from, to int) *scaler {
	s := &scaler{
		line:   make([]byte, from),
		sums:   make([]uint32, from),
		pixels: make([]uint32, from),
		totals: make([][3]uint32, from),
		spans:  make([][2]int, to),
	}
	for x := range s.spans {
		s.spans[x][0], s.spans[x][1] = span(x, to, from)
	}
	return s
}

// luma fills dst with one scaled row of brightness, from the given number of rows of pix, which
// are stride bytes apart.
func (s *scaler) luma(dst []byte, d *decoder, pix []byte, stride, rows int) {
	sums := s.sums[:len(s.line)]
	clear(sums)
	for y := range rows {
		d.luma(s.line, pix[y*stride:])
		for x, l := range s.line {
			sums[x] += uint32(l)
		}
	}
	for x, columns := range s.spans {
		var sum uint32
		for _, v := range sums[columns[0]:columns[1]] {
			sum += v
		}
		n := uint32((columns[1] - columns[0]) * rows)
		dst[x] = uint8((sum + n/2) / n)
	}
}

// colours is like luma, but keeps red, green and blue apart.
func (s *scaler) colours(dst []uint32, d *decoder, pix []byte, stride, rows int) {
	totals := s.totals[:len(s.pixels)]
	clear(totals)
	for y := range rows {
		d.colours(s.pixels, pix[y*stride:])
		for x, pixel := range s.pixels {
			totals[x][0] += pixel >> 16
			totals[x][1] += pixel >> 8 & 0xff
			totals[x][2] += pixel & 0xff
		}
	}
	for x, columns := range s.spans {
		n := uint32((columns[1] - columns[0]) * rows)
		red := n / 2
		green := n / 2
		blue := n / 2
		for _, total := range totals[columns[0]:columns[1]] {
			red += total[0]
			green += total[1]
			blue += total[2]
		}
		dst[x] = red/n<<16 | green/n<<8 | blue/n
	}
}
