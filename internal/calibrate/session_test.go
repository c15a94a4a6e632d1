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

// A fakeScreen finds each cross on the glass and reports a touch on it, with the noise and
// bounce of a resistive panel.
type fakeScreen struct {
	actual  input.Calibration
	offsets map[int]image.Point // by target
	after   []chips.Input       // repeated once a touch is over
	noise   *rand.Rand
	shown   int
	queue   []chips.Input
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

func (s *fakeScreen) Show(b *chips.Bitmap) error {
	raw := inverse(s.actual).Dot(cross(b).Add(s.offsets[s.shown]))
	s.shown++
	outlier := chips.Input{Touched: true, X: 5, Y: 1000}
	s.queue = []chips.Input{{Keys: 1}, outlier, {}, {Again: true}, outlier}
	for i := range 12 {
		s.queue = append(s.queue, chips.Input{Touched: i != 6, X: raw.X + s.noise.IntN(5) - 2, Y: raw.Y + s.noise.IntN(5) - 2})
	}
	s.queue = append(s.queue, outlier, chips.Input{})
	return nil
}

func (s *fakeScreen) Next(ctx context.Context) (chips.Input, error) {
	if len(s.queue) == 0 {
		s.queue = s.after
	}
	if len(s.queue) == 0 || s.queue[0].Again || ctx.Err() != nil { // Again stands for a pause
		s.queue = s.queue[min(len(s.queue), 1):]
		<-ctx.Done()
		return chips.Input{}, ctx.Err()
	}
	time.Sleep(5 * time.Millisecond)
	in := s.queue[0]
	s.queue = s.queue[1:]
	return in, nil
}

func (s *fakeScreen) calibrate(t *testing.T, glass mono.Options, p Screen) (c input.Calibration, output string, err error) {
	s.noise = rand.New(rand.NewPCG(1, 2))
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
			screen := &fakeScreen{actual: chain(skew, input.Edges{Left: 936, Right: 92, Top: 108, Bottom: 896, Swap: swap}.Calibration(glass.Width, glass.Height))}
			got, output, err := screen.calibrate(t, glass, screen)
			if err != nil || !strings.Contains(output, "pixels at the worst target") {
				t.Fatalf("%+v: %v\n%s", glass, err, output)
			}
			for _, corner := range []image.Point{{}, {glass.Width, 0}, {0, glass.Height}, {glass.Width, glass.Height}} {
				if distance := (sample{corner, inverse(screen.actual).Dot(corner)}).errorUnder(got); distance > 1 {
					t.Errorf("%+v: %.1f pixels off at %v", glass, distance, corner)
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

// untouched is a fakeScreen that ignores the targets, and so does not touch them.
type untouched struct{ *fakeScreen }

func (untouched) Show(*chips.Bitmap) error { return nil }

func TestBadRuns(t *testing.T) {
	glass := mono.Options{Width: 320, Height: 240}
	usual := input.Edges{Left: 936, Right: 92, Top: 896, Bottom: 108}.Calibration(320, 240)
	refused := func(screen *fakeScreen, p Screen, want string) {
		t.Helper()
		if _, _, err := screen.calibrate(t, glass, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("slips %v: got %v, want %s", screen.offsets, err, want)
		}
	}
	for target, want := range []string{"disagree", "disagree", "disagree", "disagree", "disagree", "check touch is 2"} {
		screen := &fakeScreen{actual: usual, offsets: map[int]image.Point{target: {18, -18}}}
		refused(screen, screen, want)
	}
	flatAxis := &fakeScreen{actual: input.Calibration{0.3, 0, 0, 0, 50, -20000}}
	refused(flatAxis, flatAxis, "hardly changed along one axis")
	absent, pressed := &fakeScreen{}, &fakeScreen{after: []chips.Input{{Touched: true}}}
	refused(absent, untouched{absent}, "no touch came within 10s")
	refused(pressed, untouched{pressed}, "did not end within 10s")
}
