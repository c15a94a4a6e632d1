package viewer

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/panel"
)

const noRepair = "[repair]\nenabled = false\n"

func (r *rig) wantPicture(s scene, want *image.Gray) {
	r.Helper()
	if size := image.Pt(s.Width, s.Height); size != want.Rect.Size() {
		r.Fatalf("the scene is %v, want %v", size, want.Rect.Size())
	}
	for i, shade := range want.Pix {
		if got := s.level(i%s.Width, i/s.Width); got != 3-int(shade)/85 {
			r.Fatalf("dot %d,%d has level %d for a shade of %d", i%s.Width, i/s.Width, got, shade)
		}
	}
}

func TestPictureOutlineAndTouchAreUpright(t *testing.T) {
	for _, mounted := range []string{"", "rotate = 90", "rotate = 180", "rotate = 270\nmirror = \"horizontal\""} {
		t.Run(mounted, func(t *testing.T) {
			run(t, smallModule("ra8806", noRepair+"[picture]\n"+mounted), func(r *rig) {
				p := r.open()
				picture := r.NewPictureGenerator(1).Noise()
				r.Show(picture)
				r.wantPicture(p.latest(), picture)

				p.take()
				dot := image.Pt(11, 50)
				picture.SetGray(dot.X, dot.Y, color.Gray{Y: ^picture.GrayAt(dot.X, dot.Y).Y})
				r.Show(picture)
				var written image.Rectangle
				for _, s := range p.take() {
					for _, w := range s.Written {
						written = written.Union(image.Rect(w[0], w[1], w[0]+w[2], w[1]+w[3]))
					}
				}
				if !dot.In(written) || written.Dx()*written.Dy() != 8 {
					r.Errorf("a change at %v is outlined as %v", dot, written)
				}
				p.send(touch(dot.X, dot.Y), lift)
				r.wantEvents("touch 11 50, lift")
			})
		})
	}
}

func TestTheGlassComesFromDisplayMemory(t *testing.T) {
	m := smallModule("ra8803", noRepair)
	m.Panel = "gray = true"
	run(t, m, func(r *rig) {
		p := r.open()
		picture := r.NewPictureGenerator(1).Noise()
		r.Show(picture)
		before := p.latest()
		r.wantPicture(before, picture)
		r.Must(r.Module.Inject(emu.FlipMemory{Bits: 20}))
		r.wantPicture(p.latest(), r.Module.Glass())
		if string(p.latest().Dots) == string(before.Dots) {
			r.Error("damaged memory does not show")
		}
		if before.Full != 2*128*32/8 {
			r.Errorf("a full redraw in gray is %d cycles", before.Full)
		}
	})
}

func TestCostsAreThoseOfTheLatestFrames(t *testing.T) {
	m := smallModule("ra8835a", noRepair)
	run(t, m, func(r *rig) {
		generator := r.NewPictureGenerator(1)
		var want []int
		for range 130 {
			before := r.Cycles()
			r.Show(generator.SmallChange())
			want = append(want, r.Cycles()-before)
		}
		if slices.Max(want[10:]) == 0 {
			r.Fatal("no frame was sent")
		}
		s := r.open().latest()
		if fmt.Sprint(s.Costs) != fmt.Sprint(want[10:]) || s.Full != 128*64/8 {
			r.Errorf("costs %v of %d, want %v", s.Costs, s.Full, want[10:])
		}
	})
}

func TestReadingTheKeysIsNotACostOfAFrame(t *testing.T) {
	var costs []int
	for _, held := range []bool{false, true} {
		setup := daemontest.Setup{Config: smallModule("ra8806", noRepair).Config(), PinCost: 20 * time.Microsecond}
		daemontest.Run(t, setup, func(r *daemontest.Rig) {
			r.Press(0, 0, held)
			r.Advance(50 * time.Millisecond)
			r.Show(r.NewPictureGenerator(1).Noise())
			v, err := r.Daemon.View(r.Context())
			r.Must(err)
			costs = append(costs, v.Costs[len(v.Costs)-1])
		})
	}
	// After a reading the driver must name the memory again.
	if costs[0] < 1024 || costs[1] < costs[0] || costs[1] > costs[0]+20 {
		t.Errorf("a frame costs %d cycles, and %d with a key held", costs[0], costs[1])
	}
}

func TestLevelsAndSleep(t *testing.T) {
	for _, c := range []struct {
		chip, more          string
		contrast, backlight float64 // with both set to 25%
	}{
		{"ra8806", "[contrast]\ninvert = true\n[backlight]\nby = \"gpio\"\ninvert = true", 0.25, 1},
		{"ra8806", "[backlight]", 0.5, 0.25},
		{"ra8803", "[contrast]\n[backlight]", 0.25, 1},
		{"ra8816", "[backlight]", 0.25, 1},
	} {
		t.Run(c.chip+c.more, func(t *testing.T) {
			run(t, smallModule(c.chip, c.more), func(r *rig) {
				p := r.open()
				for name := range p.latest().Settings {
					p.send(fmt.Sprintf(`{"op":%q,"level":25}`, name))
				}
				r.Show(r.NewPictureGenerator(1).Noise())
				s := p.latest()
				if math.Abs(s.Contrast-c.contrast) > 0.03 || math.Abs(s.Backlight-c.backlight) > 0.03 || s.State != "on" || s.Dimmable != (c.backlight < 1) {
					r.Errorf("%s, contrast %v, backlight %v, dimmable %v", s.State, s.Contrast, s.Backlight, s.Dimmable)
				}
				p.send(`{"op":"sleep"}`)
				s = p.latest()
				if s.State != "asleep" || s.Backlight > 0.01 {
					r.Errorf("asleep, it is %s with a backlight of %v", s.State, s.Backlight)
				}
				r.wantPicture(s, daemontest.White(r.Config.Picture.View()))
				p.send(pressA, releaseA)
				r.Advance(time.Second)
				if p.latest().State != "on" {
					r.Error("a click does not wake it")
				}
			})
		})
	}
}

func TestARealPanelIsOnlyShown(t *testing.T) {
	daemontest.Run(t, daemontest.Setup{Config: smallModule("ra8806", "[contrast]").Config()}, func(base *daemontest.Rig) {
		base.Stop()
		base.App.Repeat()
		d, err := daemon.Open(base.Config, daemon.Options{
			NoSocket: true, Devices: base.Events, OpenSource: func() daemon.Source { return base.App },
			OpenPanel: func(cfg *config.Config) (*panel.Device, error) {
				p, err := panel.OpenOn(base.Module, nil, cfg.Panel, cfg.Bus, nil)
				if err == nil {
					p.Emulator = nil
				}
				return p, err
			},
		})
		base.Must(err)
		ctx, stop := context.WithCancel(base.Context())
		ended := make(chan error)
		go func() { ended <- d.Run(ctx) }()
		defer func() {
			stop()
			base.Must(<-ended)
			base.Must(d.Close())
		}()
		view(base, d, func(r *rig) {
			picture := r.NewPictureGenerator(1).Noise()
			r.App.Draw(picture)
			s := r.open().latest()
			r.wantPicture(s, picture)
			if s.Emulated || s.Keys != nil || s.Touch || len(s.Settings) != 0 {
				r.Errorf("it offers input: %v, %v, %v", s.Keys, s.Touch, s.Settings)
			}
			for _, message := range []string{pressA, touch(1, 1), `{"op":"sleep"}`, `{"op":"contrast","level":0}`} {
				p := r.open()
				p.send(message)
				if !strings.Contains(p.ended(), "only shows its picture") {
					r.Errorf("%s: %q", message, p.ended())
				}
			}
			r.wantEvents("")
			reply, err := d.Do(ctx, control.Request{Op: control.OpStatus})
			r.Must(err)
			if reply.Status.Sleep != "" || *reply.Status.Contrast != 50 {
				r.Errorf("the status is %+v", reply.Status)
			}
		})
	})
}

func TestNoClientNoWorkAndNoChangeNoMessage(t *testing.T) {
	run(t, smallModule("ra8816", noRepair), func(r *rig) {
		r.Advance(time.Minute)
		if r.views.Load() != 0 {
			r.Errorf("%d looks with no client", r.views.Load())
		}
		p := r.open()
		cycles := r.Cycles()
		r.Advance(2 * (pingEvery + replyTimeout))
		if n := len(p.take()); n != 1 || p.ended() != "" || r.Cycles() != cycles {
			r.Errorf("a still panel takes %d scenes and %d cycles; the end was %q", n, r.Cycles()-cycles, p.ended())
		}
		r.Must(p.pipe.Close())
		r.Advance(time.Millisecond)
		views := r.views.Load()
		r.Advance(time.Minute)
		if views == 0 || r.views.Load() != views {
			r.Errorf("%d looks while it was there, and %d in all", views, r.views.Load())
		}
	})
}

func TestAStalledClientDelaysNobodyAndIsDropped(t *testing.T) {
	run(t, smallModule("ra8816", noRepair), func(r *rig) {
		stalled := r.connect()
		active := r.open()
		generator := r.NewPictureGenerator(1)
		stalled.send(pressA)
		for range 5 {
			picture := generator.Next()
			began := time.Now()
			r.Show(picture)
			if time.Since(began) > 50*time.Millisecond { // of virtual time
				r.Errorf("a frame takes %v", time.Since(began))
			}
			r.WantGlass(picture)
			r.wantPicture(active.latest(), picture)
		}
		r.wantEvents("KEY_A 1")
		r.Advance(replyTimeout)
		r.wantEvents("KEY_A 0")
		if active.ended() != "" {
			r.Errorf("the other client has gone too: %s", active.ended())
		}
	})
}

func TestAClientThatAnswersNoPingIsDropped(t *testing.T) {
	run(t, smallModule("ra8816", noRepair), func(r *rig) {
		gone := r.connect()
		go func() { // the network takes all that is sent, and nothing comes back
			for err := error(nil); err == nil; {
				_, err = gone.pipe.Read(make([]byte, 4096))
			}
		}()
		gone.send(pressA)
		r.Advance(replyTimeout)
		r.wantEvents("KEY_A 1")
		r.Advance(pingEvery + time.Second)
		r.wantEvents("KEY_A 0")
	})
}
