package ra8835_test

import (
	"bytes"
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/chips/ra8835"
	"raiofb/internal/config"
	"raiofb/internal/panel"
	"raiofb/internal/picture"
	"raiofb/tests/workloads"
)

var errBus = errors.New("bus error")

// rig is the driver on an emulated module.
type rig struct {
	*ra8835.Driver
	t      *testing.T
	spec   chips.Panel
	module *emu.Panel
	port   chips.Port
	chips.Bus
	sent       [][]byte // each command, with what followed it
	failIn     int      // counts down to the write that fails, if above 0
	afterWrite func()   // called after each write, if not nil
}

func spec(width, height int) chips.Panel {
	chip, _ := chips.Lookup("ra8835a")
	return chips.Panel{Chip: chip, Width: width, Height: height, Clock: 10e6}
}

// open returns a driver for p on a module with the given memory; 0 is p's.
func open(t *testing.T, p chips.Panel, reads bool, fitted int) *rig {
	t.Helper()
	wiring := config.EmulatedBus(p, reads)
	built := p
	built.Memory = cmp.Or(fitted, p.Memory)
	module, err := panel.NewEmulator(built, wiring)
	if err != nil {
		t.Fatal(err)
	}
	port, _, err := panel.Connect(module, p, wiring)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t: t, spec: p, module: module, Bus: port.Bus}
	port.Bus = r
	r.port = port
	r.Driver, err = ra8835.New(port, p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// start also initialises the chip, and fails the test on any violation at its end.
func start(t *testing.T, p chips.Panel, reads bool) *rig {
	t.Helper()
	r := open(t, p, reads, 0)
	r.must(r.Init())
	t.Cleanup(func() {
		if v := r.module.Violations(); len(v) != 0 {
			t.Errorf("%dx%d: %v", p.Width, p.Height, v)
		}
	})
	return r
}

// slowByte is what a byte takes through a Pi Zero's character device.
const slowByte = 68 * time.Microsecond

// restartWithByteTime makes a new driver whose port says that a byte takes the given time.
func (r *rig) restartWithByteTime(each time.Duration) {
	r.port.Times.Data, r.port.Times.Register = each, each
	var err error
	r.Driver, err = ra8835.New(r.port, r.spec)
	r.must(err, r.Init())
}

func (r *rig) Write(rs bool, data []byte) error {
	r.failIn--
	if r.failIn == 0 {
		return errBus
	}
	if rs {
		r.sent = append(r.sent, nil)
	}
	if last := len(r.sent) - 1; last >= 0 {
		r.sent[last] = append(r.sent[last], data...)
	}
	err := r.Bus.Write(rs, data)
	if r.afterWrite != nil {
		r.afterWrite()
	}
	return err
}

// last returns the parameters that a command had when it was last sent.
func (r *rig) last(op byte) []byte {
	for _, c := range slices.Backward(r.sent) {
		if c[0] == op {
			return c[1:]
		}
	}
	return nil
}

func (r *rig) must(errs ...error) {
	r.t.Helper()
	if err := errors.Join(errs...); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) glass() *chips.Bitmap { return picture.Dots(r.module.Glass()) }

func (r *rig) shows(b *chips.Bitmap) bool { return bytes.Equal(r.glass().Pix, b.Pix) }

func (r *rig) want(what string, b *chips.Bitmap) {
	r.t.Helper()
	got := r.glass()
	for i := range b.Width * b.Height {
		if x, y := i%b.Width, i/b.Width; got.Dot(x, y) != b.Dot(x, y) {
			r.t.Fatalf("%s, %dx%d: dot %d,%d is wrong", what, b.Width, b.Height, x, y)
		}
	}
}

func (r *rig) draw(frames ...*chips.Bitmap) {
	r.t.Helper()
	for _, b := range frames {
		r.must(r.Draw(b, nil))
		if !r.shows(b) {
			r.want("a frame", b)
		}
	}
}

// cycles returns how many bus cycles f takes.
func (r *rig) cycles(f func()) int {
	before := r.module.Stats()
	f()
	after := r.module.Stats()
	return after.Writes + after.Reads - before.Writes - before.Reads
}

const parts = 15

// repairRound is 45 s of the daemon's repair.
func (r *rig) repairRound() {
	r.t.Helper()
	for part := range parts {
		r.must(r.Refresh(), r.Scrub(part, parts, nil))
	}
}

func (r *rig) blank() *chips.Bitmap { return chips.NewBitmap(r.spec.Width, r.spec.Height) }

func (r *rig) noise(seed uint64) *chips.Bitmap {
	b, random := r.blank(), rand.NewPCG(seed, 0)
	for i := range b.Width * b.Height {
		b.SetDot(i%b.Width, i/b.Width, random.Uint64()&1 != 0)
	}
	return b
}

func (r *rig) generator(seed uint64) *workloads.Generator {
	g, err := workloads.NewGenerator(r.spec.Width, r.spec.Height, seed)
	r.must(err)
	return g
}

func refused(t *testing.T, r *rig, naming string, f func() error) {
	t.Helper()
	var err error
	if n := r.cycles(func() { err = f() }); n != 0 || !errors.Is(err, chips.ErrRefused) || !bytes.Contains([]byte(err.Error()), []byte(naming)) {
		t.Errorf("got %v after %d cycles, want a refusal with %q and none", err, n, naming)
	}
}
