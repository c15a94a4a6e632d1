package main

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/mono"
)

var viewerAddress = regexp.MustCompile(`http://127\.0\.0\.1:\d+/[A-Z2-7]{26}/`)

func TestDemoOnEveryChip(t *testing.T) {
	s := newShell(t)
	sizes := map[string]image.Point{
		"": {320, 240}, "--chip ra8822": {240, 160}, "--chip ra8816": {144, 64}, "--chip ra8815": {128, 32},
		"--gray": {320, 240}, "--chip ra8822 --gray": {240, 160}, "--size 640x240": {640, 240},
		"--chip ra8816 --bus i2c --size 128x33": {128, 32},
	}
	for _, chip := range chips.Names() {
		if _, listed := sizes["--chip "+chip]; !listed {
			sizes["--chip "+chip] = image.Pt(320, 240)
		}
	}
	addresses := map[string]bool{}
	for flags, size := range sizes {
		out := s.run("demo --duration 1ms --snapshot glass.png "+flags, 0, "violations: 0")
		address := viewerAddress.FindString(out)
		if address == "" || addresses[address[len(address)-27:]] || !strings.Contains(out, fmt.Sprint("head -c ", 4*size.X*size.Y)) {
			t.Fatalf("%s: no new address, or no way to draw, in:\n%s", flags, out)
		}
		addresses[address[len(address)-27:]] = true
		glass, err := png.Decode(strings.NewReader(s.read("glass.png")))
		s.check(err)
		shades := map[uint32]int{}
		for i := range size.X * size.Y {
			shade, _, _, _ := glass.At(i%size.X, i/size.X).RGBA()
			shades[shade]++
		}
		if glass.Bounds().Size() != size || len(shades) != 2+2*strings.Count(flags, "--gray") || shades[0xffff] < shades[0] {
			t.Errorf("%s: the glass is %v, with the shades %v", flags, glass.Bounds().Size(), shades)
		}
	}
}

func occupyPort(t *testing.T) string {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	shell{t}.check(err)
	t.Cleanup(func() { shell{t}.check(taken.Close()) })
	return taken.Addr().String()
}

func TestDemoRefuses(t *testing.T) {
	s := newShell(t)
	s.run("demo --listen 8835", 2, "not an address with its port")
	s.run("demo --listen localhost:99999", 2, "not an address with its port")
	s.run("demo --chip zx81", 2, "unknown chip")
	s.run("demo --chip ra8835a --gray", 2, "gray")
	s.run("demo --duration -1s", 2, "must not be negative")
	s.run("demo --listen "+occupyPort(t), 1, "address already in use")
}

func TestRunsViewerFollowsReloads(t *testing.T) {
	const on = "[viewer]\nenabled = true\n"
	s := serveEmulated(t, "ra8816", "128x32", "")
	sh := shell{t}
	base := sh.read(s.config)
	reload := func(text string, status int, part string) string {
		t.Helper()
		s.write("lcd.toml", text)
		s.ctl(status, part, "reload")
		return viewerAddress.FindString(s.ctl(0, "", "status"))
	}
	get := func(address string) error {
		reply, err := (&http.Client{Transport: &http.Transport{}, Timeout: time.Minute}).Get(address)
		if err == nil && reply.StatusCode != http.StatusOK {
			err = errors.New(reply.Status)
		}
		if reply != nil {
			err = errors.Join(err, reply.Body.Close())
		}
		return err
	}

	if address := reload(base, 0, ""); address != "" {
		t.Errorf("unasked, it is at %s", address)
	}
	first := reload(base+on, 0, "")
	sh.check(get(first))
	for _, c := range []struct {
		what, text string
		status     int
		part       string
	}{
		{"another size", strings.NewReplacer("128x32", "128x64", `"fb"`, `"fb2"`).Replace(base) + on, 0, ""},
		{"a port in use", base + on + fmt.Sprintf("listen = %q\n", occupyPort(t)), 1, "address already in use"},
		{"a source that cannot be opened", strings.Replace(base, `"fb"`, `"no/fb"`, 1), 1, "create the folder"},
	} {
		if address := reload(c.text, c.status, c.part); address != first || get(first) != nil {
			t.Errorf("after %s it is at %q, and %s gives %v", c.what, address, first, get(first))
		}
	}

	old, err := url.Parse(first)
	sh.check(err)
	second := reload(base+on+fmt.Sprintf("listen = %q\n", old.Host), 0, "")
	sh.check(get(second))
	if !strings.Contains(second, old.Host) || get(first) == nil {
		t.Errorf("it has moved from %s to %s, or the old token works", first, second)
	}
	if address := reload(base, 0, ""); address != "" || !errors.Is(get(second), syscall.ECONNREFUSED) {
		t.Errorf("switched off, it is at %q, and gives %v", address, get(second))
	}
}

func TestRunFailsIfItsViewerCannotListen(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", fmt.Sprintf(`
		panel = {chip = "ra8816", size = "128x32"}
		bus = {type = "emulator"}
		framebuffer = {source = "file", path = "fb"}
		control = {socket = "s"}
		viewer = {enabled = true, listen = %q}`, occupyPort(t)))
	s.run("run --config lcd.toml", 1, "start the viewer")
}

func TestCtlReachesEachDemo(t *testing.T) {
	s := newShell(t)
	t.Setenv("XDG_RUNTIME_DIR", "")
	t.Setenv("TMPDIR", ".")
	for _, chip := range []string{"ra8816", "ra8822"} {
		ctx, stop := context.WithCancel(context.Background())
		names, status := make(chan string, 1), make(chan int, 1)
		out := atEachLine(func(line string) {
			if rest, ok := strings.CutPrefix(line, "control: raiofb ctl --panel "); ok {
				names <- strings.Fields(rest)[0]
			}
		})
		go func() { status <- dispatch(ctx, console{out, out}, []string{"demo", "--chip", chip}) }()
		select {
		case name := <-names:
			t.Cleanup(func() { <-status })
			t.Cleanup(stop)
			s.run("ctl --panel "+name+" message Hello", 0, "")
			s.run("ctl --panel "+name+" status", 0, chip)
			s.run("ctl --panel "+name+" status", 0, fmt.Sprintf("(process %d)", os.Getpid()))
			s.run("ctl --panel "+name+" reload", 1, "no config")
		case got := <-status:
			stop()
			t.Fatalf("the demo ended with %d", got)
		}
	}
}

func TestDemoShowsAFile(t *testing.T) {
	s := newShell(t)
	const demo = "demo --chip ra8816 --size 64x32 --duration 1ms --snapshot glass.png "
	file, frame := randomPNG(t, image.Pt(64, 32))
	want, err := mono.New(mono.Options{Width: 64, Height: 32}).Convert(frame)
	s.check(err)
	s.write("screen.png", file)
	s.run(demo+"screen.png", 0, "picture: screen.png, 64x32\n")
	s.wantGlass("glass.png", want)

	pipeIn(t, blackFiles(t, 8, 8)["a.gif"])
	s.run(demo+"- --fit --snapshot glass.pbm", 0, "picture: standard input, 8x8, scaled to 32x32\n")
	wantBox(t, "fitted", s.readDots("glass.pbm"), image.Rect(16, 0, 48, 32))

	s.write("cut.png", file[:100])
	s.run(demo+"cut.png", 1, "cut.png: the file is cut short")
	s.run(demo+"--fit", 2, "--fit needs a FILE")
	s.run(demo+"glass.png", 2, "would overwrite the input")
}
