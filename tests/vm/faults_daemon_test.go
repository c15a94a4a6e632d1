//go:build vm

package vm

import (
	"errors"
	"fmt"
	"image"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"raiofb/gpio"
)

// testKillInMidFrame keeps a mapping while daemons are killed with half of a
// frame on the glass.
func testKillInMidFrame(t *testing.T) {
	for _, w := range []wiring{ra8835WriteOnly, ra8806Nibbles} {
		t.Run(w.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, w)
			daemon := b.serve(t, noRepair)
			a := openApp(t, fbPath, glassWidth*glassHeight*4)
			var seed uint64
			eventually(t, func() error {
				seed++
				picture := pattern(glassWidth, glassHeight, seed)
				before, _ := b.cycles(t)
				copy(a.memory, pixels(picture, 32))
				for end := time.Now().Add(waitTimeout); b.panel.Stats().Writes < before+100 && time.Now().Before(end); {
					time.Sleep(200 * time.Microsecond)
				}
				daemon.signal(t, syscall.SIGKILL)
				must(t, b.relay.CatchUp())
				torn := b.panel.Glass()
				savePicture(t, "torn", torn)

				daemon = b.serve(t, noRepair)
				b.wantGlass(t, "", picture)
				if compare(torn, picture) == nil {
					return errors.New("the frame was whole before the kill")
				}
				return nil
			})
			picture := pattern(glassWidth, glassHeight, 0)
			copy(a.memory, pixels(picture, 32))
			b.wantGlass(t, "", picture)
		})
	}
}

func testStop(t *testing.T) {
	picture := pattern(glassWidth, glassHeight, 1)
	for _, w := range []wiring{ra8835WriteOnly, ra8806Nibbles} {
		for _, onStop := range []string{"off", "keep", "sleep"} {
			t.Run(w.name+"-"+onStop, func(t *testing.T) {
				loadModule(t, "raiofb", "")
				b := newBoard(t, w)
				config := strings.Replace(b.config("[sleep]\ndeep = true"), "[panel]", fmt.Sprintf("[panel]\non_stop = %q", onStop), 1)
				daemon := b.serveWith(t, exec.Command(daemon64, "run", "--config", saveConfig(t, "panel", config)))
				b.show(t, picture)
				must(t, daemon.cmd.Process.Signal(syscall.SIGTERM))
				daemon.wantSuccess(t)
				must(t, b.relay.CatchUp())

				outputs, levels := b.relay.Driven()
				if low := (gpio.Reset | gpio.CS | gpio.WR | gpio.RD) & b.wired &^ levels; low != 0 {
					t.Errorf("%v is not driven high", low)
				}
				if b.wired&gpio.E&^(outputs&^levels) != 0 {
					t.Error("E is not driven low")
				}
				keep := onStop == "keep"
				want := white(glassWidth, glassHeight)
				if keep {
					want = picture
				}
				must(t, compare(b.panel.Glass(), want))
				lit := keep && b.wired&gpio.Backlight != 0
				if s := b.panel.State(); s.Asleep != (onStop == "sleep") || s.BacklightLine != lit {
					t.Errorf("the panel is left as %+v", s)
				}

				b.serve(t, "")
				b.wantGlass(t, "", picture)
			})
		}
	}
}

func testWrongReload(t *testing.T) {
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8806Int)
	daemon := b.serve(t, keypadConfig)
	keys := openInput(t, keypadName)
	reload := func(config string) {
		saveConfig(t, "panel", config)
		must(t, daemon.cmd.Process.Signal(syscall.SIGHUP))
	}

	openApp(t, fbPath, glassWidth*glassHeight*4)
	good := b.config(keypadConfig)
	inBus := func(line string) string { return strings.Replace(good, "[bus]", "[bus]\n"+line, 1) }
	var picture *image.Gray
	for i, wrong := range []struct {
		config, cause string
		resets        int
	}{
		{strings.Replace(good, "chip =", "chpi =", 1), `panel\.toml:2:`, 0},
		// These are wrong only on this machine.
		{b.config("[framebuffer]\nsource = \"device\"\npath = \"/dev/fb7\""), "/dev/fb7", 0},
		{b.config("[picture]\nrotate = 90"), "a program has it open", 0},
		{inBus("busy = 500"), "no line 500", 0},
		// This shows only once the pins have been given back.
		{inBus(`access = "registers"`), "would use the character device", 1},
	} {
		resets := b.panel.Stats().Resets
		reload(wrong.config)
		daemon.expect(t, "not reloaded.*"+wrong.cause)
		picture = pattern(glassWidth, glassHeight, uint64(i))
		b.show(t, picture)
		b.tap(t, keys, 'e')
		if n := b.panel.Stats().Resets - resets; n != wrong.resets {
			t.Errorf("%s has cost %d resets", wrong.cause, n)
		}
	}

	reload(b.config("[picture]\nrotate = 180"))
	daemon.expect(t, "msg=reloaded")
	b.wantGlass(t, "", remap(picture, glassWidth, glassHeight, rotations[2].pixelAt))
}

func testSecondDaemon(t *testing.T) {
	for _, w := range []wiring{ra8835WriteOnly, ra8816I2C} {
		t.Run(w.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, w)
			first := b.serve(t, noRepair)
			b.show(t, pattern(b.width, b.height, 1))
			b.wantIdle(t, 200*time.Millisecond)
			b.relay.Mark()
			process := fmt.Sprint("process ", first.cmd.Process.Pid)
			for _, second := range []struct{ name, more, want string }{
				{"panel", noRepair, process},
				{"same-framebuffer", "[framebuffer]\nname = \"panel\"", process},
				{"same-wires", "", "raiofb panel"},
			} {
				daemon := start(t, exec.Command(daemon64, "run", "--config", saveConfig(t, second.name, b.config(second.more))))
				if status := daemon.wait(t); status != 1 {
					t.Errorf("%s: exit status %d, want 1", second.name, status)
				}
				wantText(t, daemon.output(t), second.want)
			}
			must(t, b.relay.CatchUp())
			if _, moved := b.relay.FirstChange(); moved {
				t.Error("a daemon that was refused has used the bus")
			}
			b.show(t, pattern(b.width, b.height, 2))
		})
	}
}

// corner accepts a glass whose top left corner is want.
func corner(want *image.Gray) func(*image.Gray) error {
	return func(glass *image.Gray) error {
		return compare(remap(glass, want.Rect.Dx(), want.Rect.Dy(), rotations[0].pixelAt), want)
	}
}
