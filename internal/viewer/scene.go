package viewer

import (
	"image"
	"strings"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/daemon"
	"raiofb/internal/mono"
)

// scene is all that a page shows. page/scene.js describes it to the scripts.
type scene struct {
	Name     string `json:"name"`
	Chip     string `json:"chip"`
	Bus      string `json:"bus"`
	Emulated bool   `json:"emulated"`
	Gray     bool   `json:"gray"`
	Negative bool   `json:"negative"` // a dot that is on is bright
	Keys     []key  `json:"keys,omitempty"`
	Touch    bool   `json:"touch"`
	Note     string `json:"note"` // says which input the panel lacks

	Width  int    `json:"width"`
	Height int    `json:"height"`
	Dots   []byte `json:"dots"` // levels from 0 (off) to 3, four to a byte, the first lowest
	Icons  []bool `json:"icons,omitempty"`

	State     string  `json:"state"`     // on, off, asleep or missing
	Contrast  float64 `json:"contrast"`  // 0 to 1, as it reaches the glass
	Backlight float64 `json:"backlight"` // 0 to 1, likewise
	// Settings has the contrast and the backlight in percent, if a page can set them.
	Settings map[string]int `json:"settings"`
	Dimmable bool           `json:"dimmable"` // the backlight has more than off and on

	Written [][4]int `json:"written,omitempty"` // x, y, width and height, since the last scene
	Costs   []int    `json:"costs,omitempty"`
	Full    int      `json:"full"` // the cycles of a full redraw
}

type key struct {
	ID   contact `json:"id"`
	Name string  `json:"name"` // without KEY_
}

// defaultContrast is shown if the daemon cannot set the contrast. It assumes a potentiometer
// that is set correctly.
const defaultContrast = 0.5

func newScene(v daemon.View) scene {
	cfg := v.Config
	mount := newMounting(v.Config.Picture)
	s := scene{
		Name: cfg.Name, Chip: strings.ToUpper(cfg.Panel.Chip.Name), Bus: string(cfg.Panel.Bus),
		Emulated: v.Emulator != nil, Gray: cfg.Panel.Gray, Negative: cfg.Picture.Invert,
		Width: mount.size.X, Height: mount.size.Y, State: "on", Contrast: defaultContrast, Backlight: 1, Settings: map[string]int{},
	}
	if s.Emulated {
		s.addEmulator(v, mount)
		s.addInput(cfg)
	} else {
		s.addPicture(v, mount)
	}
	if v.Missing {
		s.State = "missing"
	} else if v.Asleep {
		s.State = "asleep"
	}
	return s
}

func (s *scene) addPicture(v daemon.View, mount mounting) {
	s.Note = "This is a real panel. The page shows the picture that was sent to it, and takes no input."
	level := v.Picture.Level
	if v.Asleep {
		level = func(int, int) int { return 0 }
	}
	if v.Config.Backlight.Present && (v.Asleep || v.Backlight == 0) {
		s.Backlight = 0
	}
	s.Dots = mount.pack(level)
}

func (s *scene) addEmulator(v daemon.View, mount mounting) {
	cfg := v.Config
	for _, r := range v.Emulator.TakeWritten() {
		r = mount.toView(r)
		s.Written = append(s.Written, [4]int{r.Min.X, r.Min.Y, r.Dx(), r.Dy()})
	}
	glass := v.Emulator.Glass()
	state := v.Emulator.State()
	s.Dots = mount.pack(func(x, y int) int { return 3 - int(glass.Pix[y*glass.Stride+x]>>6) })
	s.Icons = state.Icons
	s.Costs = v.Costs
	s.Full = (cfg.Panel.Width + 7) / 8 * cfg.Panel.Height
	if s.Gray {
		s.Full *= 2
	}
	if !state.On {
		s.State = "off"
	}
	if cfg.Contrast.Present {
		s.Contrast = contrast(cfg, state)
		s.Settings["contrast"] = v.Contrast
	}
	if cfg.Backlight.Present {
		s.Backlight = backlight(cfg, state)
		s.Settings["backlight"] = v.Backlight
		s.Dimmable = cfg.Panel.Backlight == chips.PWM
	}
}

func (s *scene) addInput(cfg *config.Config) {
	for c := contact(0); c < pen && cfg.Keypad != nil; c++ {
		if k := c.key(&cfg.Keypad.Map); k != 0 {
			s.Keys = append(s.Keys, key{c, strings.TrimPrefix(k.String(), "KEY_")})
		}
	}
	s.Touch = cfg.Touch != nil
	var notes []string
	chip := cfg.Panel.Chip
	if len(chip.Keypads) == 0 && !chip.Touch {
		s.Note = "The " + s.Chip + " has no keypad or touch input."
		return
	}
	if s.Keys == nil {
		notes = append(notes, "The config has no [keypad].")
	}
	if !chip.Touch {
		notes = append(notes, "The "+s.Chip+" has no touch input.")
	} else if !s.Touch {
		notes = append(notes, "The config has no [touch].")
	}
	s.Note = strings.Join(notes, " ")
}

// contrast returns the contrast at the glass, from the chip's output and the module's circuit.
func contrast(cfg *config.Config, state emu.State) float64 {
	if cfg.Panel.Contrast == chips.PWM {
		return applyInvert(cfg.Contrast, state.PWM)
	}
	return applyInvert(cfg.Contrast, max(state.Contrast, 0))
}

func backlight(cfg *config.Config, state emu.State) float64 {
	lit := state.EL
	if cfg.Bus.Wired&gpio.Backlight != 0 {
		lit = state.BacklightLine != cfg.Bus.BacklightLow
	} else if cfg.Panel.Backlight == chips.PWM {
		return applyInvert(cfg.Backlight, state.PWM)
	}
	if lit {
		return 1
	}
	return 0
}

func applyInvert(circuit config.Level, output float64) float64 {
	if circuit.Invert {
		return 1 - output
	}
	return output
}

// mounting maps the glass to the page. It turns the glass as the config says that it is
// mounted, so that the picture is upright.
type mounting struct {
	size                image.Point // as shown
	origin, right, down image.Point // on the glass: the top left dot, and the steps from it
}

func newMounting(o mono.Options) mounting {
	origin := o.ToGlass(image.Point{})
	return mounting{o.View(), origin, o.ToGlass(image.Pt(1, 0)).Sub(origin), o.ToGlass(image.Pt(0, 1)).Sub(origin)}
}

// pack returns a scene's dots, given the level of each dot of the glass.
func (m mounting) pack(level func(x, y int) int) []byte {
	dots := make([]byte, (m.size.X*m.size.Y+3)/4)
	for y := range m.size.Y {
		p := m.origin.Add(m.down.Mul(y))
		for i := y * m.size.X; i < (y+1)*m.size.X; i++ {
			dots[i/4] |= byte(level(p.X, p.Y)) << (i % 4 * 2)
			p = p.Add(m.right)
		}
	}
	return dots
}

// toView returns where a rectangle of the glass appears on the page.
func (m mounting) toView(r image.Rectangle) image.Rectangle {
	dot := func(p image.Point) image.Rectangle {
		p = p.Sub(m.origin)
		p = image.Pt(p.X*m.right.X+p.Y*m.right.Y, p.X*m.down.X+p.Y*m.down.Y)
		return image.Rect(p.X, p.Y, p.X+1, p.Y+1)
	}
	return dot(r.Min).Union(dot(r.Max.Sub(image.Pt(1, 1))))
}
