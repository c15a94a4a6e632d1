package daemon_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/internal/calibration"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/input"
)

func TestReload(t *testing.T) {
	first := smallConfig("ra8806", "[contrast]\nlevel = 10")
	daemontest.Run(t, setup{Config: first}, func(r *rig) {
		picture := showNoise(r)
		resets := r.Module.Stats().Resets
		wantError(r, r.Rewrite(first+"lvel = 3"), "did you mean level?")

		// Levels and the calibration change in place.
		r.Must(calibration.Save(r.Config.CalibrationPath, input.Calibration{0.001, 0, 100, 0, 0.001, 50}))
		r.Must(r.Rewrite(strings.Replace(first, "level = 10", "level = 100", 1)))
		r.Must(r.Module.Touch(200, 200))
		wantEvents(r, "touch 100 50")
		r.WantGlass(picture)
		if r.Module.State().PWM != 1 || r.Module.Stats().Resets != resets || r.Events.Created() != 2 {
			r.Errorf("the chip is %+v, and %d devices were made", r.Module.State(), r.Events.Created())
		}
		r.Must(os.WriteFile(r.Config.CalibrationPath, []byte("junk"), 0o600))
		wantError(r, r.Rewrite(first), "calibration")
		r.Must(os.Remove(r.Config.CalibrationPath))

		// A new keymap needs new devices.
		r.Must(r.Module.Lift())
		r.Press(0, 0, true)
		r.Advance(shortWait)
		r.Events.Take()
		r.Must(r.Rewrite(strings.Replace(first, `"A"`, `"Q"`, 1)))
		r.Press(0, 0, false)
		wantEvents(r, "KEY_A 0")
		tap(r)
		wantEvents(r, "KEY_Q 1, KEY_Q 0")

		// If they cannot be had, the running config stays.
		refusals := []error{errors.New("no room")}
		r.Events.Refuse = func(string) (err error) {
			err = errors.Join(refusals...)
			refusals = nil
			return err
		}
		wantError(r, r.Rewrite(first), "no room")
		r.Settle()
		tap(r)
		wantEvents(r, "KEY_Q 1, KEY_Q 0")
		r.WantGlass(picture)
	})
}

const (
	withPins    = "[pins]\nio2 = \"output\"\n"
	withLevels  = withPins + "[contrast]\nlevel = 40\n[backlight]\npin = 50\n"
	wrongSource = "[framebuffer]\nsource = \"file\"\npath = \"no/such/folder/frame\"\n"
)

// setAll sets all that ctl can on an RA8816.
func setAll(ask func(request) control.Reply) {
	for _, req := range []request{
		{Op: control.OpPin, Index: 2, On: true}, {Op: control.OpContrast, Level: 90}, {Op: control.OpBacklight},
		{Op: control.OpIcon, Index: 7, On: true}, {Op: control.OpMessage, Message: &chips.Message{Text: "ALARM"}, For: time.Hour},
		{Op: control.OpEffects, Effects: chips.Effects{Invert: true}},
	} {
		ask(req)
	}
}

// observed is all that a user can see of a daemon and its module, but the count of frames.
type observed struct {
	Status control.Status
	State  emu.State
	Glass  []byte
}

func observe(status *control.Status, module *emu.Panel) observed {
	status.Frames = 0
	return observed{*status, module.State(), module.Glass().Pix}
}

func wantSame(t *testing.T, got, want observed) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("the status is %+v, and was %+v\nthe chip is %+v, and was %+v\nthe glass is the same: %v",
			got.Status, want.Status, got.State, want.State, bytes.Equal(got.Glass, want.Glass))
	}
}

const fileSource = "[framebuffer]\nsource = \"file\"\npath = \"frame\"\n"

// runWithOwnSource is daemontest.Run with the config's own source, and emulators that the daemon makes.
func runWithOwnSource(t *testing.T, text string, test func(*rig)) {
	path := filepath.Join(t.TempDir(), "lcd.toml")
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, Events: &daemontest.Events{}}
		r.Must(os.WriteFile(path, []byte(text), 0o600))
		var err error
		r.Config, err = config.Load(path)
		r.Must(err)
		r.Daemon, err = daemon.Open(r.Config, daemon.Options{NoSocket: true, Devices: r.Events})
		r.Must(err)
		ended := make(chan error)
		go func() { ended <- r.Daemon.Run(t.Context()) }()
		t.Cleanup(func() { r.Must(errors.Join(<-ended, r.Daemon.Close())) })
		r.Module = r.Daemon.Emulator()
		r.Status()
		test(r)
	})
}

func TestAReloadWithAWrongPathChangesNothing(t *testing.T) {
	good := smallConfig("ra8816", withLevels+fileSource)
	runWithOwnSource(t, good, func(r *rig) {
		setAll(r.MustDo)
		module := r.Daemon.Emulator()
		before := observe(r.Status(), module)
		for _, wrong := range []string{
			smallConfig("ra8816", withLevels+wrongSource),
			smallConfig("ra8806", wrongSource),
			strings.NewReplacer("[bus]", "[bus]\nsnapshot = \"no/such/folder/glass.png\"", `"frame"`, `"other"`).Replace(good),
		} {
			wantError(r, r.Rewrite(wrong), "no/such/folder")
			wantSame(t, observe(r.Status(), r.Daemon.Emulator()), before)
			if r.Daemon.Emulator() != module || module.Stats().Resets != 1 {
				t.Fatal("the panel has been started again")
			}
		}
		if _, err := os.Stat(filepath.Join(filepath.Dir(r.Config.Path), "other")); err == nil {
			r.Error("a file is left behind")
		}
		r.MustDo(clearAll)
		r.MustDo(request{Op: control.OpEffects})
		r.Must(os.WriteFile(r.Config.Framebuffer.Path, make([]byte, 128*64*4), 0o600))
		time.Sleep(time.Second)
		if slices.Contains(module.Glass().Pix, 0xff) {
			t.Error("drawing no longer shows")
		}
	})
}

func TestARefusedReloadChangesNothing(t *testing.T) {
	refusal := errors.New("no room")
	other := strings.NewReplacer(`"A"`, `"Q"`, "[keypad]", "[picture]\ninvert = true\n[sleep]\ndeep = false\n[keypad]").Replace
	for name, refuse := range map[string]func(*rig){
		"keyboard": func(r *rig) { r.Events.Refuse = func(string) error { return refusal } },
		"panel":    func(r *rig) { r.RefusePanel = refusal },
	} {
		t.Run(name, func(t *testing.T) {
			daemontest.Run(t, setup{Config: smallConfig("ra8816", withLevels)}, func(r *rig) {
				setAll(r.MustDo)
				r.Press(0, 0, true)
				wantEvents(r, "KEY_A 1")
				before := observe(r.Status(), r.Module)
				refuse(r)
				wantError(r, r.Rewrite(other(smallConfig("ra8816", withPins))), "no room")
				wantEvents(r, "")
				wantSame(t, observe(r.Status(), r.Module), before)
				r.Press(0, 0, false)
				wantEvents(r, "KEY_A 0")
				if r.Module.Stats().Resets != 1 || r.Events.Open() != 1 {
					r.Errorf("%d resets, and %d devices are open", r.Module.Stats().Resets, r.Events.Open())
				}
			})
		})
	}
}

func TestAnAcceptedReloadChangesOnlyWhatTheConfigHas(t *testing.T) {
	first := smallConfig("ra8816", withLevels)
	for name, c := range map[string]struct {
		config          string
		resets, devices int
	}{
		"nothing":  {first, 0, 0},
		"keymap":   {strings.Replace(first, `"A"`, `"Q"`, 1), 0, 1},
		"picture":  {first + "[picture]\nthreshold = 100", 0, 0},
		"source":   {first + "[framebuffer]\nname = \"other\"", 0, 0},
		"timers":   {first + "[sleep]\nafter = \"1h\"\n[repair]\nscrub = \"burst\"", 0, 0},
		"the chip": {first + "[sleep]\ndeep = false", 1, 0},
	} {
		t.Run(name, func(t *testing.T) {
			daemontest.Run(t, setup{Config: first}, func(r *rig) {
				setAll(r.MustDo)
				watcher, err := r.Daemon.Lend(r.Context(), false)
				r.Must(err)
				before := observe(r.Status(), r.Module)
				r.Must(r.Rewrite(c.config))
				wantSame(t, observe(r.Status(), r.Module), before)
				if r.Module.Stats().Resets != 1+c.resets || r.Events.Created() != 1+c.devices || r.Events.Open() != 1 {
					r.Errorf("%d resets; %d devices were made, and %d are open", r.Module.Stats().Resets, r.Events.Created(), r.Events.Open())
				}
				tap(r)
				if _, err := watcher.Next(r.Context()); err != nil {
					r.Errorf("a watcher gets %v", err)
				}
				r.Advance(time.Hour)
				if message := r.Status().Message; message != "" {
					r.Errorf("the message %q has lost its time", message)
				}
			})
		})
	}
}

func TestANewLevelInTheConfigReplacesOnlyThatLevel(t *testing.T) {
	first := smallConfig("ra8816", withLevels)
	for _, c := range []struct {
		config              string
		contrast, backlight int
	}{
		{strings.Replace(first, "level = 40", "level = 0", 1), 0, 0},
		{first + "level = 70", 90, 70},
	} {
		daemontest.Run(t, setup{Config: first}, func(r *rig) {
			setAll(r.MustDo)
			r.Must(r.Rewrite(c.config))
			status := r.Status()
			state := r.Module.State()
			if *status.Contrast != c.contrast || *status.Backlight != c.backlight ||
				math.Abs(100*state.Contrast-float64(c.contrast)) > 2 || state.BacklightLine != (c.backlight > 0) {
				r.Errorf("the contrast is %d and the backlight %d; the chip is %+v", *status.Contrast, *status.Backlight, state)
			}
		})
	}
}

func TestAReloadDropsWhatTheNewConfigHasNoPlaceFor(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8816", withLevels)}, func(r *rig) {
		setAll(r.MustDo)
		r.Must(r.Rewrite(smallConfig("ra8816", "")))
		status := r.Status()
		if len(status.PinsHigh) != 0 || status.Message != "ALARM" || status.Panel != control.PanelOK || r.Log.Count("what ctl pin has set") != 1 {
			r.Errorf("the status is %+v", status)
		}
	})
}

func TestAReloadDecidesAgainOnIdleSleepAlone(t *testing.T) {
	const brief = "[sleep]\nafter = \"5s\"\n"
	for name, c := range map[string]struct{ before, config, after string }{
		"no idle time":     {"idle", "", ""},
		"a longer one":     {"idle", "[sleep]\nafter = \"1h\"", ""},
		"a shorter one":    {"idle", "[sleep]\nafter = \"2s\"", "idle"},
		"a new driver":     {"idle", brief + "deep = false", "idle"},
		"asked":            {"asked", "", "asked"},
		"asked, new frame": {"asked", "[picture]\nthreshold = 100", "asked"},
		"blanked":          {"blanked", "[sleep]\ndeep = false\n[picture]\nthreshold = 100", "blanked"},
	} {
		t.Run(name, func(t *testing.T) {
			const light = "[backlight]\npin = 50\n"
			daemontest.Run(t, setup{Config: smallConfig("ra8806a", light+brief)}, func(r *rig) {
				picture := showNoise(r)
				r.App.Blank(c.before == "blanked")
				if c.before == "asked" {
					r.MustDo(request{Op: control.OpSleep})
				}
				r.Advance(time.Minute)
				wantSleep(r, c.before)
				r.Must(r.Rewrite(smallConfig("ra8806a", light+c.config)))
				wantSleep(r, c.after)
				if r.Module.State().BacklightLine != (c.after == "") {
					r.Errorf("the chip is %+v", r.Module.State())
				}
				r.Advance(shortWait)
				tap(r)
				r.WantGlass(picture)
			})
		})
	}
}

func TestANewIdleTimeCountsFromTheReload(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806a", "")}, func(r *rig) {
		r.Advance(time.Minute)
		r.Must(r.Rewrite(smallConfig("ra8806a", "[sleep]\nafter = \"5s\"")))
		r.Advance(4 * time.Second)
		wantSleep(r, "")
		r.Advance(2 * time.Second)
		wantSleep(r, "idle")
	})
}

func TestAReloadBringsNoStartPictureBack(t *testing.T) {
	first := smallConfig("ra8806", fileSource)
	runWithOwnSource(t, first, func(r *rig) {
		if r.GlassEmpty() {
			r.Fatal("there is no start picture")
		}
		r.MustDo(alarm)
		glass := r.Module.Glass()
		r.Must(r.Rewrite(first + "[picture]\nthreshold = 100"))
		r.WantGlass(glass)
	})
	runWithOwnSource(t, first, func(r *rig) {
		// A program draws white, and keeps the file's time.
		path := r.Config.Framebuffer.Path
		info, err := os.Stat(path)
		r.Must(err)
		for _, shade := range []byte{0, 0xff} {
			r.Must(os.WriteFile(path, bytes.Repeat([]byte{shade}, 128*64*4), 0o600))
			time.Sleep(time.Second)
		}
		r.Must(os.Chtimes(path, time.Time{}, info.ModTime()))
		r.Must(r.Rewrite(first + "[picture]\nthreshold = 100"))
		if !r.GlassEmpty() {
			r.Error("the start picture is back")
		}
	})
}

func TestANewSizeEndsALoanAndMakesANewTouchscreen(t *testing.T) {
	first := smallConfig("ra8806", fileSource)
	runWithOwnSource(t, first, func(r *rig) {
		loan, err := r.Daemon.Lend(r.Context(), true)
		r.Must(err)
		r.Must(loan.Show(chips.NewBitmap(128, 64)))
		r.Must(r.Rewrite(strings.NewReplacer("128x64", "160x80", `"frame"`, `"larger"`).Replace(first)))
		wantError(r, loan.Show(chips.NewBitmap(160, 80)), "not been borrowed")
		r.Module = r.Daemon.Emulator()
		if status := r.Status(); status.Width != 160 || status.Panel != control.PanelOK || r.GlassEmpty() || r.Events.Created() != 3 || r.Events.Open() != 2 {
			r.Errorf("the status is %+v; %d devices were made", status, r.Events.Created())
		}
	})
}

// Whether the loop takes the frame or the reload first is chance, so this is tried many times.
func TestAFrameThatComesWithAReloadIsShown(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", ""), PinCost: 34 * time.Microsecond}, func(r *rig) {
		generator := r.NewPictureGenerator(1)
		for range 20 {
			go r.MustDo(request{Op: control.OpReset})
			time.Sleep(time.Millisecond)
			picture := generator.Noise()
			r.App.Draw(picture)
			r.MustDo(request{Op: control.OpReload})
			r.Settle()
			r.WantGlass(picture)
		}
	})
}

func TestAReloadKeepsNoContrastThatPassesTheChipsLimit(t *testing.T) {
	first := smallConfig("ra8816", "[contrast]\nlevel = 10\n")
	daemontest.Run(t, setup{Config: first}, func(r *rig) {
		r.MustDo(request{Op: control.OpContrast, Level: 100})
		r.Must(r.Rewrite(first + "[lcd_power]\nratio = 6.4"))
		if contrast := *r.Status().Contrast; contrast != 10 || r.Module.State().Contrast > 0.12 {
			r.Errorf("the contrast is %d", contrast)
		}
	})
}

func TestAReloadStartsRepair(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8835a", "[repair]\nenabled = false")}, func(r *rig) {
		picture := showNoise(r)
		r.Must(r.Rewrite(smallConfig("ra8835a", "")))
		r.Must(r.Module.Inject(emu.FlipMemory{Bits: 100}))
		r.Advance(time.Minute)
		r.WantGlass(picture)
	})
}
