package ra8835_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
)

var _ chips.RegisterAccess = (*rig)(nil)

// The codes are from §6-1, and the S1D13700's table 11-1.
func TestCommandNames(t *testing.T) {
	r, epson := open(t, spec(160, 64), false, 0), open(t, s1d13700(160, 64), false, 0)
	for name, want := range map[string]byte{
		"SYSTEM SET": 0x40, "system_set": 0x40, "SystemSet": 0x40, "HDOT_SCR": 0x5a, "hdot-scr": 0x5a, " CGRAM  ADR": 0x5c,
		"ovlay": 0x5b, "CSRR": 0x47, "disp on": 0x59, "DISP OFF": 0x58, "sleep in": 0x53, "CSRDIR": 0x4c,
	} {
		if got, found := r.FindRegister(name); !found || got != want {
			t.Errorf("%q is %02Xh, %v", name, got, found)
		}
	}
	for name, want := range map[string][2]bool{"GRAYSCALE": {false, true}, "power save": {false, true}, "status": {true, false}, "": {}, "WLCR": {}} {
		_, onRAiO := r.FindRegister(name)
		_, onEpson := epson.FindRegister(name)
		if got := [2]bool{onRAiO, onEpson}; got != want {
			t.Errorf("%q is found on the RA8835A and the S1D13700: %v", name, got)
		}
	}
}

func TestWrittenParametersLastUntilInit(t *testing.T) {
	for _, p := range []chips.Panel{spec(160, 64), s1d13700(160, 64)} {
		for _, reads := range []bool{false, true} {
			// Each changes bits of one parameter, none of which moves a dot.
			for _, c := range []struct{ op, index, bits byte }{
				{0x40, 1, 0x80}, {0x44, 5, 0x01}, {0x5b, 0, 0x01}, {0x5c, 1, 0x10}, {0x5d, 0, 0x02}, {0x59, 0, 0x40},
			} {
				r := start(t, p, reads)
				own := slices.Clone(r.last(c.op))
				written := slices.Clone(own)
				written[c.index] ^= c.bits
				r.sent = nil
				r.must(r.WriteRegister(c.op, written))
				if got := r.last(c.op); !bytes.Equal(got, written) {
					t.Fatalf("%02Xh was sent with % X, not % X", c.op, got, written)
				}
				scrolled := r.noise(1)
				scrolled.Pix = slices.Concat(scrolled.Pix[8*scrolled.Stride:], scrolled.Pix[:8*scrolled.Stride])
				r.draw(r.noise(1), scrolled)
				r.repairRound()
				r.must(r.Check(), r.SetSleep(true), r.SetSleep(false), r.Check())
				r.want("after repair and sleep", scrolled)
				for _, sent := range r.sent {
					if sent[0] == c.op && !bytes.HasPrefix(written, sent[1:]) {
						t.Fatalf("%s: % X was sent after writing % X", p.Chip.Name, sent, written)
					}
				}
				r.must(r.Init())
				if got := r.last(c.op); !bytes.Equal(got, own) {
					t.Errorf("after Init, %02Xh has % X, not % X", c.op, got, own)
				}
			}
		}
	}
}

func TestAWrittenParameterShowsOnTheGlass(t *testing.T) {
	r := start(t, spec(160, 64), true)
	b, want := r.blank(), r.blank()
	b.SetDot(20, 5, true)
	want.SetDot(17, 5, true)
	r.draw(b)
	r.must(r.WriteRegister(0x5a, []byte{3}))
	r.want("HDOT SCR", want)
	r.must(r.Bus.Write(true, []byte{0x5a}), r.Bus.Write(false, []byte{0}), r.Refresh(), r.Check())
	r.want("after an upset", want)
	r.must(r.WriteRegister(0x58, []byte{0x04}), r.Refresh())
	r.want("DISP OFF", r.blank())
	r.must(r.WriteRegister(0x59, []byte{0x04}), r.Refresh())
	r.want("DISP ON", want)
}

func TestWrittenParametersGiveWayToAMessage(t *testing.T) {
	r, plain := start(t, spec(160, 64), true), start(t, spec(160, 64), true)
	system := slices.Clone(r.last(0x40))
	system[1] ^= 0x80
	r.must(r.WriteRegister(0x40, system), r.WriteRegister(0x44, r.last(0x44)), r.WriteRegister(0x5b, []byte{0x0e}), r.WriteRegister(0x59, []byte{0}))
	for _, m := range []*chips.Message{{Text: "a\nb", LineGap: 2}, nil} {
		r.must(r.SetMessage(m), r.Draw(r.noise(1), nil), plain.SetMessage(m), plain.Draw(r.noise(1), nil))
		r.want("as without the written parameters", plain.glass())
	}
	if !bytes.Equal(r.last(0x40), plain.last(0x40)) {
		t.Errorf("SYSTEM SET still has % X", r.last(0x40))
	}
}

func TestReadingTheCursorAndMemory(t *testing.T) {
	for _, p := range []chips.Panel{spec(160, 64), s1d13700(160, 64)} {
		r := start(t, p, true)
		b := r.noise(1)
		r.draw(b)
		r.must(r.WriteRegister(0x46, []byte{0x23, 0x01}))
		cursor, err := r.ReadRegister(0x47)
		r.must(err, r.Scrub(0, 1, nil), r.WriteRegister(0x59, []byte{0x05}))
		r.sent = nil
		memory, err := r.ReadRegister(0x43)
		r.must(err)
		if !bytes.Equal(cursor, []byte{0x23, 0x01}) || !bytes.Equal(memory, b.Pix[0x123:][:8]) {
			t.Errorf("%s: the cursor reads % X, and memory % X", p.Chip.Name, cursor, memory)
		}
		// §6-5-2: a cursor that shows displaces reads.
		if !bytes.Equal(r.sent[0], []byte{0x59, 0x04}) || !bytes.Equal(r.last(0x59), []byte{0x05}) {
			t.Errorf("%s: the cursor is not hidden for the read alone: % X", p.Chip.Name, r.sent)
		}
		r.must(r.WriteRegister(0x59, []byte{0x04}))
		// This goes on from where the planner last had the cursor.
		for _, at := range []int{100, 101} {
			b.Pix[at] ^= 0xff
			r.draw(b)
			r.must(r.WriteRegister(0x46, []byte{0, 0}))
		}
		r.must(r.Check(), r.module.Inject(emu.BrownOut{}))
		if r.Check() == nil {
			t.Errorf("%s: a brown-out goes unnoticed", p.Chip.Name)
		}
		r.module.ForgetViolations()
	}
}

func TestReadingTheStatus(t *testing.T) {
	r := start(t, spec(160, 64), true)
	status, _ := r.FindRegister("STATUS")
	seen := map[byte]bool{}
	for range 200 {
		got, err := r.ReadRegister(status)
		r.must(err)
		seen[got[0]&0x40] = true
		r.module.Wait(7 * time.Microsecond)
	}
	if len(seen) != 2 {
		t.Errorf("D6 reads only %v", seen)
	}
}

func TestCommandRefusals(t *testing.T) {
	r := start(t, spec(160, 64), true)
	put := func(op byte, values ...byte) func() error { return func() error { return r.WriteRegister(op, values) } }
	get := func(r *rig, op byte) func() error {
		return func() error {
			_, err := r.ReadRegister(op)
			return err
		}
	}
	system := func(index int, value byte) func() error {
		values := slices.Clone(r.last(0x40))
		values[index] = value
		return put(0x40, values...)
	}
	refused(t, r, "ctl sleep", put(0x53))
	refused(t, r, "takes 2 parameters, not 1; they are now 07 87", put(0x5d, 1))
	refused(t, r, "takes 1 parameter, not 2", put(0x5b, 1, 2))
	refused(t, r, "no command 60h", put(0x60, 0))
	refused(t, r, "no command 52h", get(r, 0x52))
	refused(t, r, "framebuffer", put(0x42, 1))
	refused(t, r, "each drawing", put(0x4e))
	refused(t, r, "only be read", put(0x47))
	refused(t, r, "TC/R", system(4, 19+3))
	refused(t, r, "L/F", system(5, 0))
	refused(t, r, "P1", system(0, 0x70))
	refused(t, r, "AP", system(6, 21))
	refused(t, r, "cannot be read; its parameters are now 0C", get(r, 0x5b))
	refused(t, r, "CSRR", get(r, 0x46))
	r.must(system(4, 19+4)(), r.SetSleep(true))
	refused(t, r, "asleep", put(0x5a, 1))
	refused(t, r, "asleep", get(r, 0x47))
	writeOnly := start(t, spec(160, 64), false)
	refused(t, writeOnly, "write-only", get(writeOnly, 0x47))
}

func TestDrawingGoesOnAfterMemoryHasBeenRead(t *testing.T) {
	r := start(t, spec(160, 64), true)
	b := r.blank()
	for at := 100; at < 103; at++ {
		b.Pix[at] = 0xff
		r.draw(b)
		_, err := r.ReadRegister(0x43)
		r.must(err)
	}
}
