package pattern_test

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/mono"
	"raiofb/internal/panel"
	"raiofb/internal/pattern"
)

// A trialRun is a trial on an emulated module.
type trialRun struct {
	setting, panel, picture string
	// module and assumed are the lines of [assume] that suit the module, and that the config has.
	module, assumed []string
	// corrupt, if not nil, changes the parameters of a command or a register's index and value.
	corrupt func(data []byte)
}

func (o trialRun) config(t *testing.T, assume []string) *config.Config {
	t.Helper()
	text := fmt.Sprintf("[panel]\n%s\n[bus]\ntype = emulator\n[picture]\n%s\n[assume]\n%s", o.panel, o.picture, strings.Join(assume, "\n"))
	cfg, err := config.Parse("lcd.toml", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

type corruptingBus struct {
	chips.Port
	corrupt func([]byte)
}

func (b corruptingBus) Wait(d time.Duration) { b.Bus.Wait(d) }

func (b corruptingBus) Write(rs bool, data []byte) error {
	data = slices.Clone(data)
	if !rs && b.corrupt != nil {
		b.corrupt(data)
	}
	return b.Bus.Write(rs, data)
}

func (o trialRun) run(t *testing.T) (*image.Gray, mono.Options, error) {
	t.Helper()
	cfg := o.config(t, o.assumed)
	module, err := panel.NewEmulator(o.config(t, o.module).Panel, cfg.Bus)
	if err != nil {
		t.Fatal(err)
	}
	bus := &corruptingBus{}
	lcd, err := panel.OpenOn(module, nil, cfg.Panel, cfg.Bus, func(port chips.Port) chips.Port {
		bus.Port = port
		port.Bus = bus
		return port
	})
	if err != nil {
		t.Fatal(err)
	}
	trial, _ := pattern.FindTrial(o.setting)
	show, err := trial.Prepare(cfg.Panel.Chip, lcd.Display, cfg.Picture)
	if err != nil {
		return nil, cfg.Picture, err
	}
	if err := lcd.Init(); err != nil {
		t.Fatal(err)
	}
	bus.corrupt = o.corrupt
	if err := show(nil); err != nil {
		t.Fatal(err)
	}
	module.Wait(2 * time.Second)
	if v := module.Violations(); len(v) != 0 && o.corrupt == nil {
		t.Errorf("%+v: %v", o, v)
	}
	return module.Glass(), cfg.Picture, nil
}

// ink returns the smallest picture that holds the dots for which on is true, as rows of text.
func ink(size image.Point, on func(x, y int) bool) (rows []string) {
	var box image.Rectangle
	for i := range size.X * size.Y {
		if x, y := i%size.X, i/size.X; on(x, y) {
			box = box.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	for y := box.Min.Y; y < box.Max.Y; y++ {
		row := make([]byte, box.Dx())
		for x := range row {
			if on(box.Min.X+x, y) {
				row[x] = '#'
			}
		}
		rows = append(rows, string(row))
	}
	return rows
}

// reads reports whether a part of the glass holds one of the texts and nothing else, in
// any size, for a viewer who may have to look at a turned glass from its side.
func reads(glass *image.Gray, part image.Rectangle, o mono.Options, texts ...string) bool {
	for _, rotate := range []int{o.Rotate, o.Rotate / 180 * 180} {
		o.Rotate = rotate
		seen := ink(o.View(), func(x, y int) bool {
			dot := o.ToGlass(image.Pt(x, y))
			return dot.In(part) && glass.GrayAt(dot.X, dot.Y).Y == 0
		})
		scale := max(len(seen)/9, 1)
		for _, text := range texts {
			page := image.NewAlpha(image.Rect(0, 0, 7*len(text), 13))
			pen := font.Drawer{Dst: page, Src: image.NewUniform(color.Opaque), Face: basicfont.Face7x13, Dot: fixed.P(0, 11)}
			pen.DrawString(text)
			if slices.Equal(seen, ink(page.Rect.Max.Mul(scale), func(x, y int) bool { return page.AlphaAt(x/scale, y/scale).A != 0 })) {
				return true
			}
		}
	}
	return false
}

var turns = []string{"", "rotate = 90", "rotate = 180\ninvert = true", "rotate = 270\nmirror = horizontal"}

// middleLine returns the middle third of the glass, and at least the rows of a letter.
func middleLine(glass *image.Gray) image.Rectangle {
	size := glass.Rect.Max
	half := max(size.Y/6, 5)
	return image.Rect(0, size.Y/2-half, size.X, size.Y/2+half)
}

func TestTheMiddleLineNamesTheReadingsOfTheScrollOffset(t *testing.T) {
	trial, _ := pattern.FindTrial("Scroll-Offset")
	for i, module := range []string{
		"chip = ra8816\nsize = 144x64", "chip = ra8815\nsize = 128x32\nscroll_offset = true", "chip = ra8816\nsize = 16x32",
		"chip = ra8816\nsize = 100x54\nscroll_offset = true", "chip = ra8816\nsize = 56x40", "chip = ra8816\nsize = 48x64", "chip = ra8815\nsize = 80x16",
	} {
		for j, turn := range turns {
			for _, outcome := range trial.Outcomes {
				o := trialRun{setting: trial.Setting, panel: module, picture: turn, module: outcome.Assume, assumed: trial.Outcomes[(i+j)%4].Assume}
				glass, view, err := o.run(t)
				words := strings.Fields(outcome.Shows)
				if err != nil || !reads(glass, middleLine(glass), view, outcome.Shows, words[0][:1]+words[1][:1]) {
					t.Errorf("%+v does not say %s: %v", o, outcome.Shows, err)
				}
			}
		}
	}
}

func TestAModuleThatIgnoresTheOffsetSaysNo(t *testing.T) {
	glass, view, err := trialRun{setting: "scroll_offset", panel: "chip = ra8816\nsize = 128x64", corrupt: func(data []byte) {
		if data[0] == 0x0c { // SCOR
			data[1] = 0
		}
	}}.run(t)
	if err != nil || !reads(glass, middleLine(glass), view, "NO MOVING") {
		t.Error(err)
	}
}

// linedWords returns the words of the split screen's trial that are whole and have a line
// within three rows, and rubs the lines out. It is "broken" if either word is not there.
func linedWords(glass *image.Gray, view mono.Options) (lined []string) {
	width, height := glass.Rect.Dx()/2, glass.Rect.Dy()
	for i, texts := range [][]string{{"AFTER", "AF"}, {"AT"}} {
		part := image.Rect(i*width, 0, (i+1)*width, height)
		row := func(y int) []byte { return glass.Pix[y*glass.Stride+part.Min.X:][:width] }
		for y := range height {
			if slices.Max(row(y)) != 0 {
				continue
			}
			for x := range row(y) {
				row(y)[x] = 255
			}
			if slices.Min(row(max(y-3, 0))) == 0 || slices.Min(row(min(y+3, height-1))) == 0 {
				lined = append(lined, texts[0])
			}
		}
		if !reads(glass, part, view, texts...) {
			return []string{"broken"}
		}
	}
	return lined
}

var splitModules = []string{
	"chip = ra8835a\nsize = 320x240", "chip = s1d13700\nsize = 160x128\nsplit_screen = true", "chip = sed1330\nsize = 320x200",
	"chip = sed1335\nsize = 64x256\nsplit_screen = true", "chip = ra8835a\nsize = 125x32", "chip = ra8835a\nsize = 32x16",
}

func TestTheLineNamesTheRowOfTheSplit(t *testing.T) {
	trial, _ := pattern.FindTrial("split_screen")
	for i, module := range splitModules {
		for j, turn := range turns[i%2*2:][:2] {
			for _, outcome := range trial.Outcomes {
				o := trialRun{setting: trial.Setting, panel: module, picture: turn, module: outcome.Assume, assumed: trial.Outcomes[(i+j)%2].Assume}
				glass, view, err := o.run(t)
				if err != nil {
					t.Fatalf("%+v: %v", o, err)
				}
				if got := linedWords(glass, view); !slices.Equal(got, []string{outcome.Shows}) {
					t.Errorf("%+v marks %v", o, got)
				}
			}
		}
	}
}

func TestAModuleThatDoesNotSplitShowsNeitherOutcome(t *testing.T) {
	for _, module := range splitModules {
		for fault, corrupt := range map[string]func([]byte){
			"block 1 goes on": func(data []byte) {
				if len(data) == 8 && data[5] > data[2] && data[2] != 0 { // SCROLL
					data[2] = data[5]
				}
			},
			"block 3 is blank": func(data []byte) {
				if len(data) == 1 && data[0] == 0x44 { // the parameter of DISP ON
					data[0] = 0x04
				}
			},
		} {
			glass, view, err := trialRun{setting: "split_screen", panel: module, corrupt: corrupt}.run(t)
			if err != nil || !slices.Equal(linedWords(glass, view), []string{"broken"}) {
				t.Errorf("%q, where %s: %v", module, fault, err)
			}
		}
	}
}

func TestTrialsThatAreRefused(t *testing.T) {
	for _, c := range []struct{ setting, panel, says string }{
		{"split_screen", "chip = ra8816\nsize = 128x64", "is for the RA8835A family, and this panel has the ra8816"},
		{"scroll_offset", "chip = ra8835a\nsize = 128x64", "is for the RA8816"},
		{"scroll_offset", "chip = ra8806\nsize = 128x64", "is for the RA8816"},
		{"scroll_offset", "chip = ra8816\nsize = 8x32", "too small"},
		{"scroll_offset", "chip = ra8816\nsize = 128x8", "too small"},
		{"split_screen", "chip = ra8835a\nsize = 128x14", "too small"},
		{"split_screen", "chip = ra8835a\nsize = 24x16", "too small"},
		{"split_screen", "chip = ra8835a\nsize = 256x256", "memory"},
		{"split_screen", "chip = ra8835a\nsize = 128x64\ndual_panel = true", "dual"},
	} {
		_, _, err := trialRun{setting: c.setting, panel: c.panel}.run(t)
		if !errors.Is(err, chips.ErrRefused) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
