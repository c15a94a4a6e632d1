package daemon_test

import (
	"bytes"
	"image"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

// viewAfter returns the glass as the viewer of a panel with these lines of [picture] sees it after
// a request, the icon row likewise, and the warning. Nothing is drawn if the glass is on its side.
func viewAfter(t *testing.T, chip, picture string, req request) (view *image.Gray, icons []bool, warning string) {
	daemontest.Run(t, setup{Config: smallConfig(chip, "[picture]\n"+picture)}, func(r *rig) {
		o := r.Config.Picture
		if o.Rotate%180 == 0 {
			showNoise(r)
		}
		warning = r.MustDo(req).Warning
		r.Advance(1250 * time.Millisecond) // a scroll's first step
		glass := r.Module.Glass()
		row := r.Module.State().Icons
		view = daemontest.White(o.View())
		for i := range view.Pix {
			dot := o.ToGlass(image.Pt(i%view.Stride, i/view.Stride))
			view.Pix[i] = glass.GrayAt(dot.X, dot.Y).Y
		}
		for x := range row {
			icons = append(icons, row[o.ToGlass(image.Pt(x, 0)).X%len(row)])
		}
	})
	return view, icons, warning
}

func TestWhatTheChipDrawsIsUprightOrSaidNotToBe(t *testing.T) {
	requests := map[string]request{
		"message": {Op: control.OpMessage, Message: &chips.Message{Text: "Up\nright", X: 16, Y: 16}},
		"scroll":  {Op: control.OpEffects, Effects: chips.Effects{Scroll: chips.Up, Area: image.Rect(8, 4, 72, 36), Period: time.Second}},
		"icon":    {Op: control.OpIcon, Index: 3, On: true},
	}
	for chip, asks := range map[string][]string{
		"ra8806": {"message", "scroll"}, "ra8816": {"message", "scroll", "icon"}, "ra8803": {"message"}, "ra8835a": {"message"},
	} {
		variant, _ := chips.Lookup(chip)
		turns := map[string]bool{"rotate = 180": variant.TurnsScan, `mirror = "horizontal"`: variant.TurnsScan, `mirror = "vertical"`: variant.TurnsScan}
		if variant.TurnsScan {
			turns["rotate = 180\nmirror = \"vertical\""] = true
			turns["rotate = 180\nturn_scan = false"] = false
		}
		for _, ask := range asks {
			t.Run(chip+","+ask, func(t *testing.T) {
				plain, plainIcons, warning := viewAfter(t, chip, "", requests[ask])
				if warning != "" {
					t.Errorf("with no turn: %s", warning)
				}
				for picture, upright := range turns {
					view, icons, warning := viewAfter(t, chip, picture, requests[ask])
					same := bytes.Equal(view.Pix, plain.Pix) && slices.Equal(icons, plainIcons)
					if same != upright || strings.Contains(warning, "will not be upright") == upright {
						t.Errorf("%q: upright is %v, want %v; the warning is %q", picture, same, upright, warning)
					}
				}
			})
		}
	}
}

func TestOnItsSideOnlyRotatedTextIsUpright(t *testing.T) {
	message := func(rotate bool) request {
		return request{Op: control.OpMessage, Message: &chips.Message{Text: "F", Rotate: rotate}}
	}
	// letter returns the dots that are on, counted from the first.
	letter := func(view *image.Gray) (dots []image.Point) {
		first := bytes.IndexByte(view.Pix, 0)
		for i, shade := range view.Pix {
			if shade == 0 {
				dots = append(dots, image.Pt(i%view.Stride-first%view.Stride, i/view.Stride-first/view.Stride))
			}
		}
		return dots
	}
	var want []image.Point
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "")}, func(r *rig) {
		r.MustDo(message(false))
		want = letter(r.Module.Glass())
	})
	for _, c := range []struct {
		picture         string
		rotate, upright bool
	}{{"rotate = 90", true, true}, {"rotate = 90", false, false}, {"rotate = 270", true, false}} {
		view, _, warning := viewAfter(t, "ra8806", c.picture, message(c.rotate))
		if upright := slices.Equal(letter(view), want); upright != c.upright || upright != (warning == "") {
			t.Errorf("%+v: upright is %v, and the warning is %q", c, upright, warning)
		}
	}
}

func TestAMessageThatCannotBeFlippedAcrossPagesIsSaidNotToBe(t *testing.T) {
	m := daemontest.DefaultModule("ra8806", gpio.Reset)
	m.Size = "400x32"
	m.More = "[picture]\nrotate = 180\n[assume]\nextension_pages = \"first-full\""
	daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
		if warning := r.MustDo(alarm).Warning; !strings.Contains(warning, "two pages") {
			r.Errorf("the warning is %q", warning)
		}
		r.Module.ForgetViolations() // the emulator has the other reading of the pages
	})
}
