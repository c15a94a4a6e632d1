package drm_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/fbdev"
	"raiofb/internal/drm"
	"raiofb/internal/drm/drmtest"
	"raiofb/internal/gud"
	"raiofb/internal/usbip/usbiptest"
)

// A frame of this size is more than a socket holds.
var (
	screen = gud.Config{Name: "lcd", Size: image.Pt(320, 240), Backlight: true, Brightness: 100}
	whole  = image.Rectangle{Max: screen.Size}
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func serve(t *testing.T) (*drmtest.Kernel, string) {
	path := filepath.Join(t.TempDir(), "s")
	return drmtest.Start(t, path, screen, drm.Options{}), path
}

func open(t *testing.T, path string) *drm.Source {
	t.Helper()
	source, err := drm.Open(path, screen.Size)
	must(t, err)
	t.Cleanup(func() { must(t, source.Close()) })
	return source
}

func next(t *testing.T, source *drm.Source, top, bottom int) fbdev.Frame {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), drmtest.Timeout)
	defer cancel()
	frame, err := source.Next(ctx)
	must(t, err)
	if frame.Top != top || frame.Bottom != bottom {
		t.Errorf("rows %d to %d have changed, want %d to %d", frame.Top, frame.Bottom, top, bottom)
	}
	return frame
}

func TestChangesAreMergedUntilTheReaderAsks(t *testing.T) {
	kernel, path := serve(t)
	kernel.Fill(whole, 1)
	source := open(t, path)
	if frame := next(t, source, 0, 240); bytes.Count(frame.Pix, []byte{1}) != 320*240*4 {
		t.Error("the first frame is not what was drawn before the reader came")
	}
	kernel.Fill(whole, 1)
	kernel.Fill(image.Rect(5, 100, 6, 101), 2)
	kernel.Fill(image.Rect(0, 20, 8, 28), 3)
	if frame := next(t, source, 20, 101); frame.Pix[100*frame.Stride+5*4] != 2 || frame.Pix[27*frame.Stride] != 3 {
		t.Error("the frame lacks what was drawn")
	}
	// A reader that gives up its wait loses nothing.
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := source.Next(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("with nothing new, Next gives %v", err)
	}
	kernel.Fill(image.Rect(0, 7, 1, 8), 4)
	next(t, source, 7, 8)
}

func TestOnlyALastingSwitchOffBlanks(t *testing.T) {
	kernel, path := serve(t)
	source := open(t, path)
	next(t, source, 0, 240)
	if _, set := source.Brightness(); set {
		t.Error("the brightness is set at first")
	}
	kernel.Switch(false)
	kernel.Dim(30)
	frame := next(t, source, 0, 0)
	if percent, set := source.Brightness(); percent != 30 || !set {
		t.Errorf("the brightness is %d, %v", percent, set)
	}
	if frame.Blank {
		t.Fatal("it is blank at once")
	}
	if !next(t, source, 0, 0).Blank || !next(t, open(t, path), 0, 240).Blank {
		t.Error("it is not blank")
	}
	kernel.Switch(true)
	if next(t, source, 0, 0).Blank {
		t.Error("it is still blank")
	}
}

func TestNoReaderHoldsUpTheKernel(t *testing.T) {
	kernel, path := serve(t)
	open(t, path) // never asks
	greedy, err := net.Dial("unixpacket", path)
	must(t, err)
	// It asks and never reads, until the server has no room for its events and drops it.
	for i := 0; err == nil; i++ {
		if i == 100_000 {
			t.Fatal("the reader is never dropped")
		}
		_, err = greedy.Write([]byte{0})
		kernel.Dim(i % 2)
	}
	must(t, greedy.Close())
	for range 20 {
		crowd, err := net.Dial("unixpacket", path)
		must(t, err)
		defer func() { must(t, crowd.Close()) }()
		kernel.Dim(5)
	}
	kernel.Fill(whole, 1)
}

func TestAReaderCannotChangeTheFrame(t *testing.T) {
	_, path := serve(t)
	conn, err := net.DialUnix("unixpacket", nil, &net.UnixAddr{Name: path})
	must(t, err)
	rights := make([]byte, unix.CmsgSpace(4))
	_, _, _, _, err = conn.ReadMsgUnix(make([]byte, 64), rights)
	must(t, errors.Join(err, conn.Close()))
	messages, err := unix.ParseSocketControlMessage(rights)
	must(t, err)
	fds, err := unix.ParseUnixRights(&messages[0])
	must(t, err)
	_, written := unix.Write(fds[0], []byte{1})
	if written == nil || unix.Ftruncate(fds[0], 0) == nil {
		t.Error("it can")
	}
	must(t, unix.Close(fds[0]))
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the socket is %v, %v", info, err)
	}
}

func TestASourceFindsTheNextServer(t *testing.T) {
	kernel, path := serve(t)
	source := open(t, path)
	next(t, source, 0, 240)
	if greeting, err := drm.Ask(path); err != nil || greeting != (drm.Greeting{Size: screen.Size, Backlight: true, Readers: 1}) {
		t.Errorf("the greeting is %+v, %v", greeting, err)
	}
	if _, err := drm.Listen(path, screen, drm.Options{}); err == nil || !strings.Contains(err.Error(), "another raiofb drm") {
		t.Errorf("a second server gets %v", err)
	}
	must(t, kernel.Stop())
	for range 2 {
		if _, err := source.Next(t.Context()); !errors.Is(err, drm.ErrNotRunning) || errors.Is(err, io.EOF) {
			t.Errorf("with no server, Next gives %v", err)
		}
	}
	turned := drmtest.Start(t, path, gud.Config{Size: image.Pt(240, 320)}, drm.Options{})
	if _, err := source.Next(t.Context()); !errors.Is(err, drm.ErrOtherSize) || !strings.Contains(err.Error(), "240x320 and not 320x240") {
		t.Errorf("with another size, Next gives %v", err)
	}
	must(t, turned.Stop())
	drmtest.Start(t, path, screen, drm.Options{}).Fill(whole, 9)
	if frame := next(t, source, 0, 240); frame.Pix[0] != 9 {
		t.Error("the frame is the old server's")
	}
}

func TestAServerThatEndsUnplugsAtOnce(t *testing.T) {
	kernel, _ := serve(t)
	must(t, kernel.SetDeadline(time.Now().Add(drmtest.Timeout)))
	_, err := kernel.Write(bytes.Repeat([]byte{9}, usbiptest.HeaderSize))
	must(t, err)
	if _, err := kernel.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("after a wrong command the kernel reads %v", err)
	}
	if err := kernel.Stop(); err == nil || !strings.Contains(err.Error(), "unknown command") {
		t.Errorf("it ends with %v", err)
	}
}

func TestTheWatchdogIsFedWhileTheKernelTakesNoAnswers(t *testing.T) {
	alive := make(chan struct{})
	feed := func() {
		select {
		case alive <- struct{}{}:
		default:
		}
	}
	kernel := drmtest.Start(t, filepath.Join(t.TempDir(), "s"), screen, drm.Options{Alive: feed, AliveEvery: time.Millisecond})
	for written := 0; ; written++ {
		if written == 1_000_000 {
			t.Fatal("the server keeps any number of answers")
		}
		must(t, kernel.SetDeadline(time.Now().Add(100*time.Millisecond)))
		if _, err := kernel.Write(usbiptest.Unlink(1, 0)); err != nil {
			break
		}
	}
	select {
	case <-alive:
	case <-time.After(drmtest.Timeout):
		t.Error("it is not")
	}
}

// The server of one release must suit the daemon of the next.
func TestMessagesKeepTheirFormat(t *testing.T) {
	kernel, path := serve(t)
	kernel.Dim(7)
	conn, err := net.Dial("unixpacket", path)
	must(t, err)
	must(t, conn.SetDeadline(time.Now().Add(drmtest.Timeout)))
	for _, want := range [][]byte{{1, 0, 64, 1, 240, 0, 1, 0, 0, 0}, {0, 0, 240, 0, 0, 0, 7, 0}} {
		got := make([]byte, 64)
		n, err := conn.Read(got)
		if err != nil || !bytes.HasPrefix(got[:n], want) {
			t.Errorf("got %v, %v; want %v", got[:n], err, want)
		}
		_, err = conn.Write([]byte{0})
		must(t, err)
	}
	must(t, conn.Close())
}
