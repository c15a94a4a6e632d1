package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/mono"
	"raiofb/tests/workloads"
)

// Limits, in copies of the frame.
const (
	wholeLimit     = 40.0
	noiseLimit     = 250.0
	characterLimit = 3.0
)

// bestTimes returns the time of one call of each function. It takes the best of many short
// runs, made in rotation, so that other work on the machine does not count.
func bestTimes(calls int, fs ...func()) []time.Duration {
	best := slices.Repeat([]time.Duration{math.MaxInt64}, len(fs))
	for range 40 {
		for i, f := range fs {
			f()
			began := time.Now()
			for range calls {
				f()
			}
			best[i] = min(best[i], time.Since(began)/time.Duration(calls))
		}
	}
	return best
}

func blankFrame(width, height int) fbdev.Frame {
	return fbdev.Frame{Pix: make([]byte, 4*width*height), Stride: 4 * width, Width: width, Height: height, Format: fbdev.XRGB8888(), Bottom: height}
}

func frameOf(b *chips.Bitmap) fbdev.Frame {
	f := blankFrame(b.Width, b.Height)
	for i := range b.Width * b.Height {
		if !b.Dot(i%b.Width, i/b.Width) {
			binary.LittleEndian.PutUint32(f.Pix[4*i:], 0xffffff)
		}
	}
	return f
}

func colourNoise(width, height int, seed uint64) fbdev.Frame {
	f := blankFrame(width, height)
	random := rand.NewPCG(seed, 0)
	for i := 0; i < len(f.Pix); i += 4 {
		binary.LittleEndian.PutUint32(f.Pix[i:], uint32(random.Uint64()))
	}
	return f
}

// pipeline is the daemon's work for a frame, on a bus that takes no time.
type pipeline struct {
	converter *mono.Converter
	display   chips.Display
	frames    []fbdev.Frame
	shown     int
	err       error
}

func newPipeline(chip string, o mono.Options) (*pipeline, error) {
	o.Width, o.Height = 320, 240
	spec, err := workloads.Spec(chip, o.Width, o.Height)
	if err != nil {
		return nil, err
	}
	display, err := workloads.Driver(spec, &workloads.Counter{})
	return &pipeline{converter: mono.New(o), display: display}, err
}

// next shows the next frame.
func (p *pipeline) next() {
	p.shown++
	b, err := p.converter.Convert(p.frames[p.shown%len(p.frames)])
	if err == nil {
		err = p.display.Draw(b, func() error { return nil })
	}
	if err != nil {
		p.err = err
	}
}

// change is frames to show in rotation. There are more wholly changed ones than
// a driver can keep.
type change struct {
	name   string
	dither mono.Dither
	limit  float64
	frames []fbdev.Frame
}

func changes(width, height int) ([]change, error) {
	g, err := workloads.NewGenerator(width, height, 1)
	if err != nil {
		return nil, err
	}
	const many = 12
	var noise, text []fbdev.Frame
	slides := g.Slides(many)
	for i, b := range slides {
		noise = append(noise, colourNoise(width, height, uint64(i)))
		text = append(text, frameOf(b))
	}
	for y := 80; y < 88; y++ {
		slides[0].Pix[y*slides[0].Stride+2] ^= 0x7e
	}
	redrawn := []fbdev.Frame{text[0], frameOf(slides[0])}
	reported := slices.Clone(redrawn)
	for i := range reported {
		reported[i].Top, reported[i].Bottom = 80, 88
	}
	return []change{
		{"whole frame, colour noise", mono.Auto, noiseLimit, noise},
		{"whole frame, colour noise, ordered", mono.Ordered, wholeLimit, noise},
		{"whole frame, new text", mono.Auto, wholeLimit, text},
		{"one character", mono.Auto, characterLimit, reported},
		{"one character, all rows reported", mono.Auto, characterLimit, redrawn},
	}, nil
}

func cpu(r *report) error {
	r.table("Converting and planning a 320x240 XRGB frame", "chip", "rotation", "change", "time", "a copy", "copies", "limit", "allocations", "limit")
	for _, c := range []struct {
		chip   string
		rotate int
	}{{"ra8835a", 0}, {"ra8835a", 90}, {"ra8835a", 180}, {"ra8806", 0}} {
		o := mono.Options{Width: 320, Height: 240, Rotate: c.rotate}
		all, err := changes(o.View().X, o.View().Y)
		if err != nil {
			return err
		}
		for _, ch := range all {
			o.Dither = ch.dither
			p, err := newPipeline(c.chip, o)
			if err != nil {
				return err
			}
			p.frames = ch.frames
			to := slices.Clone(ch.frames[0].Pix)
			copied := 0
			times := bestTimes(len(ch.frames), p.next, func() {
				copied++
				copy(to, ch.frames[copied%len(ch.frames)].Pix)
			})
			allocations := int(testing.AllocsPerRun(len(ch.frames), p.next))
			ratio := float64(times[0]) / float64(times[1])
			if p.err != nil {
				return p.err
			}
			r.row(c.chip, c.rotate, ch.name, times[0].Round(100), times[1].Round(100), ratio, within(r, ratio, ch.limit), allocations, within(r, allocations, 0))
		}
	}
	return growth(r)
}

// growth measures how the time to scale grows with the source. Its limit allows for a source
// that no longer fits in the processor's cache.
func growth(r *report) error {
	const limit = 1.25
	r.table("Scaling a wholly changed source to 320x240, and planning it", "source", "time", "ns a pixel", "of the smallest's", "limit")
	first := 0.0
	for _, width := range []int{640, 1280, 1920} {
		height := width * 9 / 16
		p, err := newPipeline("ra8835a", mono.Options{Scale: true})
		if err != nil {
			return err
		}
		p.frames = []fbdev.Frame{colourNoise(width, height, 1), colourNoise(width, height, 2)}
		took := bestTimes(1, p.next)[0]
		if p.err != nil {
			return p.err
		}
		each := float64(took) / float64(width*height)
		if first == 0 {
			first = each
		}
		r.row(fmt.Sprintf("%dx%d", width, height), took.Round(time.Microsecond), each, each/first, within(r, each/first, limit))
	}
	return nil
}
