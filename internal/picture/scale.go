package picture

import (
	"image"
	"image/color"
	"image/draw"
)

// scale calls put for each pixel of the upright picture at the given size. Each is
// the average of the area that it covers, so thin lines fade and do not vanish, and
// edges stay sharp when enlarged. Only a row is held at a time.
func (p Picture) scale(size image.Point, put func(image.Point, color.RGBA)) {
	bounds := p.image.Bounds()
	from := bounds.Size()
	to := p.orientation.transpose(size)
	row := image.NewRGBA(image.Rect(0, 0, from.X, 1))
	readRow := func(y int) []byte {
		draw.Draw(row, row.Rect, p.image, bounds.Min.Add(image.Pt(0, y)), draw.Src)
		return row.Pix
	}
	if from != to {
		readRow = newAverager(from, to, readRow).row
	}
	for y := range to.Y {
		pix := readRow(y)
		for x := range to.X {
			c := pix[4*x:][:4]
			put(p.orientation.upright(image.Pt(x, y), size), color.RGBA{c[0], c[1], c[2], c[3]})
		}
	}
}

// span is the source pixels that one scaled pixel covers, across or down.
type span struct {
	first   int
	weights []uint32 // they add up to the length of the source
}

// spans returns the span of each pixel when a length of from pixels is scaled to a length of
// to. Weights are in a unit in which a source pixel has the length to, and a scaled pixel the
// length from.
func spans(from, to int) []span {
	all := make([]span, to)
	for i := range all {
		start, end := i*from, (i+1)*from
		s := span{first: start / to}
		for at := s.first * to; at < end; at += to {
			s.weights = append(s.weights, uint32(min(at+to, end)-max(at, start)))
		}
		all[i] = s
	}
	return all
}

// averager scales rows of RGBA. Their colours are multiplied by alpha, so those of
// transparent pixels do not bleed into an edge.
type averager struct {
	source       func(y int) []byte
	across, down []span
	area         uint64   // the sum of a pixel's weights
	rowSums      []uint32 // one source row, summed across
	rowSumsY     int
	sums         []uint64
	pix          []byte
}

func newAverager(from, to image.Point, source func(y int) []byte) *averager {
	return &averager{
		source: source, across: spans(from.X, to.X), down: spans(from.Y, to.Y), area: uint64(area(from.X, from.Y)),
		rowSums: make([]uint32, 4*to.X), rowSumsY: -1, sums: make([]uint64, 4*to.X), pix: make([]byte, 4*to.X),
	}
}

func (a *averager) row(y int) []byte {
	clear(a.sums)
	for i, weight := range a.down[y].weights {
		a.sumAcross(a.down[y].first + i)
		for k, sum := range a.rowSums {
			a.sums[k] += uint64(weight) * uint64(sum)
		}
	}
	for k, sum := range a.sums {
		a.pix[k] = byte((sum + a.area/2) / a.area)
	}
	return a.pix
}

func (a *averager) sumAcross(y int) {
	if y == a.rowSumsY {
		return
	}
	a.rowSumsY = y
	row := a.source(y)
	for x, s := range a.across {
		var red, green, blue, alpha uint32
		for i, weight := range s.weights {
			c := row[4*(s.first+i):][:4]
			red += weight * uint32(c[0])
			green += weight * uint32(c[1])
			blue += weight * uint32(c[2])
			alpha += weight * uint32(c[3])
		}
		copy(a.rowSums[4*x:], []uint32{red, green, blue, alpha})
	}
}
