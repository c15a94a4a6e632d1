package play_test

import (
	"fmt"
	"image"
	"image/draw"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"raiofb/chips"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/panel"
	"raiofb/internal/play"
)

// scrolledNoise returns a picture of noise, and more that each move the last one up and add rows of noise.
func scrolledNoise(width, height, count int) (pictures []*chips.Bitmap) {
	random := rand.New(rand.NewPCG(1, 0))
	var staying []byte
	for range count {
		next := chips.NewBitmap(width, height)
		kept := copy(next.Pix, staying)
		for i := kept; i < len(next.Pix); i++ {
			next.Pix[i] = byte(random.Uint32())
		}
		pictures = append(pictures, next)
		staying = next.Pix[8*next.Stride:]
	}
	return pictures
}

// writes records the write cycles of a port.
type writes struct {
	chips.Bus
	cycles  []string
	longest int // the most bytes in one call
}

func (w *writes) Write(rs bool, data []byte) error {
	w.longest = max(w.longest, len(data))
	for _, b := range data {
		w.cycles = append(w.cycles, fmt.Sprintf("%t %02x", rs, b))
	}
	return w.Bus.Write(rs, data)
}

func (w *writes) reset() { *w = writes{Bus: w.Bus} }

func (w *writes) tap(port chips.Port) chips.Port {
	w.Bus = port.Bus
	port.Bus = w
	return port
}

func TestItSendsWhatADaemonWithoutRepairSends(t *testing.T) {
	for _, chip := range []string{"ra8835a", "ra8806", "ra8803", "ra8816"} {
		var served, played writes
		setup := daemontest.Setup{
			Config:  fmt.Sprintf("[panel]\nchip = %q\nsize = '128x64'\n[bus]\ntype = 'emulator'\n[repair]\nenabled = false\n", chip),
			Options: daemon.Options{Tap: served.tap},
		}
		daemontest.Run(t, setup, func(r *daemontest.Rig) {
			pictures := scrolledNoise(128, 64, 12)
			r.Settle()
			served.reset()
			for _, p := range pictures {
				gray := image.NewGray(p.Bounds())
				draw.Draw(gray, gray.Rect, p, image.Point{}, draw.Src)
				r.Show(gray)
			}

			lcd, err := panel.Open("play", r.Config.Panel, r.Config.Bus, played.tap)
			r.Must(err)
			r.Must(lcd.Init())
			pictures = slices.Insert(pictures, 0, chips.NewBitmap(128, 64)) // the daemon's first frame
			source := play.NewBitmaps(128, 64, func() (*chips.Bitmap, error) {
				if len(pictures) == 0 {
					return nil, io.EOF
				}
				next := pictures[0]
				pictures = pictures[1:]
				return next, nil
			})
			r.Must(play.Run(r.Context(), lcd, r.Config.Picture, source, func(n int) error {
				if n == 1 {
					played.reset()
				}
				return nil
			}))
			if len(played.cycles) == 0 || !slices.Equal(played.cycles, served.cycles) {
				r.Errorf("%s: play's %d cycles are not the daemon's %d", chip, len(played.cycles), len(served.cycles))
			}
			if played.longest > served.longest {
				r.Errorf("%s: play writes %d bytes at once, and the daemon at most %d", chip, played.longest, served.longest)
			}
		})
	}
}
