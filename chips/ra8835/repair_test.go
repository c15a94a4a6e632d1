package ra8835_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8835"
)

func small() chips.Panel {
	p := spec(160, 64)
	p.Memory = 8 << 10
	return p
}

func TestRepairOfAHealthyPanelIsCheapAndDoesNotShow(t *testing.T) {
	for _, reads := range []bool{false, true} {
		p := spec(320, 240)
		p.DropSpare = true
		r := start(t, p, reads)
		r.draw(r.generator(1).Pages(4, 3, false)...)
		r.must(r.SetMessage(&chips.Message{Text: "well", Cursor: chips.Steady}))
		before, dark := r.glass(), r.module.Stats().Dark
		cycles := r.cycles(func() {
			for part := range 2 * parts {
				r.must(r.Check(), r.Refresh(), r.Scrub(part%parts, parts, nil))
				if !r.shows(before) {
					t.Fatalf("the glass has changed at part %d", part)
				}
			}
		})
		stats := r.module.Stats()
		if stats.Dark != dark || cycles/2 > (9600+1200)*6/5 || !reads && stats.Reads != 0 {
			t.Errorf("dark for %v, %d cycles a round, %d reads", stats.Dark-dark, cycles/2, stats.Reads)
		}
	}
}

// repeatingSystemSet is a small panel whose repair restarts the scan.
func repeatingSystemSet() chips.Panel {
	p := small()
	p.Assume = map[string]int{"system_set": 0}
	return p
}

func TestSystemSetComesOnlyWhileTheGlassIsDark(t *testing.T) {
	p := small()
	p.LightSleep = true
	r := open(t, p, false, 0)
	port := chips.Port{Bus: r} // with no reset line
	var err error
	r.Driver, err = ra8835.New(port, p)
	r.must(err, r.Init())
	r.repairRound()
	r.must(r.SetMessage(&chips.Message{Text: "tall", LineGap: 3}), r.SetMessage(nil), r.SetSleep(true), r.SetSleep(false), r.Init())
	lit := false
	for i, command := range r.sent {
		if command[0] == 0x40 && lit {
			t.Fatalf("command %d restarts a lit scan", i)
		}
		lit = command[0] == 0x59 || lit && command[0] != 0x58
	}
}

func TestWakingOrRefreshingADarkGlassCuresABrownOut(t *testing.T) {
	p := small()
	p.LightSleep = true
	r := start(t, p, false)
	for name, cure := range map[string]func(){
		"wake":    func() { r.must(r.SetSleep(true), r.SetSleep(false)) },
		"refresh": func() { r.must(r.SetDisplay(false), r.Refresh(), r.SetDisplay(true)) },
	} {
		r.draw(r.noise(1))
		r.must(r.module.Inject(emu.BrownOut{}))
		r.module.Wait(time.Second)
		cure()
		r.want(name, r.noise(1))
	}
	r.module.ForgetViolations()
}

func TestOneRefreshWithSystemSetCuresAnyRegisterOrAReset(t *testing.T) {
	for _, dual := range []bool{false, true} {
		p := repeatingSystemSet()
		p.DualPanel = dual
		r := start(t, p, false)
		r.draw(r.generator(2).Console(3, 1)...)
		for i := range 300 {
			if i == 150 {
				r.must(r.SetMessage(&chips.Message{Text: "a@", LineGap: 2, Cursor: chips.Steady, Glyphs: map[rune]*chips.Bitmap{'@': asymmetricGlyph(8)}}))
			}
			before := r.glass()
			r.must(r.module.Inject([]emu.Fault{emu.FlipRegister{}, emu.BrownOut{}}[i%50/49]))
			r.module.Wait(time.Second)
			r.must(r.Refresh())
			if !r.shows(before) {
				t.Fatalf("not cured: %s", r.module.LastFault())
			}
		}
		r.module.ForgetViolations()
	}
}

func TestDamageIsGoneAfterARoundAndDoesNotComeBack(t *testing.T) {
	r := start(t, repeatingSystemSet(), false)
	g := r.generator(3)
	pages, scroll := g.Pages(9, 3, false), g.Console(30, 2)
	r.draw(pages...)
	r.must(r.module.Inject(emu.BrownOut{LoseMemory: true}))
	r.repairRound()
	r.want("after a round", pages[len(pages)-1])
	r.draw(pages...)

	// The window moves while it is being scrubbed.
	r.must(r.module.Inject(emu.BrownOut{LoseMemory: true}))
	for part := range parts {
		r.must(r.Refresh(), r.Draw(scroll[parts-part], nil), r.Scrub(part, parts, nil))
	}
	r.draw(scroll...)
	r.draw(pages...)

	r.must(r.SetMessage(&chips.Message{Text: "kept", Pattern: 0x11}))
	before := r.glass()
	r.must(r.module.Inject(emu.BrownOut{LoseMemory: true}))
	r.repairRound()
	r.want("a message", before)
	r.module.ForgetViolations()
}

func TestAStrayStrobeHealsInARound(t *testing.T) {
	r := start(t, small(), false)
	g := r.generator(4)
	frames := g.Browse(80)
	for i := 0; i+2 < len(frames); i += 2 {
		after := g.IntN(4 << (i % 7))
		r.must(r.module.Inject([]emu.Fault{emu.LostStrobe{After: after}, emu.DoubledStrobe{After: after}}[i/2%2]))
		r.must(r.Draw(frames[i], nil), r.Draw(frames[i+1], nil), r.Draw(r.noise(1), nil))
		r.repairRound()
		r.draw(frames[i+1], frames[i])
	}
	r.module.ForgetViolations()
}

func TestCheckFindsLostMemory(t *testing.T) {
	r := start(t, small(), true)
	for _, b := range []*chips.Bitmap{r.blank(), r.noise(1)} {
		r.draw(b)
		r.must(r.Check(), r.module.Inject(emu.BrownOut{LoseMemory: true}))
		r.module.Wait(time.Second)
		if err := r.Check(); !errors.Is(err, chips.ErrUpset) {
			t.Errorf("got %v", err)
		}
		r.module.ForgetViolations()
		r.must(r.Init())
	}
}

func TestCheckFindsWritesThatAnUpsetHasMisplaced(t *testing.T) {
	r := start(t, repeatingSystemSet(), true)
	g := r.generator(5)
	frames := slices.Concat(g.Table(100), g.Browse(100), g.Gauge(100), g.Noise(20))
	upsets := 0
	for i := 0; i+1 < len(frames); i++ {
		fault := []emu.Fault{emu.FlipRegister{}, emu.BrownOut{}}[i%8/7]
		r.must(r.module.Inject(fault))
		r.must(r.Draw(frames[i], nil), r.Draw(frames[i+1], nil))
		if err := r.Check(); errors.Is(err, chips.ErrUpset) {
			upsets++
			r.must(r.Init(), r.Draw(frames[i+1], nil))
		} else {
			r.must(err, r.Refresh())
		}
		r.want(r.module.LastFault(), frames[i+1])
	}
	r.module.ForgetViolations()
	if upsets > len(frames)/2 {
		t.Errorf("%d of %d faults needed Init", upsets, len(frames))
	}
}

func TestInitAndCheckFindAMissingChip(t *testing.T) {
	for _, idle := range []emu.Idle{emu.IdleLast, emu.IdleOnes, emu.IdleZeros, emu.IdleNoise} {
		r := start(t, small(), true)
		r.must(r.module.Inject(emu.Unplug{Reads: idle}))
		if check, init := r.Check(), r.Init(); !errors.Is(check, chips.ErrAbsent) || !errors.Is(init, chips.ErrAbsent) {
			t.Errorf("lines %v: Check gives %v, Init %v", idle, check, init)
		}
		r.must(r.module.Inject(emu.Plug{}), r.Init(), r.Check())
		r.draw(r.noise(1))
	}
}

func TestInitNamesTheMemoryThatIsFitted(t *testing.T) {
	for fitted, want := range map[int]string{8 << 10: `memory = "8KB"`, 16 << 10: `memory = "16KB"`} {
		if err := open(t, spec(160, 64), true, fitted).Init(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

func TestScrubRefusesAPartThatDoesNotExist(t *testing.T) {
	r := start(t, small(), false)
	refused(t, r, "part 15 of 15", func() error { return r.Scrub(15, 15, nil) })
}

func TestCheckFindsAChipThatCannotSetHalfOfTheCursor(t *testing.T) {
	r := start(t, small(), true)
	r.must(r.Check())
	r.Bus = &wholeCursor{Bus: r.Bus}
	if err := r.Check(); !errors.Is(err, chips.ErrUpset) || !strings.Contains(err.Error(), "cursor") {
		t.Errorf("got %v", err)
	}
	r.module.ForgetViolations()
}

// wholeCursor is a chip that ignores a CSRW with one parameter.
type wholeCursor struct {
	chips.Bus
	command byte
}

func (w *wholeCursor) Write(rs bool, data []byte) error {
	if rs {
		w.command = data[0]
	} else if w.command == 0x46 && len(data) == 1 {
		return nil
	}
	return w.Bus.Write(rs, data)
}

func TestCheckFindsAnUpsetInAnyLongRunOfAnUpdate(t *testing.T) {
	r := start(t, small(), true)
	for run := range 3 {
		r.must(r.Init(), r.Check())
		b := r.blank()
		for i := range b.Pix {
			if i/100%4 == 1 {
				b.Pix[i] = 0xff
			}
		}
		r.must(r.module.Inject(emu.LostStrobe{After: 50 + 105*run}), r.Draw(b, nil))
		if err := r.Check(); !errors.Is(err, chips.ErrUpset) {
			t.Errorf("in run %d: got %v", run, err)
		}
	}
	r.module.ForgetViolations()
}

func TestWithoutRepairAnUpdateDoesNotTurnTheBus(t *testing.T) {
	r := start(t, small(), true)
	before := r.module.Stats().Reads
	r.draw(r.generator(1).Browse(10)...)
	if reads := r.module.Stats().Reads - before; reads != 0 {
		t.Errorf("%d reads", reads)
	}
}
