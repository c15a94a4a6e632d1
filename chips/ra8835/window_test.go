package ra8835_test

import (
	"errors"
	"testing"

	"raiofb/chips"
	"raiofb/chips/ra8835"
	"raiofb/tests/workloads"
)

// respaced takes frames of text in cells of 8 rows, and returns them with the lines lineHeight
// rows apart.
func respaced(frames workloads.Frames, lineHeight int) workloads.Frames {
	var out workloads.Frames
	for _, b := range frames {
		tall := chips.NewBitmap(b.Width, b.Height/8*lineHeight)
		for line := range b.Height / 8 {
			copy(tall.Pix[line*lineHeight*b.Stride:], b.Pix[line*8*b.Stride:][:8*b.Stride])
		}
		out = append(out, tall)
	}
	return out
}

func TestTheWindowRestartsOnTheGridOfTheText(t *testing.T) {
	for _, lineHeight := range []int{8, 10, 13} {
		g, err := workloads.NewGenerator(160, 64, 1)
		if err != nil {
			t.Fatal(err)
		}
		p := spec(160, 8*lineHeight)
		p.Memory = 8 << 10
		r := start(t, p, false)
		restarts, before := 0, 0
		for _, b := range respaced(g.Console(150, 2), lineHeight) {
			r.draw(b)
			sad1 := int(r.last(0x44)[0]) | int(r.last(0x44)[1])<<8
			if sad1 < before {
				restarts++
			}
			if sad1%(lineHeight*b.Stride) != 0 {
				t.Fatalf("lines of %d rows start at %d", lineHeight, sad1)
			}
			before = sad1
		}
		if restarts < 2 {
			t.Errorf("lines of %d rows: %d restarts", lineHeight, restarts)
		}
	}
}

func TestReturningScreensAreKeptInUntrustedMemoryUnlessRepairDropsThem(t *testing.T) {
	pages, err := workloads.Load("pages")
	if err != nil {
		t.Fatal(err)
	}
	const twoPages = 2*9600 + 6000 // and a few drawn over each other first
	for _, c := range []struct {
		dropSpare   bool
		steps, most int // the steps of repair between two pages, and the most cycles allowed
	}{{true, 0, twoPages}, {false, 3, twoPages}, {true, 3, pages.RowDiff(chips.RA8835)}} {
		p := spec(320, 240)
		p.DropSpare = c.dropSpare
		var bus workloads.Counter
		display, err := workloads.Driver(p, &bus)
		if err != nil {
			t.Fatal(err)
		}
		d := display.(*ra8835.Driver)
		step, cycles := 0, 0
		scrub := func(steps int) {
			for range steps {
				err = errors.Join(err, d.Scrub(step%parts, parts, nil))
				step++
			}
		}
		err = d.Draw(pages[0], nil)
		scrub(20 * parts)
		for _, b := range pages[1:] {
			bus.Cycles = 0
			err = errors.Join(err, d.Draw(b, nil))
			cycles += bus.Cycles
			scrub(c.steps)
		}
		if err != nil || cycles > c.most {
			t.Errorf("%+v: %d cycles, %v", c, cycles, err)
		}
	}
}
