package twopage_test

import (
	"errors"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/internal/twopage/rig"
	"raiofb/gpio"
)

func address(r *rig.Rig, name string) byte {
	r.T.Helper()
	reg, found := r.FindRegister(name)
	if !found {
		r.T.Fatalf("there is no register %s", name)
	}
	return reg
}

func readRegister(r *rig.Rig, reg byte) byte {
	r.T.Helper()
	got, err := r.ReadRegister(reg)
	if err != nil || len(got) != 1 {
		r.T.Fatalf("register %02Xh reads % X, %v", reg, got, err)
	}
	return got[0]
}

// The addresses are from table 5-1 or 5-2 of each datasheet.
func TestRegisterNames(t *testing.T) {
	const none = -1
	for chip, names := range map[string]map[string]int{
		"ra8806":  {"WLCR": 0x00, "itcr": 0x90, "Kscr1": 0xa0, "INTR": 0x0f, "KSDR2": 0xa4, "TPCR2": 0xc4, "MRCR": 0xb1, "SCCR": none, "": none},
		"ra8806a": {"CURY": 0x70, "PDCR": 0xd1, "TPCR2": none},
		"ra8822":  {"sccr": 0x90, "INTR": 0xa0, "CPXR": 0x60, "TPZR": 0xca, "FRCB": 0x91, "ITCR": none, "DWLR": none},
	} {
		r := wire(t, rig.Panel(t, chip, 96, 80), rig.WriteOnly, 1)
		for name, want := range names {
			if got, found := r.FindRegister(name); found != (want != none) || found && int(got) != want {
				t.Errorf("%s of the %s is %02Xh, %v", name, chip, got, found)
			}
		}
	}
}

// exercise runs every operation that must preserve a written register, and calls check after
// each.
func exercise(r *rig.Rig, check func(step string)) {
	r.T.Helper()
	steps := []struct {
		name string
		run  func() error
	}{
		{"noise", func() error { return r.Draw(r.Noise(1), nil) }},
		{"a blank", func() error { return r.Draw(r.Blank(), nil) }},
		{"the noise again", func() error { return r.Draw(r.Noise(1), nil) }},
		{"a touch", func() error {
			r.Must(errors.Join(r.Emu.Touch(5, 5), r.Emu.SetKey(1, 1, true)))
			r.Input()
			r.Must(errors.Join(r.Emu.Lift(), r.Emu.SetKey(1, 1, false)))
			r.Input()
			return nil
		}},
		{"repair", func() error { return repair(r) }},
		{"PulseInt", r.PulseInt},
		{"sleep", func() error {
			r.Must(r.SetSleep(true))
			r.Input()
			return errors.Join(r.SetSleep(false), r.Check())
		}},
	}
	for _, step := range steps {
		if err := step.run(); err != nil {
			r.T.Fatalf("%s: %v", step.name, err)
		}
		check(step.name)
	}
}

func TestAWrittenRegisterLastsUntilInit(t *testing.T) {
	// Each gives the bits to change, none of which moves a dot.
	guesses := map[chips.Family]map[string]byte{
		chips.RA8806: {
			"WLCR": 0x40, "MISC": 0x40, "ADSR": 0x80, "INTR": 0x40, "WCCR": 0x40, "ITCR": 0x01, "PNTR": 0xff, "BTMR": 0x80,
			"KSCR1": 0x10, "KSCR2": 0x04, "TPCR1": 0x01, "TPCR2": 0x04, "PDCR": 0x55, "FNCR": 0x80, "FVHT": 0x40, "MAMR": 0x04,
		},
		chips.RA8803: {
			"MISC": 0x40, "APSR": 0x20, "INTR": 0x02, "WCCR": 0x40, "SCCR": 0x01, "BTMR": 0x80, "INTX": 0x01,
			"KSCR": 0x20, "TPCR": 0x40, "TPSR": 0x04, "LCCR": 0x80, "FRCB": 0x0c, "FNCR": 0x40, "MAMR": 0x04,
		},
	}
	inEachMode(t, func(t *testing.T, p chips.Panel) {
		input := withInput(p)
		keys := input
		keys.Touch = false // so that an RA8806 stops its clock
		for p, lines := range map[*chips.Panel]gpio.Signals{&p: rig.WriteOnly, &input: rig.AllLines, &keys: rig.AllLines} {
			r := start(t, *p, lines)
			for name, bits := range guesses[p.Chip.Family] {
				reg := address(r, name)
				own, driversBits := r.Registers[reg], byte(0)
				switch name {
				case "MAMR":
					driversBits = 0x83
				case "FNCR": // the spy has seen a fill start
					own, driversBits = own&^0x08, 0x08
				}
				r.Must(r.WriteRegister(reg, []byte{own ^ bits}))
				exercise(r, func(step string) {
					if (r.Registers[reg]^own)&^driversBits != bits {
						t.Fatalf("%s = %02Xh is %02Xh after %s", name, own^bits, r.Registers[reg], step)
					}
				})
				r.Want(r.Noise(1))
				r.Show(r.Blank())
				r.Must(r.Init())
				if (r.Registers[reg]^own)&^driversBits != 0 {
					t.Fatalf("after Init, %s is %02Xh and not %02Xh", name, r.Registers[reg], own)
				}
			}
		}
	})
}

func TestRepairRestoresAWrittenRegister(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		onLines(t, func(t *testing.T, lines gpio.Signals) {
			r := start(t, p, lines)
			b := r.Noise(1)
			r.Must(r.WriteRegister(0x00, []byte{r.Registers[0x00] ^ 1})) // inverse video on both
			r.Must(errors.Join(r.Draw(b, nil), r.SetSleep(true), r.SetSleep(false), r.Emu.Inject(emu.BrownOut{})))
			r.Emu.Wait(100 * ms)
			r.Must(errors.Join(r.Refresh(), r.Scrub(0, 1, nil)))
			r.Want(paint(r, func(x, y int) int { return 3 - b.Level(x, y) }))
		}, rig.WriteOnly, rig.Reads)
	})
}

func TestAWrittenRegisterGivesWayWhenTheDriverChangesIt(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		p.Contrast = p.Chip.Contrast[0]
		reg := map[chips.Route]byte{chips.PWM: 0xd1, chips.DAC: 0xd0}[p.Contrast]
		r := start(t, p, rig.Reads)
		r.Must(r.SetContrast(0.25))
		quarter := readRegister(r, reg)
		r.Must(errors.Join(r.WriteRegister(reg, []byte{0x11}), r.WriteRegister(0x00, []byte{r.Registers[0x00] ^ 1})))
		r.Must(errors.Join(r.SetMessage(&chips.Message{Text: "é", Cursor: chips.Steady}), repair(r), r.SetMessage(nil)))
		if got := readRegister(r, reg); got != 0x11 || r.Shows(r.Blank()) {
			t.Errorf("after a message the contrast is %02Xh, or the glass is not inverted", got)
		}
		r.Must(errors.Join(r.SetContrast(1), r.SetContrast(0.25)))
		r.Must(errors.Join(r.SetEffects(chips.Effects{Invert: true}), r.SetEffects(chips.Effects{})))
		if got := readRegister(r, reg); got != quarter {
			t.Errorf("the contrast is %02Xh, and not %02Xh", got, quarter)
		}
		r.Show(r.Noise(1))
	})
}

func TestAScrollRegisterIsWrittenWithTheScrollStopped(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		r.Must(r.SetEffects(chips.Effects{Scroll: chips.ToLeft}))
		adsr := r.Registers[0x03] ^ 0x08
		r.Must(errors.Join(r.WriteRegister(0x03, []byte{adsr}), r.WriteRegister(0x71, []byte{8}), repair(r)))
		if got := [2]byte{readRegister(r, 0x03), readRegister(r, 0x71)}; got != [2]byte{adsr, 8} {
			t.Errorf("ADSR and BGCM are % X", got)
		}
	})
}

func TestThePictureReturnsAfterAWrongGuess(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		b := r.Noise(1)
		r.Must(errors.Join(r.WriteRegister(0x20, []byte{5}), r.Draw(b, nil), r.Check())) // AWRR: rows wrap too soon
		if r.Shows(b) {
			t.Fatal("the guess has no effect")
		}
		r.Emu.ForgetViolations()
		r.Must(errors.Join(r.WriteRegister(0x20, []byte{96/8 - 1}), r.Scrub(0, scrubParts, nil)))
		r.Want(b)
	})
}

func TestBitsThatDoNotReadBackAreNoUpset(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, withInput(p), rig.Reads)
		reg := map[chips.Family]byte{chips.RA8806: 0x21, chips.RA8803: 0xb0}[p.Chip.Family] // of the signature
		own := r.Registers[reg]
		r.Must(r.WriteRegister(reg, []byte{own | 0x80}))
		exercise(r, func(string) { r.Must(r.Check()) })
		if got := readRegister(r, reg); got != own {
			t.Errorf("the reserved bit reads back: %02Xh", got)
		}
		r.Emu.ForgetViolations()
		r.Must(r.Emu.Inject(emu.BrownOut{}))
		if err := r.Check(); !errors.Is(err, chips.ErrUpset) {
			t.Errorf("a brown-out gives %v", err)
		}
	})
}

func TestAnUnlistedAddressIsReached(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		r.Must(r.WriteRegister(0x55, []byte{0xaa}))
		readRegister(r, 0x55)
		if all := r.Emu.Violations(); r.Registers[0x55] != 0xaa || len(all) == 0 || all[0].Count != 2 || !strings.Contains(all[0].Text, "no register 55h") {
			t.Errorf("the chip saw %v", all)
		}
		r.Emu.ForgetViolations()
		exercise(r, func(string) {}) // which would be a violation if it read the address

		blind := start(t, p, rig.WriteOnly)
		blind.Must(blind.WriteRegister(0x55, []byte{0xaa}))
		blind.Registers[0x55] = 0
		blind.Must(blind.Refresh())
		if blind.Registers[0x55] != 0xaa {
			t.Error("repair does not write it again")
		}
		blind.Emu.ForgetViolations()
	})
}

func TestRegisterAccessLosesNoKey(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, withInput(p), rig.Reads)
		intr := address(r, "INTR")
		for name, access := range map[string]func(){
			"reading": func() { readRegister(r, intr) },
			"writing": func() { r.Must(r.WriteRegister(intr, []byte{r.Registers[intr]})) },
		} {
			r.Input()
			r.Must(r.Emu.SetKey(2, 3, true))
			r.Emu.Wait(15 * ms)
			access()
			if in := r.Input(); in.Keys != chips.Key(2, 3) {
				t.Errorf("after %s INTR: %+v", name, in)
			}
			r.Must(r.Emu.SetKey(2, 3, false))
		}
	})
}

func TestRegisterRefusals(t *testing.T) {
	onBoth(t, func(t *testing.T, p chips.Panel) {
		r := start(t, p, rig.Reads)
		put := func(reg byte, values ...byte) func() error {
			return func() error { return r.WriteRegister(reg, values) }
		}
		get := func(r *rig.Rig, reg byte) func() error {
			return func() error {
				_, err := r.ReadRegister(reg)
				return err
			}
		}
		wantRefusal(t, r, "one value", put(0x90))
		wantRefusal(t, r, "one value", put(0x90, 1, 2))
		wantRefusal(t, r, "ctl reset", put(0x00, r.Registers[0x00]|0x20))
		wantRefusal(t, r, "ctl sleep", put(0x00, r.Registers[0x00]^0x80))
		wantRefusal(t, r, "--pattern", put(0xf0, r.Registers[0xf0]|0x08))
		wantRefusal(t, r, "cursor", put(0x60, 1))
		wantRefusal(t, r, "cursor", put(0x70, 1))
		wantRefusal(t, r, "only be read", put(0xa2, 1))
		if p.Chip.Family == chips.RA8806 {
			for _, reg := range []byte{0xb0, 0xb1} {
				wantRefusal(t, r, "display memory", put(reg, 1))
				wantRefusal(t, r, "display memory", get(r, reg))
			}
		}
		r.Must(r.SetSleep(true))
		wantRefusal(t, r, "asleep", put(0x90, 9))
		wantRefusal(t, r, "asleep", get(r, 0x90))
		blind := start(t, p, rig.WriteOnly)
		wantRefusal(t, blind, "write-only", get(blind, 0x90))
	})
}
