package workloads_test

import (
	"flag"
	"fmt"
	"image"
	"image/draw"
	"slices"
	"testing"
	"time"

	"raiofb/internal/daemon/daemontest"
	"raiofb/tests/workloads"
)

var everyRecording = flag.Bool("all", false, "serve every recording, and not just three")

// repairStep is the time between two steps of the daemon's repair.
const repairStep = 375 * time.Millisecond

// serve draws frames on a daemon that has been running for a minute, three between each two steps
// of repair. It returns the cycles of all frames but the first, and those of repair in a second.
func serve(r *daemontest.Rig, frames workloads.Frames) (drawing, repair int) {
	show := func(n int) {
		picture := image.NewGray(frames[n].Bounds())
		draw.Draw(picture, picture.Rect, frames[n], image.Point{}, draw.Src)
		r.Show(picture)
		r.WantGlass(picture)
	}
	show(0)
	r.Advance(time.Minute)
	atRest := r.Cycles()
	if !r.Within(repairStep+50*time.Millisecond, func() bool { return r.Cycles() != atRest }) {
		r.Fatal("there is no repair")
	}
	began, atStart := time.Now(), r.Cycles()
	for n := 1; n < len(frames); n++ {
		r.Advance(time.Until(began.Add(time.Duration(n)*repairStep/3 + repairStep/6)))
		before := r.Cycles()
		show(n)
		drawing += r.Cycles() - before
	}
	return drawing, int(float64(r.Cycles()-atStart-drawing) / time.Since(began).Seconds())
}

func TestTheServiceTakesTheCyclesOfPlay(t *testing.T) {
	const limit = 1.05
	all, err := workloads.All()
	if err != nil {
		t.Fatal(err)
	}
	if !*everyRecording {
		usual := []string{"pages", "typing", "programs/log-128x64"}
		all = slices.DeleteFunc(all, func(w workloads.Named) bool { return !slices.Contains(usual, w.Name) })
	}
	for _, chip := range []string{"ra8835a", "ra8806", "ra8803"} {
		for _, w := range all {
			size := w.Frames[0].Bounds().Size()
			config := fmt.Sprintf("[panel]\nchip = %q\nsize = \"%dx%d\"\n[bus]\ntype = \"emulator\"\nreads = false\n", chip, size.X, size.Y)
			t.Run(chip+"/"+w.Name, func(t *testing.T) {
				daemontest.Run(t, daemontest.Setup{Config: config}, func(r *daemontest.Rig) {
					played, err := w.Frames.Play(r.Config.Panel)
					r.Must(err)
					served, repair := serve(r, w.Frames)
					ratio := float64(served) / float64(played.Writes)
					r.Logf("service: %-7s %-20s %6d cycles, %.3f of play's (limit %g; 2.3 to 5 on page flips at 619d086); repair %d a second",
						chip, w.Name, served, ratio, limit, repair)
					if ratio > limit {
						r.Fail()
					}
				})
			})
		}
	}
}
