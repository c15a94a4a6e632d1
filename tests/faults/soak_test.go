package faults

import (
	"flag"
	"fmt"
	"image"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"testing"
	"time"

	"raiofb/gpio"
	"raiofb/internal/daemon/daemontest"
)

var soakFrames = flag.Int("frames", 1200, "how many frames the soak shows")

// footprint is what must not grow.
type footprint struct {
	heap                    uint64
	goroutines, descriptors int
}

func measure(r *daemontest.Rig) footprint {
	r.Settle()
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	open, err := os.ReadDir("/proc/self/fd")
	r.Must(err)
	return footprint{memory.HeapAlloc, runtime.NumGoroutine(), len(open)}
}

func TestSoak(t *testing.T) {
	serial := daemontest.Usual("ra8816", gpio.Reset|gpio.Int)
	serial.Bus = gpio.ThreeWire
	modules := []daemontest.Module{
		daemontest.Usual("ra8835a", gpio.Reset), daemontest.Usual("ra8806", gpio.Reset|gpio.Int), daemontest.Usual("ra8803", gpio.Reset), serial,
	}
	for i, m := range modules {
		m.Size = []string{"240x64", "240x64", "160x80", "128x32"}[i]
		t.Run(m.String(), func(t *testing.T) {
			daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) { soak(r, m, *soakFrames/len(modules)) })
		})
	}
}

// A hand makes one move at a time, and knows what apps must hear of it.
type hand struct {
	*daemontest.Rig
	module  daemontest.Module
	random  *rand.Rand
	key     int // the one that is held, from 1
	touched bool
	expect  string
	movedAt time.Time
	events  int
}

func (h *hand) move() {
	if time.Since(h.movedAt) < 150*time.Millisecond {
		return
	}
	got := h.Events.Take()
	if matches, _ := regexp.MatchString("^"+h.expect+"$", got); !matches {
		h.Fatalf("event %d is %q, want %q", h.events, got, h.expect)
	}
	h.events++
	h.movedAt = time.Now()
	switch {
	case h.touched:
		h.Must(h.Module.Lift())
		h.touched = false
		h.expect = "lift"
	case h.key != 0:
		h.Press(0, h.key-1, false)
		h.expect = fmt.Sprintf("KEY_%c 0", '@'+h.key)
		h.key = 0
	case h.module.HasTouch() && h.random.IntN(2) == 0:
		h.TouchDot(image.Pt(h.random.IntN(160), h.random.IntN(64)))
		h.touched = true
		h.expect = `touch \d+ \d+`
	default:
		h.key = 1 + h.random.IntN(3)
		h.Press(0, h.key-1, true)
		h.expect = fmt.Sprintf("KEY_%c 1", '@'+h.key)
	}
}

func soak(r *daemontest.Rig, m daemontest.Module, frames int) {
	random := rand.New(rand.NewPCG(3, 4))
	artist := r.NewArtist(5)
	user := &hand{Rig: r, module: m, random: random}
	var early footprint
	for n := range frames {
		next := artist.Touched
		if random.IntN(16) == 0 {
			next = artist.Next
		}
		picture := next()
		r.Show(picture)
		if n%16 == 0 {
			r.WantGlass(picture)
		}
		r.Pass(time.Duration(random.IntN(8)) * time.Millisecond)
		if m.HasKeys() {
			user.move()
		}
		if n == frames/5 {
			early = measure(r)
		}
	}
	late := measure(r)
	const slack = 64 << 10 // the runtime's own caches
	if late.heap > early.heap+slack || late.goroutines > early.goroutines || late.descriptors > early.descriptors {
		r.Errorf("grown from %+v to %+v", early, late)
	}
	if status := r.Status(); status.Frames != frames+1 || status.Recoveries != 0 {
		r.Errorf("%d frames of %d were shown, with %d recoveries", status.Frames-1, frames, status.Recoveries)
	}
	r.Logf("%d frames, %d events; from %+v to %+v", frames, user.events, early, late)
}
