package calibrate

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"raiofb/chips"
	"raiofb/internal/input"
	"raiofb/internal/mono"
)

// A hand finds each cross on the glass and touches it, as unkindly as a resistive
// panel reports that.
type hand struct {
	truth input.Calibration
	slips map[int]image.Point // by target
	after []chips.Input       // repeated once a touch is over
	noise *rand.Rand
	shown int
	queue []chips.Input
}

// cross finds the one dot that has three more on in each direction.
func cross(b *chips.Bitmap) image.Point {
	for i := range b.Width * b.Height {
		x, y := i%b.Width, i/b.Width
		arms := true
		for d := -3; d <= 3 && arms; d++ {
			arms = (b.Dot(x+d, y) || x+d < 0 || x+d >= b.Width) && b.Dot(x, y+d)
		}
		if arms {
			return image.Pt(x, y)
		}
	}
	return image.Pt(-99, -99)
}

func (h *hand) Show(b *chips.Bitmap) error {
	raw := inverse(h.truth).Dot(cross(b).Add(h.slips[h.shown]))
	h.shown++
	wild := chips.Input{Touched: true, X: 5, Y: 1000}
	h.queue = []chips.Input{{Keys: 1}, wild, {}, {Again: true}, wild}
	for i := range 12 {
		h.queue = append(h.queue, chips.Input{Touched: i != 6, X: raw.X + h.noise.IntN(5) - 2, Y: raw.Y + h.noise.IntN(5) - 2})
	}
	h.queue = append(h.queue, wild, chips.Input{})
	return nil
}

func (h *hand) Next(ctx context.Context) (chips.Input, error) {
	if len(h.queue) == 0 {
		h.queue = h.after
	}
	if len(h.queue) == 0 || h.queue[0].Again || ctx.Err() != nil { // Again stands for a pause
		h.queue = h.queue[min(len(h.queue), 1):]
		<-ctx.Done()
		return chips.Input{}, ctx.Err()
	}
	time.Sleep(5 * time.Millisecond)
	in := h.queue[0]
	h.queue = h.queue[1:]
	return in, nil
}

func (h *hand) calibrate(t *testing.T, glass mono.Options, p Screen) (c input.Calibration, said string, err error) {
	h.noise = rand.New(rand.NewPCG(1, 2))
	var out strings.Builder
	synctest.Test(t, func(t *testing.T) {
		c, err = Session{Screen: p, Picture: glass, Timeout: 10 * time.Second, Out: &out}.Run(t.Context())
	})
	return c, out.String(), err
}

func TestGoodRun(t *testing.T) {
	for _, glass := range []mono.Options{{Width: 320, Height: 240}, {Width: 320, Height: 240, Rotate: 90, Gray: true}, {Width: 240, Height: 64}, {Width: 16, Height: 32}} {
		for _, swap := range []bool{false, true} {
			skew := input.Calibration{1, 0.02, -9, -0.03, 1, 14}
			h := &hand{truth: chain(skew, input.Edges{Left: 936, Right: 92, Top: 108, Bottom: 896, Swap: swap}.Calibration(glass.Width, glass.Height))}
			got, said, err := h.calibrate(t, glass, h)
			if err != nil || !strings.Contains(said, "pixels at the worst target") {
				t.Fatalf("%+v: %v\n%s", glass, err, said)
			}
			for _, corner := range []image.Point{{}, {glass.Width, 0}, {0, glass.Height}, {glass.Width, glass.Height}} {
				if miss := (sample{corner, inverse(h.truth).Dot(corner)}).miss(got); miss > 1 {
					t.Errorf("%+v: %.1f pixels off at %v", glass, miss, corner)
				}
			}
		}
	}
}

func TestFitIsLeastSquares(t *testing.T) {
	// The middle target pulls each x up by a fifth of its excess, and tilts nothing.
	got, err := fit([]sample{
		{image.Pt(0, 0), image.Pt(100, 100)}, {image.Pt(200, 0), image.Pt(900, 100)}, {image.Pt(0, 100), image.Pt(100, 900)},
		{image.Pt(200, 100), image.Pt(900, 900)}, {image.Pt(110, 50), image.Pt(500, 500)},
	})
	for i, want := range (input.Calibration{0.25, 0, -23, 0, 0.125, -12.5}) {
		if err != nil || math.Abs(got[i]-want) > 1e-9 {
			t.Fatalf("%v, %v", got, err)
		}
	}
}

// idle shows nothing to the hand.
type idle struct{ *hand }

func (idle) Show(*chips.Bitmap) error { return nil }

func TestBadRuns(t *testing.T) {
	glass := mono.Options{Width: 320, Height: 240}
	usual := input.Edges{Left: 936, Right: 92, Top: 896, Bottom: 108}.Calibration(320, 240)
	refused := func(h *hand, p Screen, want string) {
		t.Helper()
		if _, _, err := h.calibrate(t, glass, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("slips %v: got %v, want %s", h.slips, err, want)
		}
	}
	for target, want := range []string{"disagree", "disagree", "disagree", "disagree", "disagree", "check touch is 2"} {
		h := &hand{truth: usual, slips: map[int]image.Point{target: {18, -18}}}
		refused(h, h, want)
	}
	deaf := &hand{truth: input.Calibration{0.3, 0, 0, 0, 50, -20000}}
	refused(deaf, deaf, "hardly changed along one axis")
	absent, pressed := &hand{}, &hand{after: []chips.Input{{Touched: true}}}
	refused(absent, idle{absent}, "no touch came within 10s")
	refused(pressed, idle{pressed}, "did not end within 10s")
}
