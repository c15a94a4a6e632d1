package pattern_test

import (
	"bytes"
	"errors"
	"flag"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/mono"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

var update = flag.Bool("update", false, "make the pictures of docs/troubleshooting.md again")

const docs = "../../docs"

// A scene is a pattern on an emulated RA8835A of 160x160 dots.
type scene struct {
	pattern    string
	configured image.Point // the size in the config, if that is wrong
	mirror     mono.Mirror // of the glass
	// miswired is the cable from power-on. dots is a fault that spares the commands.
	miswired emu.Miswiring
	dots     func(byte) byte
	extra    int // the glass misses this many bytes of the picture, or gets them twice
}

func (s scene) glass(t *testing.T) *image.Gray {
	chip, err := chips.Lookup("ra8835a")
	actual, specErr := driver.Emulated(chips.Panel{Chip: chip, Width: 160, Height: 160, Memory: 8 << 10})
	wiring := config.EmulatedBus(actual, false)
	module, emuErr := panel.NewEmulator(actual, wiring)
	if err := errors.Join(err, specErr, emuErr); err != nil {
		t.Fatal(err)
	}
	spec := actual
	if s.configured != (image.Point{}) {
		spec.Width, spec.Height = s.configured.X, s.configured.Y
	}
	b := named(s.pattern).Draw(mono.Options{Width: spec.Width, Height: spec.Height, Mirror: s.mirror})
	if s.dots != nil {
		b = corrupted(b, s.dots)
	}
	half := len(b.Pix) / 2
	copy(b.Pix[half+s.extra:], b.Pix[half:])
	lcd, err := panel.OpenOn(module, nil, spec, wiring, nil)
	if err == nil {
		err = errors.Join(module.Miswire(s.miswired), lcd.Init(), lcd.Draw(b, nil))
	}
	if err != nil {
		t.Fatal(err)
	}
	return module.Glass()
}

// withBezel enlarges the glass and puts a bezel round it, so that its edge shows.
func withBezel(glass *image.Gray) *image.Gray {
	const zoom, bezel = 2, 4
	out := image.NewGray(image.Rectangle{Max: glass.Rect.Max.Mul(zoom).Add(image.Pt(2*bezel, 2*bezel))})
	for i := range out.Pix {
		out.Pix[i] = 190
		if p := image.Pt(i%out.Stride-bezel, i/out.Stride-bezel); p.In(image.Rectangle{Max: glass.Rect.Max.Mul(zoom)}) {
			out.Pix[i] = glass.GrayAt(p.X/zoom, p.Y/zoom).Y
		}
	}
	return out
}

func TestTroubleshootingPicturesAreTheEmulators(t *testing.T) {
	scenes := map[string]scene{
		"frame":      {pattern: "frame"},
		"lines":      {pattern: "lines"},
		"contrast":   {pattern: "contrast"},
		"mirrored":   {pattern: "frame", mirror: mono.Horizontal},
		"too-large":  {pattern: "frame", configured: image.Pt(192, 184)},
		"shifted":    {pattern: "frame", extra: 1},
		"swapped":    {pattern: "lines", dots: swap(1<<5 | 1<<2)},
		"shorted":    {pattern: "lines", dots: short(1<<4 | 1<<3)},
		"stuck-low":  {pattern: "lines", dots: func(v byte) byte { return v &^ (1 << 5) }},
		"stuck-high": {pattern: "lines", dots: func(v byte) byte { return v | 1<<5 }},
	}
	page, err := os.ReadFile(filepath.Join(docs, "troubleshooting.md"))
	if err != nil {
		t.Fatal(err)
	}
	shown := regexp.MustCompile(`\(troubleshooting/(.*?)\.png\)`).FindAllSubmatch(page, -1)
	if len(shown) != len(scenes) {
		t.Errorf("the page has %d pictures, and there are %d scenes", len(shown), len(scenes))
	}
	for _, link := range shown {
		name := string(link[1])
		path, want := filepath.Join(docs, "troubleshooting", name+".png"), withBezel(scenes[name].glass(t))
		if *update {
			err = picture.Save(path, want)
		}
		data, readErr := os.ReadFile(path)
		got, pngErr := png.Decode(bytes.NewReader(data))
		if gray, ok := got.(*image.Gray); !ok || !bytes.Equal(gray.Pix, want.Pix) {
			t.Errorf("%s is out of date (%v); run this test with -update", path, errors.Join(err, readErr, pngErr))
		}
	}
}

// docs/troubleshooting.md says this, because a user who expects a bad line to give one of the
// pictures above would not suspect one when the glass is blank.
func TestMostFaultsOfALineLeaveTheGlassBlank(t *testing.T) {
	blank, all := 0, 0
	try := func(m emu.Miswiring) {
		all++
		if bytes.IndexByte(scene{pattern: "lines", miswired: m}.glass(t).Pix, 0) < 0 {
			blank++
		}
	}
	for a := gpio.Signals(1); a < gpio.Data; a <<= 1 {
		try(emu.Miswiring{StuckLow: a})
		try(emu.Miswiring{StuckHigh: a})
		for b := a << 1; b < gpio.Data; b <<= 1 {
			try(emu.Miswiring{Swapped: a | b})
			try(emu.Miswiring{Shorted: a | b})
		}
	}
	t.Logf("%d of %d", blank, all)
	if blank <= all/2 {
		t.Error("that is not most")
	}
}
