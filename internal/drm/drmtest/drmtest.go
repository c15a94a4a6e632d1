// Package drmtest runs a DRM screen's server, and plays the kernel for it.
package drmtest

import (
	"context"
	"encoding/binary"
	"image"
	"io"
	"os"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/internal/drm"
	"raiofb/internal/gud"
	"raiofb/internal/usbip/usbiptest"
)

// Timeout bounds each wait for the server.
const Timeout = 10 * time.Second

// Kernel is the other end of a server's socket.
type Kernel struct {
	*os.File
	// Stop ends the server, and returns what Serve did.
	Stop func() error

	t      testing.TB
	size   image.Point
	seqnum uint32
}

// Start serves at path until the test ends.
func Start(t testing.TB, path string, cfg gud.Config, opts drm.Options) *Kernel {
	t.Helper()
	if opts.Refused == nil {
		opts.Refused = func(err error) { t.Error(err) }
	}
	server, err := drm.Listen(path, cfg, opts)
	if err != nil {
		t.Fatal(err)
	}
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- server.Serve(ctx, ends[0]) }()
	k := &Kernel{File: os.NewFile(uintptr(ends[1]), "kernel"), t: t, size: cfg.Size}
	k.Stop = sync.OnceValue(func() error {
		cancel()
		err := <-served
		if err := server.Close(); err != nil {
			t.Error(err)
		}
		return err
	})
	t.Cleanup(func() { _, _ = k.Stop(), k.Close() }) // a test that cares has called them
	return k
}

// transfer sends a message, and waits for it to succeed.
func (k *Kernel) transfer(message []byte) {
	k.t.Helper()
	header := make([]byte, usbiptest.HeaderSize)
	err := k.SetDeadline(time.Now().Add(Timeout))
	if err == nil {
		_, err = k.Write(message)
	}
	if err == nil {
		_, err = io.ReadFull(k, header)
	}
	if answer := usbiptest.ParseAnswer(header); err != nil || answer.Seqnum != k.seqnum || answer.Status != 0 {
		k.t.Fatalf("transfer %d gets %+v, %v", k.seqnum, answer, err)
	}
}

func (k *Kernel) set(request byte, fields ...any) {
	k.t.Helper()
	var data []byte
	for _, field := range fields {
		data, _ = binary.Append(data, binary.LittleEndian, field) // each has a fixed size
	}
	k.seqnum++
	k.transfer(usbiptest.ControlOut(k.seqnum, 0x41, request, 0, data))
}

// Fill gives every byte of a rectangle one value.
func (k *Kernel) Fill(r image.Rectangle, value byte) {
	k.t.Helper()
	pixels := make([]byte, r.Dx()*r.Dy()*4)
	for i := range pixels {
		pixels[i] = value
	}
	k.set(0x60, []uint32{uint32(r.Min.X), uint32(r.Min.Y), uint32(r.Dx()), uint32(r.Dy()), uint32(len(pixels))}, [5]byte{})
	k.seqnum++
	k.transfer(usbiptest.BulkOut(k.seqnum, pixels))
}

// Switch switches the display on or off.
func (k *Kernel) Switch(on bool) {
	k.t.Helper()
	k.set(0x64, on)
}

// Dim sets the backlight.
func (k *Kernel) Dim(percent int) {
	k.t.Helper()
	k.set(0x61, uint32(1), [8]uint16{0: uint16(k.size.X), 4: uint16(k.size.Y)}, uint32(0), []byte{0x80, 0}, uint16(12), uint64(percent))
	k.set(0x62)
}
