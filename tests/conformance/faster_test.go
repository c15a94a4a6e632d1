package conformance

import (
	"image"
	"testing"

	"raiofb/chips/emu"
	"raiofb/internal/daemon/daemontest"
)

// scroll shows a terminal, with a fixed header if the screen can be split, and calls look
// with each picture.
func scroll(r *daemontest.Rig, seed uint64, look func(*image.Gray)) {
	generator := r.NewPictureGenerator(seed)
	p := r.Config.Panel
	header := 0
	if p.SplitScreen {
		header = p.Height / 4
	}
	r.Show(generator.Noise())
	for range 6 {
		picture := generator.Scrolled(header, p.Height)
		r.Show(picture)
		look(picture)
	}
}

func TestTheFasterSettingsUnderEachReading(t *testing.T) {
	sizes := map[bool][]string{true: {"240x64", "160x128", "100x37"}, false: {"128x32", "122x32", "64x20"}}
	for i, m := range daemontest.Modules() {
		for j, assumption := range m.Assumptions() {
			m := m.WithFasterSetting(assumption)
			w := wirings[(i+j)%len(wirings)]
			m.Size = sizes[m.Chip.SplitScreen][(i+j)%3]
			m.Lines = w.lines
			m.Reads = w.reads
			if m.Chip.MaxHeight == 64 && (i+j)%2 == 0 {
				m.Size = []string{"144x64", "96x40"}[i%2]
			}
			t.Run(m.String(), func(t *testing.T) {
				t.Parallel()
				daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) {
					scroll(r, uint64(i), r.WantGlass)
					r.Show(daemontest.White(r.Config.Picture.View()))
					conform(r, m, uint64(100*i+j))
				})
			})
		}
	}
}

// This shows that the test above does use the settings, and that a wrong assumption is
// harmless while its setting is off.
func TestAWrongReadingShowsOnlyWithItsSetting(t *testing.T) {
	for name, c := range map[string]struct {
		chip   string
		differ func(*emu.Config)
	}{
		"split_row":        {"ra8835a", func(c *emu.Config) { c.SplitAtSL = true }},
		"offset_direction": {"ra8816", func(c *emu.Config) { c.OffsetDown = true }},
		"offset_writes":    {"ra8816", func(c *emu.Config) { c.OffsetMovesWrites = true }},
	} {
		plain := daemontest.DefaultModule(c.chip, 0)
		plain.Size = "128x64"
		plain.Reads = false
		for on, m := range map[bool]daemontest.Module{false: plain, true: plain.WithFasterSetting("")} {
			t.Run(name+","+m.String(), func(t *testing.T) {
				daemontest.Run(t, daemontest.Setup{Config: m.Config(), Module: c.differ}, func(r *daemontest.Rig) {
					wrong := false
					scroll(r, 1, func(picture *image.Gray) { wrong = wrong || r.Differs(picture) != nil })
					if wrong != on {
						r.Errorf("a wrong glass is %t, want %t", wrong, on)
					}
				})
			})
		}
	}
}
