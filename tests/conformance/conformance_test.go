package conformance

import (
	"fmt"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

// mode is a size and the settings that go with it.
type mode struct{ size, panel string }

const (
	gray   = "gray = true"
	dual   = "dual_panel = true"
	noSnow = "no_snow = true"
)

// modes lists the sizes of the datasheets' tables and of known modules, the
// smallest and the largest, and each display mode.
func modes(chip chips.Variant) []mode {
	plain := func(sizes string) (all []mode) {
		for size := range strings.FieldsSeq(sizes) {
			all = append(all, mode{size: size})
		}
		return all
	}
	const tables = "160x80 160x128 160x160 240x64 240x128 240x160 "
	smallest := mode{size: "8x2"}
	if chip.Family == chips.RA8803 {
		smallest.panel = "frame_rate = 7843" // it cannot scan so few dots at a usual rate
	}
	switch {
	case chip.ClockDivides != nil:
		return append(plain("320x240 320x200 256x128 240x128 240x64 640x240 100x37 8x2"), mode{"640x200", dual}, mode{"320x240", dual},
			mode{"320x240", `clock = "60MHz"` + "\nclock_divide = 16"}, mode{"320x240", `clock = "8MHz"` + "\nclock_divide = 4"})
	case chip.Family == chips.RA8835:
		return append(plain("320x240 320x200 256x128 240x128 240x64 128x128 640x256 100x37 8x2"),
			mode{"640x200", dual}, mode{"320x240", dual}, mode{"240x128", `memory = "8KB"`}, mode{"320x240", `memory = "16KB"`},
			mode{"320x240", `memory = "64KB"`}, mode{"240x64", noSnow}, mode{"256x128", `clock = "4MHz"`})
	case chip.Family == chips.RA8816:
		var all []mode
		for _, rows := range []int{33, 48, 54, 65} {
			for width := 16; width <= chip.MaxWidth && rows <= chip.MaxHeight+1; width += 16 {
				all = append(all, mode{size: fmt.Sprintf("%dx%d", width, rows)})
			}
		}
		return append(all, mode{size: "122x32"})
	case chip.MaxWidth == 240:
		return append(plain(tables+"480x160 240x320"), smallest, mode{"240x160", gray}, mode{"160x128", gray}, mode{"240x64", "driver_bits = 8"})
	}
	all := append(plain(tables+"320x240 640x240 320x480 480x128"), smallest,
		mode{"320x240", gray}, mode{"160x128", gray}, mode{"240x64", "driver_bits = 8"}, mode{"160x80", `font_rom = "gb"`})
	if chip.NoSnow {
		all = append(all, mode{"240x64", noSnow})
	}
	return all
}

// wirings are taken in turn, so that every bus meets each of them.
var wirings = []struct {
	reads bool
	lines gpio.Signals
}{
	{false, gpio.Reset}, {true, gpio.Reset | gpio.Int}, {true, 0}, {false, 0},
	{true, gpio.Reset | gpio.Busy | gpio.Dir}, {false, gpio.Reset | gpio.Busy}, {true, gpio.Int | gpio.Busy | gpio.Dir},
}

func TestEveryChipBusSizeAndMode(t *testing.T) {
	for i, m := range daemontest.Modules() {
		for j, mode := range modes(m.Chip) {
			m := m // each parallel subtest needs its own
			w := wirings[(i+j)%len(wirings)]
			m.Size = mode.size
			m.Panel = mode.panel
			m.Lines = w.lines
			m.Reads = w.reads || mode.panel == noSnow
			m.More = fmt.Sprintf("[picture]\nrotate = %d", (i+j)%4*90)
			if m.Chip.ManualKeys && m.HasKeys() && j%2 == 0 {
				m.Keypad = `scan = "manual"`
			}
			t.Run(m.String(), func(t *testing.T) {
				t.Parallel()
				daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) { conform(r, m, uint64(100*i+j)) })
			})
		}
	}
}

func conform(r *daemontest.Rig, m daemontest.Module, seed uint64) {
	if !r.GlassEmpty() || !r.Module.State().On {
		r.Fatal("the glass is not blank and on after the init")
	}
	generator := r.NewPictureGenerator(seed)
	var picture *image.Gray
	for range 5 {
		picture = generator.Next()
		r.Show(picture)
		r.WantGlass(picture)
	}
	checkRepeat(r)
	if m.HasKeys() {
		checkKeys(r)
	}
	if m.HasTouch() {
		checkTouch(r)
	}
	checkMessage(r, picture)
	checkSleep(r, m, generator.SmallChange())
	if reads := r.Module.Stats().Reads; !m.Reads && reads != 0 {
		r.Errorf("%d reads on write-only wiring", reads)
	}
	r.Stop()
	if !r.GlassEmpty() {
		r.Error("the picture is still there after the stop")
	}
}

// checkRepeat sends the same frame again.
func checkRepeat(r *daemontest.Rig) {
	for range 3 { // a poll or a round of repair may come in between, but not each time
		before := r.Cycles()
		frames := r.Status().Frames
		r.App.Repeat()
		r.Settle()
		if r.Status().Frames == frames+1 && r.Cycles() == before {
			return
		}
	}
	r.Error("an unchanged frame costs cycles")
}

const reaction = 150 * time.Millisecond

func checkKeys(r *daemontest.Rig) {
	type change struct {
		out, in int
		down    bool
		want    string
	}
	steps := []change{
		{3, 3, true, "KEY_Z 1"}, {3, 3, false, "KEY_Z 0"},
		{0, 0, true, "KEY_A 1"}, {0, 2, true, "KEY_C 1"}, {0, 1, true, "KEY_B 1"},
		{0, 2, false, "KEY_C 0"}, {0, 0, false, "KEY_A 0"}, {0, 1, false, "KEY_B 0"},
	}
	if r.Config.Panel.AutoKeys { // one key at a time
		steps = []change{
			{3, 3, true, "KEY_Z 1"}, {3, 3, false, "KEY_Z 0"},
			{0, 0, true, "KEY_A 1"}, {0, 2, true, "KEY_A 0, KEY_C 1"},
			{0, 0, false, ""}, {0, 2, false, "KEY_C 0"},
		}
	}
	for _, step := range steps {
		r.Press(step.out, step.in, step.down)
		r.Advance(reaction)
		if got := r.Events.Take(); got != step.want {
			r.Fatalf("events: %q, want %q", got, step.want)
		}
	}
}

func checkTouch(r *daemontest.Rig) {
	dot := image.Pt(r.Config.Panel.Width/5, r.Config.Panel.Height*2/3)
	r.TouchDot(dot)
	r.Advance(reaction)
	r.Must(r.Module.Lift())
	r.Advance(reaction)
	var got image.Point
	events := r.Events.Take()
	_, err := fmt.Sscanf(events, "touch %d %d, lift", &got.X, &got.Y)
	if miss := got.Sub(r.PixelAt(dot)); err != nil || max(miss.X, -miss.X, miss.Y, -miss.Y) > 2 || strings.Count(events, ",") != 1 {
		r.Fatalf("events: %q, want one touch at %v and a lift", events, r.PixelAt(dot))
	}
}

func checkMessage(r *daemontest.Rig, picture *image.Gray) {
	spec := r.Config.Panel
	_, err := r.Do(control.Request{Op: control.OpMessage, Message: &chips.Message{Text: "Hi", Mix: chips.Alone}})
	// The RA8806 has no text in gray mode, and nothing fits the smallest glass.
	if lacks := spec.Gray && spec.Chip.Family == chips.RA8806 || spec.Height < 16; lacks && err != nil {
		r.WantGlass(picture)
		return
	}
	r.Must(err)
	inside, outside := 0, 0
	for i, shade := range r.Module.Glass().Pix {
		place := image.Pt(i%spec.Width, i/spec.Width)
		if spec.Chip.TurnsScan && r.Config.Picture.Rotate == 180 {
			place = r.PixelAt(place)
		}
		if shade != 0xff && place.X < 16 && place.Y < 16 {
			inside++
		} else if shade != 0xff {
			outside++
		}
	}
	if inside < 10 || inside > 128 || outside != 0 {
		r.Fatalf("two letters have %d dots, and %d more are on elsewhere", inside, outside)
	}
	r.MustDo(control.Request{Op: control.OpMessage})
	r.WantGlass(picture)
}

// checkSleep draws while the panel sleeps, and wakes it with a key if it has one.
func checkSleep(r *daemontest.Rig, m daemontest.Module, picture *image.Gray) {
	r.MustDo(control.Request{Op: control.OpSleep})
	r.Show(picture)
	if !r.GlassEmpty() {
		r.Fatal("the glass is not dark in sleep")
	}
	if m.HasKeys() {
		r.Advance(reaction)
		r.Press(1, 0, true)
		r.Advance(3 * reaction)
		r.Press(1, 0, false)
		r.Advance(3 * reaction)
	} else {
		r.MustDo(control.Request{Op: control.OpWake})
	}
	r.Settle()
	r.WantGlass(picture)
	if got := r.Events.Take(); got != "" {
		r.Fatalf("waking gave the events %q", got)
	}
}
