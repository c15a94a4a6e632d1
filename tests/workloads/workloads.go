// Package workloads has frame sequences, recorded and generated, and counts the
// bus cycles that they take.
package workloads

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"raiofb/chips"
	"raiofb/internal/picture"
)

//go:embed *.pbm.gz programs/*.pbm.gz peer-cycles.tsv
var files embed.FS

// Frames is a sequence of pictures of one size.
type Frames []*chips.Bitmap

// Recording is one of the sequences in this folder.
type Recording struct {
	Name   string
	Frames Frames
	Peers  []int // cycles, for each of the other drivers
	Cap    int   // the most that our RA8835A driver may take
}

// BestPeer returns the cycles of the best other driver.
func (r Recording) BestPeer() int { return slices.Min(r.Peers) }

// Limits on ratios of cycles.
const (
	PeerLimit    = 0.43 // RA8835A to the best other driver, as a geometric mean
	ScrollLimit  = 0.25 // RA8835A to a plain row-run diff, on LongScroll
	TwoPageLimit = 0.7  // RA8806 and RA8803 to a plain row-run diff, as a geometric mean
)

var caps = map[string]int{
	"chart": 75_000, "clock": 15_100, "console-scroll": 20_000, "gauges": 23_000, "menu": 7_200,
	"noise": 28_830, "pages": 10_000, "top": 8_500, "typing": 1_550,
}

// Recordings returns the sequences, and the names of the other drivers.
func Recordings() (all []Recording, peers []string, err error) {
	table, err := files.ReadFile("peer-cycles.tsv")
	if err != nil {
		return nil, nil, err
	}
	for line := range strings.Lines(string(table)) {
		fields := strings.Fields(line)
		if peers == nil {
			peers = fields[1:]
			continue
		}
		r := Recording{Name: fields[0], Cap: caps[fields[0]]}
		for _, field := range fields[1:] {
			cycles, err := strconv.Atoi(field)
			if err != nil {
				return nil, nil, fmt.Errorf("peer-cycles.tsv: %w", err)
			}
			r.Peers = append(r.Peers, cycles)
		}
		r.Frames, err = Load(r.Name)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, r)
	}
	return all, peers, nil
}

// Programs returns the recordings of real programs, which are not all of one size.
func Programs() (all []Named, err error) {
	entries, err := files.ReadDir("programs")
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := "programs/" + strings.TrimSuffix(entry.Name(), ".pbm.gz")
		frames, err := Load(name)
		if err != nil {
			return nil, err
		}
		all = append(all, Named{Name: name, Frames: frames})
	}
	return all, nil
}

// All returns the recordings of this folder, and then those of programs.
func All() (all []Named, err error) {
	recordings, _, err := Recordings()
	if err != nil {
		return nil, err
	}
	for _, r := range recordings {
		all = append(all, Named{Name: r.Name, Frames: r.Frames})
	}
	programs, err := Programs()
	return append(all, programs...), err
}

// Load returns the frames of one recording, such as "chart" or "programs/log".
func Load(name string) (frames Frames, err error) {
	f, err := files.Open(name + ".pbm.gz")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	sequence, err := picture.NewSequence(f)
	for err == nil {
		var b *chips.Bitmap
		b, err = sequence.Next()
		if err == nil {
			frames = append(frames, clone(b))
		}
	}
	if errors.Is(err, io.EOF) {
		return frames, nil
	}
	return nil, fmt.Errorf("%s: %w", name, err)
}

func clone(b *chips.Bitmap) *chips.Bitmap {
	c := *b
	c.Pix = slices.Clone(b.Pix)
	return &c
}

// Crop returns the top left corner of each frame.
func (f Frames) Crop(width, height int) Frames {
	var out Frames
	for _, b := range f {
		out = append(out, window(b, 0, 0, width, height))
	}
	return out
}

// window returns the part of b from byte x of row y on.
func window(b *chips.Bitmap, x, y, width, height int) *chips.Bitmap {
	out := chips.NewBitmap(width, height)
	for row := range height {
		dst := out.Pix[row*out.Stride:][:out.Stride]
		copy(dst, b.Pix[(y+row)*b.Stride+x:][:b.Stride-x])
		dst[len(dst)-1] &= 0xff << (8*out.Stride - width)
	}
	return out
}

// Mean returns the geometric mean.
func Mean(ratios []float64) float64 {
	sum := 0.0
	for _, r := range ratios {
		sum += math.Log(r)
	}
	return math.Exp(sum / float64(len(ratios)))
}
