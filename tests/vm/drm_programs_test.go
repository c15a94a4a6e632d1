//go:build vm

package vm

import (
	"errors"
	"image"
	"os"
	"regexp"
	"testing"
)

// drmPrograms are those that need a DRM screen.
var drmPrograms = []program{
	{"pygame", "pygame and SDL2", checkPaint},
	{"mpv", "mpv", checkPlayer},
	{"cage", "A kiosk with cage", checkCage},
	{"weston", "A kiosk with Weston", checkWeston},
}

func (m installed) checkPrograms(t *testing.T) {
	keys := inputDevice{open(t, keypadLink, os.O_RDONLY)}
	for i, p := range drmPrograms {
		t.Run(p.name, func(t *testing.T) {
			m.showPattern(t, uint64(30+i))
			p.run(t, desk{m.board, keys, p.commands(t)})
		})
	}
}

func checkPlayer(t *testing.T, d desk) {
	last := saveFilm(t)
	d.start(t)
	d.wantGlass(t, "last-frame", last)
}

// The parts of the kiosks' program, which is Qt's scribble.
var kioskMenu, kioskCanvas = image.Rect(0, 0, 160, 20), image.Rect(0, 40, glassWidth, glassHeight)

func emptyKiosk(glass *image.Gray) error {
	return errors.Join(wantDots(glass, kioskCanvas, 0, 0), wantDots(glass, kioskMenu, 100, 1500))
}

func startKiosk(t *testing.T, d desk) {
	t.Cleanup(func() { systemctl(t, "disable", "--no-reload", "--now", "kiosk") })
	start(t, d.shell()).wantSuccess(t)
}

// checkCage looks for the touch in the program's Wayland messages, since Qt does not
// act on those of Debian 12's cage.
func checkCage(t *testing.T, d desk) {
	systemctl(t, "set-environment", "WAYLAND_DEBUG=client")
	startKiosk(t, d)
	systemctl(t, "unset-environment", "WAYLAND_DEBUG")
	d.waitGlass(t, "empty", emptyKiosk)
	dot := image.Pt(60, 80)
	d.stroke(t, dot, image.Pt(260, 200))
	down := regexp.MustCompile(`wl_touch.\d+\.down\(.*, (\d+)\.\d+, (\d+)\.\d+\)`)
	eventually(t, func() error {
		match := down.FindStringSubmatch(run(t, "journalctl", "--lines=100", "--output=cat"))
		if match == nil {
			return errors.New("no touch has come")
		}
		wantNear(t, match, dot)
		return nil
	})
	savePicture(t, "touched", d.panel.Glass())
}

// checkWeston also wants the kiosk on a screen that has come anew.
func checkWeston(t *testing.T, d desk) {
	startKiosk(t, d)
	d.waitGlass(t, "empty", emptyKiosk)
	from, to := image.Pt(60, 80), image.Pt(260, 200)
	d.stroke(t, from, to)
	d.waitGlass(t, "line", func(glass *image.Gray) error {
		return errors.Join(wantDots(glass, around(from, 2), 1, 15), wantDots(glass, around(to, 2), 1, 15), wantDots(glass, kioskCanvas, 150, 400))
	})
	d.tap(t, d.keys, keyCtrl, 'l')
	d.waitGlass(t, "", emptyKiosk)

	d.stroke(t, image.Pt(50, 100), image.Pt(200, 100))
	d.waitGlass(t, "", func(glass *image.Gray) error { return wantDots(glass, kioskCanvas, 100, 400) })
	expectUnplug(t)
	systemctl(t, "kill", "--signal=KILL", drmUnit)
	d.waitGlass(t, "again", emptyKiosk)
}
