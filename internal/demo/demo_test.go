package demo

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/uinput"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func click(t *testing.T, a *app, names ...string) {
	for _, name := range names {
		key, err := uinput.ParseKey(name)
		must(t, err)
		a.handle(event{key: key, down: true})
		a.handle(event{key: key})
	}
}

// part returns a copy of some of the app's picture.
func part(a *app, r image.Rectangle) (shades []byte) {
	picture := a.draw()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		shades = append(shades, picture.Pix[picture.PixOffset(r.Min.X, y):][:r.Dx()]...)
	}
	return shades
}

func TestEveryKeyShowsAtEverySize(t *testing.T) {
	m, err := keymap()
	must(t, err)
	if len(m.All()) == 0 {
		t.Fatal("the keypad has no keys")
	}
	for _, size := range []image.Point{{128, 32}, {128, 48}, {144, 64}, {240, 64}, {160, 128}, {240, 160}, {320, 240}, {640, 240}, {320, 480}} {
		a := newApp(Options{Title: "raiofb", Size: size, Keys: true, Touch: size.X > 144}, time.Time{})
		l := a.layout
		parts := []image.Rectangle{l.title, l.chart, l.ball, l.pad, l.grays, l.keys}
		for i, r := range parts {
			for _, other := range parts[:i] {
				if r.Overlaps(other) || !r.In(a.canvas.Rect) || l.chart.Dy() < 12 || a.Touch == l.pad.Empty() {
					t.Fatalf("%v: the layout is %+v", size, l)
				}
			}
		}
		if !bytes.Contains(part(a, l.keys), []byte{black}) {
			t.Errorf("%v: nothing asks for a key", size)
		}
		for _, key := range m.All() {
			before := part(a, l.keys)
			click(t, a, key.String())
			if bytes.Equal(part(a, l.keys), before) {
				t.Errorf("%v: %v does not show", size, key)
			}
		}
	}
}

func TestATinyGlassDoesNoHarm(t *testing.T) {
	for width := 1; width < 70; width += 3 {
		for height := 1; height < 70; height += 2 {
			a := newApp(Options{Title: "raiofb x", Size: image.Pt(width, height), Keys: true, Touch: true}, time.Time{})
			click(t, a, "1", "ENTER")
			a.handle(event{down: true, at: image.Pt(width-1, height-1)})
			if picture := a.draw(); picture.Pix[len(picture.Pix)-1] != black {
				t.Fatalf("%dx%d: no ink in the corner", width, height)
			}
		}
	}
}

func TestWhatKeysAndThePenDo(t *testing.T) {
	a := newApp(Options{Size: image.Pt(320, 240), Keys: true, Touch: true}, time.Time{})
	l := a.layout
	for _, step := range []struct {
		what    string
		do      func()
		r       image.Rectangle
		changes bool
	}{
		{"time", func() { a.tick(time.Unix(1, 0)) }, l.chart, true},
		{"Up", func() { click(t, a, "UP") }, l.chart, true},
		{"Down", func() { click(t, a, "DOWN") }, l.chart, true},
		{"Left", func() { click(t, a, "LEFT") }, l.ball, true},
		{"Right", func() { click(t, a, "RIGHT") }, l.ball, true},
		{"Enter", func() { click(t, a, "ENTER") }, l.title, true},
		{"time in a pause", func() { a.tick(time.Unix(9, 0)) }, a.canvas.Rect, false},
		{"a touch", func() { a.handle(event{down: true, at: image.Pt(20, 120)}) }, image.Rect(20, 120, 21, 121), true},
		{"a move", func() { a.handle(event{down: true, at: image.Pt(60, 120)}) }, image.Rect(40, 120, 41, 121), true},
		{"a lift", func() { a.handle(event{}) }, a.canvas.Rect, false},
		{"a new touch", func() { a.handle(event{down: true, at: image.Pt(100, 120)}) }, image.Rect(80, 120, 81, 121), false},
		{"Esc", func() { click(t, a, "ESC") }, image.Rect(40, 120, 41, 121), true},
	} {
		before := part(a, step.r)
		step.do()
		if bytes.Equal(before, part(a, step.r)) == step.changes {
			t.Errorf("%s should change %v: %v", step.what, step.r, step.changes)
		}
	}
}

func TestADrawingReplacesTheAppAndStays(t *testing.T) {
	const size = 4 * 64 * 32
	gray, blank := bytes.Repeat([]byte{0x80}, size), bytes.Repeat([]byte{0xff}, size)
	for name, c := range map[string]struct {
		want []byte
		draw func(t *testing.T, path string)
	}{
		"written": {gray, func(t *testing.T, path string) { must(t, os.WriteFile(path, gray, 0o600)) }},
		"cleared": {blank, func(t *testing.T, path string) { must(t, os.WriteFile(path, blank, 0o600)) }},
		"renamed": {gray, func(t *testing.T, path string) {
			must(t, os.WriteFile(path+"~", gray, 0o600), os.Rename(path+"~", path))
		}},
		"mapped": {gray, func(t *testing.T, path string) {
			f, err := os.OpenFile(path, os.O_RDWR, 0)
			must(t, err)
			pixels, err := unix.Mmap(int(f.Fd()), 0, size, unix.PROT_WRITE, unix.MAP_SHARED)
			must(t, err)
			copy(pixels, gray)
			must(t, unix.Munmap(pixels), f.Close(), os.Chtimes(path, initialModTime, initialModTime))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var out strings.Builder
				path := filepath.Join(t.TempDir(), "fb")
				d, err := Open(path, Options{Size: image.Pt(64, 32)}, &out)
				must(t, err)
				for range 3 {
					if frame, err := d.Next(t.Context()); err != nil || frame.Pix[0] != black {
						t.Fatalf("the app has no title bar: %v", err)
					}
				}
				c.draw(t, path)
				if frame, err := d.Next(t.Context()); err != nil || !bytes.Equal(frame.Pix, c.want) || frame.Bottom-frame.Top != 32 {
					t.Fatalf("the drawing does not show whole: %v", err)
				}
				keys := device(d.events)
				must(t, keys.Key(28, true), keys.Touch(3, 4), keys.Lift())
				ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
				defer cancel()
				if _, err := d.Next(ctx); !errors.Is(err, context.DeadlineExceeded) {
					t.Errorf("another frame follows: %v", err)
				}
				must(t, d.Close())
				if !strings.HasSuffix(out.String(), "\nKEY_ENTER down\ntouch 3,4\nlift\n") {
					t.Errorf("it printed %q", &out)
				}
			})
		})
	}
}

func TestInputNeverWaitsForTheApp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d, err := Open(filepath.Join(t.TempDir(), "fb"), Options{Size: image.Pt(64, 32)}, io.Discard)
		must(t, err)
		for range 2 * eventQueueSize { // a wait would be a deadlock, which fails the test
			must(t, device(d.events).Lift())
		}
		must(t, d.Close())
	})
}

func TestTheRampRisesInThePanelsOwnLevels(t *testing.T) {
	for gray, step := range map[bool]byte{false: 255, true: 85} {
		a := newApp(Options{Size: image.Pt(320, 240), Gray: gray}, time.Time{})
		last, strip := -1, a.layout.grays.Inset(2)
		for x := strip.Max.X - 200; x+16 <= strip.Max.X; x += 32 {
			sum := 0
			for _, shade := range part(a, image.Rect(x, strip.Min.Y, x+16, strip.Min.Y+8)) {
				sum += int(shade)
				if shade%step != 0 {
					t.Fatalf("gray %v: it has a shade of %d", gray, shade)
				}
			}
			if sum <= last {
				t.Errorf("gray %v: it does not rise at %d", gray, x)
			}
			last = sum
		}
	}
}
