package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/fbdev"
	"raiofb/internal/calibration"
	"raiofb/internal/config"
	"raiofb/internal/daemon"
	"raiofb/internal/daemon/daemontest"
)

const touchPanel = `[panel]
chip = "ra8806"
size = "320x240"
clock = "8MHz"
[bus]
type = "emulator"
snapshot = "glass.pbm"
[framebuffer]
source = "file"
path = "fb"
[control]
socket = "s"
[keypad]
keys = [["UP"], ["", "ENTER"]]
[touch]
calibration = "state/lcd.calibration"
`

// A touchRig runs a daemon on an emulated touch panel, and commands beside it.
type touchRig struct {
	shell
	daemon *daemon.Daemon
	events daemontest.Events
	ctx    context.Context
}

func newTouchRig(t *testing.T) *touchRig {
	d := &touchRig{shell: newShell(t)}
	d.write("lcd.toml", touchPanel)
	cfg, err := config.Load("lcd.toml")
	d.check(err)
	d.daemon, err = daemon.Open(cfg, daemon.Options{Devices: &d.events})
	d.check(err)
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	ended := make(chan error)
	go func() { ended <- d.daemon.Run(ctx) }()
	t.Cleanup(func() {
		stop()
		d.check(<-ended, d.daemon.Close())
	})
	d.ctx = ctx
	return d
}

// start runs a command, and returns its lines as they come and a way to end it.
func (d *touchRig) start(args ...string) (lines *bufio.Scanner, interrupt func() (status int)) {
	ctx, stop := context.WithCancel(d.ctx)
	r, w := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- dispatch(ctx, console{w, w}, append(args, "--config", "lcd.toml"))
		w.CloseWithError(nil)
	}()
	return bufio.NewScanner(r), func() int {
		stop()
		_, _ = io.Copy(io.Discard, r) // what it says from here on does not matter
		return <-status
	}
}

// awaitGlass waits until the emulator's snapshot is the picture in a PBM file.
func (d *touchRig) awaitGlass(name string) {
	d.Helper()
	d.wantDrawing(name, d.readDots(name))
	want := d.read(name)
	for {
		got, err := os.ReadFile("glass.pbm")
		if string(got) == want {
			return
		}
		if d.ctx.Err() != nil {
			d.Fatalf("the glass never showed %s; reading it gave %v", name, err)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// tap touches the panel until the daemon has had several readings.
func (d *touchRig) tap(raw image.Point) {
	readings, err := d.daemon.Lend(d.ctx, false)
	d.check(err, d.daemon.Emulator().Touch(raw.X, raw.Y))
	for n, touched := 0, true; n < 5 || touched; n++ {
		in, err := readings.Next(d.ctx)
		d.check(err)
		if n == 4 {
			d.check(d.daemon.Emulator().Lift())
		}
		touched = in.Touched
	}
	d.check(readings.Close())
}

// calibrate touches each cross on a panel whose axes are swapped. It misses the second cross
// by offset dots.
func (d *touchRig) calibrate(offset int) (status int, output string) {
	lines, finish := d.start("calibrate")
	for lines.Scan() {
		output += lines.Text() + "\n"
		var n, x, y int
		if _, err := fmt.Sscanf(lines.Text(), "Touch cross %d of 6, at %d,%d", &n, &x, &y); err == nil {
			if n == 2 {
				x -= offset
			}
			d.tap(image.Pt(100+3*y, 900-2*x))
		}
	}
	// The daemon takes a moment to notice that the command has hung up.
	loan, err := d.daemon.Lend(d.ctx, true)
	for ; err != nil; loan, err = d.daemon.Lend(d.ctx, true) {
		d.check(d.ctx.Err())
	}
	d.check(d.ctx.Err(), loan.Close())
	return finish(), output
}

func TestCalibrateTakesEffectAtOnceAndABadRunDoesNot(t *testing.T) {
	d := newTouchRig(t)
	if status, output := d.calibrate(0); status != 0 || !strings.Contains(output, "at the check touch") || !strings.Contains(output, "The daemon is using it") {
		t.Fatalf("status %d:\n%s", status, output)
	}
	good := d.read("state/lcd.calibration")
	if status, output := d.calibrate(60); status != 1 || !strings.Contains(output, "stays as it was") || d.read("state/lcd.calibration") != good {
		t.Errorf("status %d:\n%s", status, output)
	}
	if got := d.events.Take(); len(got) > 0 {
		t.Errorf("apps got the calibration's touches: %v", got)
	}
	d.tap(image.Pt(100+3*50, 900-2*200))
	var x, y int
	got := d.events.Take()
	if _, err := fmt.Sscanf(got, "touch %d %d", &x, &y); err != nil || !image.Pt(x, y).In(image.Rect(198, 48, 203, 53)) {
		t.Errorf("a touch at 200,50 gave %q", got)
	}
}

func TestCalibrateImports(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", touchPanel+"[picture]\nrotate = 180\n")
	s.write("pointercal", "24576 0 -2457600 0 19660 -1966000 65536 320 240 0\r\n")
	s.write("own", "65536 0 0 0 65536 0 65536")
	const line = "calibrate --config lcd.toml "
	for _, c := range []struct {
		args   string
		status int
		says   string
		want   image.Point // for the raw reading 500,300
	}{
		{"--pointercal pointercal", 0, "No daemon runs", image.Pt(319-150, 239-60)},
		{"--pointercal lcd.toml", 1, "lcd.toml:1:", image.Pt(169, 179)},
		{"--libinput 1~0~0", 1, "holds 3 numbers", image.Pt(169, 179)},
		{"--libinput 1~0~0.1~0~1~0 --on-top", 0, "saved", image.Pt(169-32, 179)},
		{"--timeout 10ms", 1, "no touch came", image.Pt(137, 179)},
		{"--pointercal own", 0, "import it with --on-top", image.Pt(319-500, 239-300)},
	} {
		out := strings.Join(strings.Fields(s.run(line+c.args, c.status, "")), " ")
		saved, err := calibration.Load("state/lcd.calibration")
		if got := saved.Dot(image.Pt(500, 300)); got != c.want || err != nil || !strings.Contains(out, c.says) {
			t.Errorf("%s: %v, %v; want %v\n%s", c.args, got, err, c.want, out)
		}
	}
	s.write("lcd.toml", touchPanel[:strings.Index(touchPanel, "[keypad]")])
	s.run(line, 1, "has no [touch] table")
	s.run("monitor --config lcd.toml", 1, "has no input to show")
}

func TestMonitor(t *testing.T) {
	d := newTouchRig(t)
	lines, interrupt := d.start("monitor")
	module := d.daemon.Emulator()
	expect := func(err error, parts ...string) {
		t.Helper()
		d.check(err)
		for lines.Scan() && strings.Contains(lines.Text(), "touch move") {
			continue
		}
		if slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(lines.Text(), part) }) {
			t.Fatalf("got %q, want %q", lines.Text(), parts)
		}
	}
	expect(nil, "Press keys")
	expect(module.SetKey(1, 1, true), "key down    keys[1][1] KEY_ENTER", "KSDR0=11")
	expect(module.SetKey(2, 5, true), "key down    keys[2][5] (no key)")
	expect(module.SetKey(1, 1, false), "key up      keys[1][1] KEY_ENTER")
	expect(module.Touch(514, 302), "touch down  raw 51", "TPXR=80")
	expect(module.Lift(), "touch up")
	status := interrupt()
	if got := d.events.Take(); status != 0 || !strings.Contains(got, "KEY_ENTER 1") {
		t.Errorf("status %d; apps got %v", status, got)
	}
}

func TestPatternReachesTheGlassWithOrWithoutADaemon(t *testing.T) {
	shows := func(d *touchRig) {
		d.run("pattern --config lcd.toml -o want.pbm lines", 0, "")
		lines, interrupt := d.start("pattern", "LINES")
		if !lines.Scan() || !strings.HasPrefix(lines.Text(), "lines:") {
			t.Errorf("it says %q", lines.Text())
		}
		d.awaitGlass("want.pbm")
		if status := interrupt(); status != 0 {
			t.Errorf("status %d", status)
		}
	}
	d := newTouchRig(t)
	shows(d)
	alone := &touchRig{shell: newShell(t), ctx: d.ctx}
	alone.write("lcd.toml", touchPanel)
	shows(alone)
}

func TestDoctorLeavesADaemonsPanelAlone(t *testing.T) {
	d := newTouchRig(t)
	lines, finish := d.start("doctor")
	output := ""
	for lines.Scan() {
		output += lines.Text() + "\n"
	}
	finish() // the status depends on this machine's uinput
	if !strings.Contains(output, "it runs this panel") || !strings.Contains(output, "not tested: a daemon has the panel") {
		t.Error(output)
	}
}

func TestDoctorAndWiringOnAnEmulator(t *testing.T) {
	s := newShell(t)
	plain := strings.Replace(touchPanel[:strings.Index(touchPanel, "[keypad]")], "[bus]", "[bus]\nreads = true", 1)
	s.write("lcd.toml", plain)
	s.run("doctor --config lcd.toml", 0, "ra8806 answers, on every data line")
	s.run("wiring --config lcd.toml", 0, "nothing to wire")
	s.write("lcd.toml", strings.NewReplacer(`"fb"`, `"missing/fb"`, "reads = true", "data = [4, 17, 18, 27]\nrs = 2\nwr = 6").Replace(plain))
	s.run("doctor --config lcd.toml", 1, "fix: make that folder")
	s.run("wiring --config lcd.toml", 0, "warning: GPIO2 (RS): also used by I2C")
	s.write("lcd.toml", plain+"nonsense = 1\n")
	s.run("wiring --config lcd.toml", 1, "lcd.toml:14:")
}

func TestDaemonsTraceRendersToItsGlass(t *testing.T) {
	for _, chip := range []string{`"ra8835a"` + "\nclock = \"8MHz\"", `"ra8806"` + "\nclock = \"8MHz\"", `"ra8803"`, `"ra8816"`} {
		ctx, stop := context.WithTimeout(t.Context(), time.Minute)
		t.Cleanup(stop)
		d := &touchRig{shell: newShell(t), ctx: ctx}
		d.write("lcd.toml", "[panel]\nchip = "+chip+"\nsize = \"128x64\"\non_stop = \"keep\"\n[bus]\ntype = \"emulator\"\nreads = true\n"+
			"snapshot = \"glass.pbm\"\n[framebuffer]\nsource = \"file\"\npath = \"fb\"\n[control]\nsocket = \"s\"\n")
		d.write("want.pbm", noiseFrame("128x64", 1))
		d.write("fb", pixelsOf(d.readDots("want.pbm")))
		lines, interrupt := d.start("run", "--trace", "t")
		go func() {
			for lines.Scan() {
				continue
			}
		}()
		d.awaitGlass("want.pbm")
		status := interrupt()
		d.run("render --config lcd.toml -o replayed.pbm t", 0, "violations: 0")
		if status != 0 || d.read("replayed.pbm") != d.read("want.pbm") {
			t.Errorf("%s: status %d, or the replay differs", chip, status)
		}
	}
}

func TestDoctorFailsASourceThatGivesNoFrames(t *testing.T) {
	s := newShell(t)
	plain := touchPanel[:strings.Index(touchPanel, "[keypad]")]
	s.write("lcd.toml", plain)
	s.write("fb", "")
	s.run("doctor --config lcd.toml", 0, "")
	if s.read("fb") != "" {
		t.Error("doctor has filled the file")
	}
	s.write("fb", "too short")
	s.run("doctor --config lcd.toml", 1, "it gives no frames: fbdev: open")
	s.write("lcd.toml", strings.Replace(plain, `"file"`, `"device"`, 1))
	s.run("doctor --config lcd.toml", 1, "not a framebuffer device")
}

// failingSource gives one frame, and then errors.
type failingSource struct{ calls int }

func (f *failingSource) Next(context.Context) (fbdev.Frame, error) {
	f.calls++
	if f.calls > 1 {
		return fbdev.Frame{}, errors.New("the device has gone")
	}
	return fbdev.Frame{Pix: make([]byte, 4*320*240), Stride: 4 * 320, Width: 320, Height: 240, Format: fbdev.XRGB8888(), Bottom: 240}, nil
}

func TestDoctorFailsADaemonThatGetsNoFrames(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", touchPanel[:strings.Index(touchPanel, "[keypad]")])
	cfg, err := config.Load("lcd.toml")
	s.check(err)
	d, err := daemon.Open(cfg, daemon.Options{OpenSource: func() daemon.Source { return &failingSource{} }})
	s.check(err)
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	ended := make(chan error)
	go func() { ended <- d.Run(ctx) }()
	defer func() {
		stop()
		s.check(<-ended, d.Close())
	}()
	for !strings.Contains(s.run("ctl --config lcd.toml status", 0, ""), "has gone") {
		s.check(ctx.Err())
		time.Sleep(time.Millisecond)
	}
	s.run("doctor --config lcd.toml", 1, "gets no frames: the device has gone")
}
