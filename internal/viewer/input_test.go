package viewer

import (
	"fmt"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/gpio"
	"raiofb/internal/daemon/daemontest"
	"raiofb/internal/input"
)

const (
	pressA, releaseA = `{"op":"press","key":0}`, `{"op":"release","key":0}`
	pressZ, releaseZ = `{"op":"press","key":27}`, `{"op":"release","key":27}`
	lift             = `{"op":"lift"}`
)

func touch(x, y int) string { return fmt.Sprintf(`{"op":"touch","x":%d,"y":%d}`, x, y) }

func TestClicksOfNoLengthAllArrive(t *testing.T) {
	manual := smallModule("ra8816", "")
	manual.Keypad = `scan = "manual"`
	for _, m := range []daemontest.Module{smallModule("ra8806", ""), smallModule("ra8803", ""), smallModule("ra8816", ""), manual} {
		for _, m.Lines = range []gpio.Signals{gpio.Reset, gpio.Reset | gpio.Int} {
			t.Run(m.String(), func(t *testing.T) {
				run(t, m, func(r *rig) {
					p := r.open()
					p.send(pressA, releaseA, pressA, releaseA, pressZ, releaseZ)
					r.wantEvents("KEY_A 1, KEY_A 0, KEY_A 1, KEY_A 0, KEY_Z 1, KEY_Z 0")
					if m.HasTouch() {
						p.send(touch(0, 0), lift, touch(0, 0), lift, touch(10, 20), touch(127, 31), lift)
						r.wantEvents("touch 0 0, lift, touch 0 0, lift, touch 10 20, touch 127 31, lift")
					}
				})
			})
		}
	}
}

func TestAKeyOnAPin(t *testing.T) {
	run(t, smallModule("ra8816", "[pins]\nio2 = \"F1\""), func(r *rig) {
		p := r.open()
		keys := p.latest().Keys
		if got := fmt.Sprint(keys); got != "[{0 A} {1 B} {2 C} {8 D} {27 Z} {66 F1}]" {
			r.Errorf("the keys are %s", got)
		}
		p.send(`{"op":"press","key":66}`, `{"op":"release","key":66}`)
		r.wantEvents("KEY_F1 1, KEY_F1 0")
	})
}

func TestWhatAClientHeldIsReleased(t *testing.T) {
	for name, leave := range map[string]func(*rig, *tab){
		"its connection breaks": func(r *rig, p *tab) { r.Must(p.pipe.Close()) },
		"it is sent away":       func(_ *rig, p *tab) { p.send("nonsense") },
		"the viewer stops":      func(r *rig, _ *tab) { r.server.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			run(t, smallModule("ra8806", ""), func(r *rig) {
				p := r.open()
				p.send(pressA, touch(5, 6))
				r.wantEvents("KEY_A 1, touch 5 6")
				leave(r, p)
				r.Advance(200 * time.Millisecond)
				if r.Events.Down() != 0 {
					r.Errorf("only %q", r.Events.Take())
				}
			})
		})
	}
}

func TestAContactBelongsToOneClient(t *testing.T) {
	run(t, smallModule("ra8806", ""), func(r *rig) {
		first, second := r.open(), r.open()
		first.send(pressA, touch(5, 6))
		second.send(pressA, releaseA, touch(50, 50), lift, pressZ)
		r.Must(second.pipe.Close())
		r.Advance(200 * time.Millisecond)
		r.wantEvents("KEY_A 1, touch 5 6, KEY_Z 1, KEY_Z 0")
		first.send(releaseA, lift)
		r.wantEvents("KEY_A 0, lift")
	})
}

// wrongActions has the reason that each is refused with, on an RA8806 of 128x64.
var wrongActions = map[string]string{
	``:                              "not an action",
	`[]`:                            "not an action",
	`{"op":"press","key":1.5}`:      "not an action",
	`{"op":"reload"}`:               `unknown op \"reload\"`,
	`{"op":"press","key":72}`:       "keys are 0 to 71, not 72",
	`{"op":"release","key":-1}`:     "keys are 0 to 71, not -1",
	`{"op":"press","key":7}`:        "no key 7",
	`{"op":"press","key":64}`:       "no key 64",
	touch(-1, 0):                    "off the glass",
	touch(128, 0):                   "off the glass",
	touch(0, 1<<30):                 "off the glass",
	`{"op":"contrast","level":101}`: "0 to 100",
	`{"op":"contrast","level":10}`:  "no way to set its contrast",

	pressA + strings.Repeat(" ", maxMessage): "StatusMessageTooBig",
}

func TestAWrongActionEndsTheConnectionWithItsReason(t *testing.T) {
	run(t, smallModule("ra8806", ""), func(r *rig) {
		for message, want := range wrongActions {
			p := r.open()
			p.send(message)
			if !strings.Contains(p.ended(), want) {
				r.Errorf("%s: %q, want %q", message, p.ended(), want)
			}
			r.Must(p.pipe.Close())
		}
		r.wantEvents("")
	})
	run(t, smallModule("ra8835a", ""), func(r *rig) {
		for message, want := range map[string]string{pressA: "no key 0", touch(1, 1): "no touch panel"} {
			p := r.open()
			p.send(message)
			if !strings.Contains(p.ended(), want) {
				r.Errorf("%s: %q, want %q", message, p.ended(), want)
			}
		}
	})
}

func FuzzParseAction(f *testing.F) {
	for message := range wrongActions {
		f.Add([]byte(message))
	}
	for _, message := range []string{pressZ, releaseA, touch(1, 2), lift, `{"op":"sleep"}`, `{"op":"press","key":71}`} {
		f.Add([]byte(message))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		a, err := parseAction(message)
		if err != nil {
			return
		}
		a.Key.key(&input.Keymap{}) // it must be safe as an index
		if a.Op == "" || !image.Pt(a.X, a.Y).In(image.Rect(0, 0, maxSide, maxSide)) || uint(a.Level) > 100 {
			t.Errorf("took %+v", a)
		}
	})
}

func TestRawReadingUndoesACalibration(t *testing.T) {
	for _, c := range []input.Calibration{
		input.Edges{Left: 936, Right: 92, Top: 896, Bottom: 108}.Calibration(320, 240),
		input.Edges{Left: 10, Right: 1000, Top: 896, Bottom: 108, Swap: true}.Calibration(320, 240),
		{0.38, 0.02, -35, -0.01, 0.3, -33},
	} {
		for _, dot := range []image.Point{{0, 0}, {319, 0}, {100, 77}, {319, 239}} {
			if got := c.Dot(rawReading(c, dot)); got != dot {
				t.Errorf("%v: %v becomes %v", c, dot, got)
			}
		}
	}
	if got := rawReading(input.Calibration{0.1, 0, 0, 0, 1, 50}, image.Pt(300, 0)); got != image.Pt(1023, 0) {
		t.Errorf("beyond the converter's range, the reading is %v", got)
	}
}
