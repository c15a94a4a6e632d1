package workloads

import "raiofb/chips"

// SplitLimit is the limit on the ratio of the RA8835A's cycles with a split screen to those of
// a plain row-run diff, as a geometric mean over the 320x240 programs.
const SplitLimit = 0.30

// Framed covers the top header rows and the bottom status rows of each frame with inverse text
// that does not change.
func (g *Generator) Framed(frames Frames, header, status int) Frames {
	bars := g.document(g.width, g.height)
	for i := range bars.Pix {
		bars.Pix[i] ^= 0xff
	}
	bars = window(bars, 0, 0, g.width, g.height) // clears the dots past the edge
	var out Frames
	for _, b := range frames {
		framed := clone(bars)
		from, to := header*b.Stride, (g.height-status)*b.Stride
		copy(framed.Pix[from:to], b.Pix[from:to])
		out = append(out, framed)
	}
	return out
}

// Ticker slides a page of text left, by each of the speeds in turn, in dots.
func (g *Generator) Ticker(n int, speeds ...int) Frames {
	reach := 0
	for _, dots := range speeds {
		reach = max(reach, n*dots, -n*dots)
	}
	text := chips.NewBitmap(g.width+2*reach+2*cell, g.height)
	for line := 0; line*cell < g.height; line++ {
		g.write(text, 0, line, text.Stride)
	}
	var frames Frames
	x := reach
	for i := range n {
		b := g.blank()
		for at := range b.Pix {
			pair := text.Pix[at/b.Stride*text.Stride+x/8+at%b.Stride:]
			b.Pix[at] = pair[0]<<(x%8) | pair[1]>>(8-x%8)
		}
		frames = append(frames, b)
		x += speeds[i%len(speeds)]
	}
	return frames.Crop(g.width, g.height)
}
