package daemon_test

import (
	"context"
	"errors"
	"image"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/fbdev"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
	"raiofb/internal/play"
)

var clearAll = request{Op: control.OpMessage}

func showRequest(img *image.Gray, mix chips.Mix) request {
	return request{Op: control.OpPicture, Picture: picture.Dots(img), Name: "a.png", Mix: mix}
}

// expectedGlass returns what the glass shows of a black and white picture over an app's,
// with no mix or with xor.
func expectedGlass(app, shown *image.Gray, mix chips.Mix) *image.Gray {
	out := &image.Gray{Pix: slices.Clone(shown.Pix), Stride: shown.Stride, Rect: shown.Rect}
	if mix == chips.Xor {
		for i := range out.Pix {
			out.Pix[i] ^= ^app.Pix[i]
		}
	}
	return out
}

// eachChipAndMix runs a test on each family, with and without a mix where it has one.
func eachChipAndMix(t *testing.T, test func(r *rig, mix chips.Mix)) {
	for _, chip := range []string{"ra8835a", "ra8806", "ra8803", "ra8816"} {
		for _, mix := range []chips.Mix{"", chips.Xor} {
			if chip == "ra8816" && mix != "" {
				continue
			}
			t.Run(chip+"/"+string(mix), func(t *testing.T) {
				daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) { test(r, mix) })
			})
		}
	}
}

func TestAShownPictureStaysUntilItIsCleared(t *testing.T) {
	eachChipAndMix(t, func(r *rig, mix chips.Mix) {
		shown := r.NewPictureGenerator(2).Noise()
		r.MustDo(showRequest(shown, mix))
		app := showNoise(r)
		want := expectedGlass(app, shown, mix)
		r.WantGlass(want)
		if got := r.Status().Picture; got == nil || *got != (control.Shown{Name: "a.png", Mix: mix}) {
			r.Errorf("the status has %+v", got)
		}

		for _, op := range []string{control.OpSleep, control.OpWake, control.OpReset, control.OpReload} {
			r.MustDo(request{Op: op})
		}
		r.WantGlass(want)
		for _, fault := range []emu.Fault{emu.BrownOut{LoseMemory: true}, emu.FlipMemory{Bits: 5000}} {
			r.Must(r.Module.Inject(fault))
			r.Advance(time.Minute)
			r.Module.ForgetViolations()
			r.WantGlass(want)
		}

		r.MustDo(clearAll)
		r.MustDo(request{Op: control.OpReset})
		r.WantGlass(app)
		if got := r.Status().Picture; got != nil {
			r.Errorf("once it is cleared, the status has %+v", got)
		}
	})
}

func TestAShownPictureEndsOnTime(t *testing.T) {
	eachChipAndMix(t, func(r *rig, mix chips.Mix) {
		app := showNoise(r)
		shown := r.NewPictureGenerator(2).Noise()
		brief := showRequest(shown, mix)
		brief.For = time.Second
		r.MustDo(brief)
		r.Advance(time.Second - shortWait)
		r.WantGlass(expectedGlass(app, shown, mix))
		time.Sleep(2 * shortWait)
		r.WantGlass(app)

		r.MustDo(brief)
		r.MustDo(request{Op: control.OpSleep})
		r.Advance(2 * time.Second)
		if got := r.Status().Picture; got != nil {
			r.Errorf("after its time, the status of a sleeping panel has %+v", got)
		}
		r.MustDo(request{Op: control.OpWake})
		r.WantGlass(app)

		r.MustDo(brief)
		r.MustDo(showRequest(shown, mix))
		r.Advance(2 * time.Second)
		r.WantGlass(expectedGlass(app, shown, mix))
	})
}

func TestAShownPictureReplacesAMessageOrAnotherPicture(t *testing.T) {
	eachChipAndMix(t, func(r *rig, mix chips.Mix) {
		app := showNoise(r)
		shown := r.NewPictureGenerator(2).Noise()
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "Hello"}, For: time.Second})
		r.MustDo(showRequest(shown, mix))
		r.Advance(2 * time.Second)
		r.WantGlass(expectedGlass(app, shown, mix))
		if got := r.Status().Message; got != "" {
			r.Errorf("the status still has the message %q", got)
		}
		r.MustDo(showRequest(shown, chips.Alone))
		r.WantGlass(shown)
	})
}

func TestAMessageGoesOverAShownPictureButTakesTheLayerOfAMixedOne(t *testing.T) {
	eachChipAndMix(t, func(r *rig, mix chips.Mix) {
		app := showNoise(r)
		shown := r.NewPictureGenerator(2).Noise()
		r.MustDo(showRequest(shown, mix))
		r.MustDo(request{Op: control.OpMessage, Message: &chips.Message{Text: "Hello"}, For: time.Second})
		r.Advance(2 * time.Second)
		r.MustDo(request{Op: control.OpReset})
		if mix == "" {
			r.WantGlass(shown)
		} else {
			r.WantGlass(app)
		}
	})
}

func TestAShownPictureTurnsWithAReload(t *testing.T) {
	eachChipAndMix(t, func(r *rig, mix chips.Mix) {
		app := showNoise(r)
		shown := r.NewPictureGenerator(2).Noise()
		r.MustDo(showRequest(shown, mix))
		want := expectedGlass(app, shown, mix)
		slices.Reverse(want.Pix)
		r.Must(r.Rewrite(smallConfig(r.Config.Panel.Chip.Name, "[picture]\nrotate = 180")))
		r.Settle()
		r.WantGlass(want)
		if got := r.MustDo(request{Op: control.OpConversion}).Conversion.Rotate; got != 180 {
			r.Errorf("clients are told a rotation of %d", got)
		}
	})
}

func TestAReloadThatTakesTheSpareLayerEndsAMixedPicture(t *testing.T) {
	m := daemontest.DefaultModule("ra8806", gpio.Reset)
	m.Size = "128x64"
	daemontest.Run(t, setup{Config: m.Config()}, func(r *rig) {
		app := showNoise(r)
		r.MustDo(showRequest(r.NewPictureGenerator(2).Noise(), chips.Xor))
		m.Panel = "gray = true"
		r.Must(r.Rewrite(m.Config()))
		r.Settle()
		r.WantGlass(app)
		if status := r.Status(); status.Picture != nil || status.Recoveries != 0 || status.Panel != control.PanelOK {
			r.Errorf("the status is %+v", status)
		}
	})
}

func TestARefusedPictureChangesNothing(t *testing.T) {
	for chip, cause := range map[string]string{"ra8816": "the ra8816 has no spare layer", "ra8835a": `by "nor"`} {
		daemontest.Run(t, setup{Config: smallConfig(chip, "")}, func(r *rig) {
			shown := r.NewPictureGenerator(2).Noise()
			r.MustDo(showRequest(shown, ""))
			other := r.NewPictureGenerator(3).Noise()
			negative := showRequest(other, "")
			negative.For = -1
			masked := showRequest(other, "")
			masked.Mask = chips.NewBitmap(8, 8)
			for cause, bad := range map[string]request{
				cause: showRequest(other, chips.Nor), "negative time": negative, "the mask must": masked,
				"the glass is 128x64": showRequest(daemontest.White(image.Pt(64, 128)), ""),
			} {
				_, err := r.Do(bad)
				wantError(r, err, cause)
			}
			r.WantGlass(shown)
		})
	}
}

// firstFrameOnly gives the first frame of a source, and then waits.
type firstFrameOnly struct {
	daemon.Source
	given bool
}

func (o *firstFrameOnly) Next(ctx context.Context) (fbdev.Frame, error) {
	if o.given {
		<-ctx.Done()
		return fbdev.Frame{}, ctx.Err()
	}
	o.given = true
	return o.Source.Next(ctx)
}

func TestTheSnapshotAndViewOfARealPanelHaveTheShownPicture(t *testing.T) {
	must := func(errs ...error) {
		t.Helper()
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "lcd.toml")
	must(os.WriteFile(path, []byte("[panel]\nchip = \"ra8806\"\nsize = \"128x64\"\n[bus]\ntype = \"emulator\""), 0o600))
	cfg, err := config.Load(path)
	must(err)
	app := chips.NewBitmap(128, 64)
	shown := chips.NewBitmap(128, 64)
	app.Pix[0] = 0b1100
	shown.Pix[0] = 0b1010
	var module *emu.Panel
	d, err := daemon.Open(cfg, daemon.Options{
		NoSocket: true,
		OpenSource: func() daemon.Source {
			return &firstFrameOnly{Source: play.NewBitmaps(128, 64, func() (*chips.Bitmap, error) { return app, nil })}
		},
		OpenPanel: func(cfg *config.Config) (*panel.Device, error) {
			p, err := panel.Open(cfg.Name, cfg.Panel, cfg.Bus, nil)
			if err == nil { // the daemon takes it for a real one
				module = p.Emulator
				p.Emulator = nil
			}
			return p, err
		},
	})
	must(err)
	ended := make(chan error)
	go func() { ended <- d.Run(t.Context()) }()
	t.Cleanup(func() { must(<-ended, d.Close()) })

	for _, mix := range []chips.Mix{"", chips.Or, chips.Xor, chips.And, chips.Nor} {
		_, err := d.Do(t.Context(), request{Op: control.OpPicture, Picture: shown, Mix: mix})
		must(err)
		reply, err := d.Do(t.Context(), request{Op: control.OpSnapshot})
		must(err)
		view, err := d.View(t.Context())
		must(err)
		glass := picture.Dots(module.Glass())
		if !reflect.DeepEqual(reply.Picture, glass) || !reflect.DeepEqual(view.Picture, glass) {
			t.Errorf("mix %q: the glass starts with %08b, the snapshot with %08b, the view with %08b", mix, glass.Pix[0], reply.Picture.Pix[0], view.Picture.Pix[0])
		}
	}
}
