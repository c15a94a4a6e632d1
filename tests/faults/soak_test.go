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
	serial := daemontest.DefaultModule("ra8816", gpio.Reset|gpio.Int)
	serial.Bus = gpio.ThreeWire
	modules := []daemontest.Module{
		daemontest.DefaultModule("ra8835a", gpio.Reset), daemontest.DefaultModule("ra8806", gpio.Reset|gpio.Int), daemontest.DefaultModule("ra8803", gpio.Reset), serial,
	}
	for i, m := range modules {
		m.Size = []string{"240x64", "240x64", "160x80", "128x32"}[i]
		t.Run(m.String(), func(t *testing.T) {
			daemontest.Run(t, daemontest.Setup{Config: m.Config()}, func(r *daemontest.Rig) { soak(r, m, *soakFrames/len(modules)) })
		})
	}
}

// A simulatedUser makes one move at a time, and knows which events apps must get for it.
type simulatedUser struct {
	*daemontest.Rig
	module  daemontest.Module
	random  *rand.Rand
	key     int // the one that is held, from 1
	touched bool
	expect  string
	movedAt time.Time
	events  int
}

func (u *simulatedUser) move() {
	if time.Since(u.movedAt) < 150*time.Millisecond {
		return
	}
	got := u.Events.Take()
	if matches, _ := regexp.MatchString("^"+u.expect+"$", got); !matches {
		u.Fatalf("event %d is %q, want %q", u.events, got, u.expect)
	}
	u.events++
	u.movedAt = time.Now()
	switch {
	case u.touched:
		u.Must(u.Module.Lift())
		u.touched = false
		u.expect = "lift"
	case u.key != 0:
		u.Press(0, u.key-1, false)
		u.expect = fmt.Sprintf("KEY_%c 0", '@'+u.key)
		u.key = 0
	case u.module.HasTouch() && u.random.IntN(2) == 0:
		u.TouchDot(image.Pt(u.random.IntN(160), u.random.IntN(64)))
		u.touched = true
		u.expect = `touch \d+ \d+`
	default:
		u.key = 1 + u.random.IntN(3)
		u.Press(0, u.key-1, true)
		u.expect = fmt.Sprintf("KEY_%c 1", '@'+u.key)
	}
}

func soak(r *daemontest.Rig, m daemontest.Module, frames int) {
	random := rand.New(rand.NewPCG(3, 4))
	generator := r.NewPictureGenerator(5)
	user := &simulatedUser{Rig: r, module: m, random: random}
	var early footprint
	for n := range frames {
		next := generator.SmallChange
		if random.IntN(16) == 0 {
			next = generator.Next
		}
		picture := next()
		r.Show(picture)
		if n%16 == 0 {
			r.WantGlass(picture)
		}
		r.Advance(time.Duration(random.IntN(8)) * time.Millisecond)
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
