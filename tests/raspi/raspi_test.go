//go:build vm

package raspi

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
)

const (
	ra8835 = `chip = "ra8835a"
		size = "320x240"
		clock = "10MHz"
		memory = "16KB"
		[bus]
		type = "8080"
		data = [4, 17, 18, 27, 22, 23, 24, 25]
		rs = 5
		wr = 6
		cs = 13
		reset = 16
		`
	ra8806 = `chip = "ra8806"
		size = "160x64"
		clock = "4MHz"
		[bus]
		type = "6800"
		data = [26, 0, 9, 10]
		rs = 19
		e = 20
		reset = 21
		`
	ra8816 = `chip = "ra8816"
		size = "132x32"
		[bus]
		type = "3-wire"
		sck = 11
		sda = 12
		cs = 8
		`
)

type path int

const (
	refused path = iota
	chardev
	registers
)

var runs = []struct {
	name, config string
	gpiomem      bool
	want         path
	wantLog      string
}{
	{"chardev", ra8835 + `access = "chardev"`, true, chardev, "character device /dev/gpiochip0 (pinctrl-bcm2835)"},
	{"registers", ra8835, true, registers, "registers /dev/gpiomem"},
	{"nibbles", ra8806 + `access = "registers"`, true, registers, "registers /dev/gpiomem"},
	{"serial", ra8816, true, registers, "registers /dev/gpiomem"},
	{"fallback", ra8816, false, chardev, "the faster registers cannot be used"},
	{"no-fallback", ra8835 + `access = "registers"`, false, refused, "/dev/gpiomem: no such file"},
}

// noise returns a picture, and the XRGB8888 pixels that give it.
func noise(seed, width, height int) (*chips.Bitmap, []byte) {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	dots, pixels := chips.NewBitmap(width, height), bytes.Repeat([]byte{0xff}, 4*width*height)
	for i := range width * height {
		if random.IntN(2) == 0 {
			dots.SetDot(i%width, i/width, true)
			clear(pixels[4*i:][:4])
		}
	}
	return dots, pixels
}

func TestRaspberryPi3(t *testing.T) {
	root, out := t.TempDir(), filepath.Join(checkout, "build", "raspi")
	must(t, os.MkdirAll(out, 0o755))
	configs := make([]*config.Config, len(runs))
	pictures := make([]*chips.Bitmap, len(runs))
	list := ""
	for i, run := range runs {
		file := filepath.Join(root, run.name)
		text := fmt.Sprintf("[framebuffer]\nsource = \"file\"\npath = \"%s.raw\"\n[panel]\non_stop = \"keep\"\n%s\n", run.name, run.config)
		must(t, os.WriteFile(file+".toml", []byte(text), 0o644))
		cfg, err := config.Load(file + ".toml")
		must(t, err)
		dots, pixels := noise(i, cfg.Panel.Width, cfg.Panel.Height)
		must(t, os.WriteFile(file+".raw", pixels, 0o644))
		configs[i] = cfg
		pictures[i] = dots
		list += fmt.Sprintln(run.name, run.gpiomem)
	}
	must(t, os.WriteFile(root+"/runs", []byte(list), 0o644))
	records := pi3.boot(t, root, out+"/console.log")

	for i, run := range runs {
		t.Run(run.name, func(t *testing.T) {
			r, cfg := records[run.name], configs[i]
			wantLog := []string{run.wantLog, "status 1"}
			if run.want != refused {
				wantLog = []string{run.wantLog, "status 0", `in use by "raiofb ` + run.name + `"`}
			} else if len(r.writes) != 0 {
				t.Errorf("%d writes before the refusal", len(r.writes))
			}
			for _, s := range wantLog {
				if !strings.Contains(r.log, s) {
					t.Fatalf("the log lacks %q:\n%s", s, r.log)
				}
			}
			if run.want == refused {
				return
			}
			module, err := panel.NewEmulator(cfg.Panel, cfg.Bus)
			must(t, err)
			b := block{module: module, pins: cfg.Bus.Pins}
			b.replay(t, r)
			t.Logf("%d register writes for %d bus cycles", len(r.writes), module.Stats().Writes)
			must(t, picture.Save(filepath.Join(out, run.name+".png"), module.Glass()))
			if !bytes.Equal(picture.Dots(module.Glass()).Pix, pictures[i].Pix) {
				t.Error("the picture is wrong")
			}
			if (b.widest > 1) != (run.want == registers) {
				t.Errorf("up to %d pins moved in one write", b.widest)
			}
			for _, v := range module.Violations() {
				t.Error(v)
			}
		})
	}
}
