package gpio

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/warthog618/go-gpiocdev/uapi"
	"golang.org/x/sys/unix"
)

// From linux/gpio.h.
const (
	flagInput       = 1 << 2 // GPIO_V2_LINE_FLAG_INPUT
	flagOutput      = 1 << 3 // GPIO_V2_LINE_FLAG_OUTPUT
	flagEdgeFalling = 1 << 5 // GPIO_V2_LINE_FLAG_EDGE_FALLING
	flagPullUp      = 1 << 8 // GPIO_V2_LINE_FLAG_BIAS_PULL_UP
	attrFlags       = 1      // GPIO_V2_LINE_ATTR_ID_FLAGS
	eventSize       = 48     // of struct gpio_v2_line_event
)

// flagsOf returns what a config asks for its nth line. The first attribute that names the line wins.
func flagsOf(cfg uapi.LineConfig, n int) uint64 {
	for _, a := range cfg.Attrs[:cfg.NumAttrs] {
		if a.Attr.ID == attrFlags && a.Mask>>n&1 != 0 {
			return a.Attr.Value64()
		}
	}
	return uint64(cfg.Flags)
}

// fakeChip grants each request a pipe in place of the kernel's file.
type fakeChip struct {
	t      *testing.T
	flags  map[int]uint64   // by offset
	events map[int]*os.File // the kernel's end of each line's request
	noIRQ  bool
}

func (f *fakeChip) getLine(_ uintptr, req *uapi.LineRequest) error {
	if f.noIRQ && req.Config.Flags&flagEdgeFalling != 0 {
		return unix.ENXIO
	}
	if req.Lines == 0 {
		return unix.EINVAL
	}
	if name := uapi.BytesToString(req.Consumer[:]); name != "raiofb hall" {
		f.t.Errorf("the consumer is %q", name)
	}
	var ends [2]int
	if err := unix.Pipe2(ends[:], unix.O_CLOEXEC); err != nil {
		return err
	}
	req.Fd = int32(ends[0])
	events := os.NewFile(uintptr(ends[1]), "events")
	f.t.Cleanup(func() { _ = events.Close() }) // nothing is buffered
	for n, offset := range req.Offsets[:req.Lines] {
		f.flags[int(offset)] = flagsOf(req.Config, n)
		f.events[int(offset)] = events
	}
	return nil
}

func newFakeChip(t *testing.T) *fakeChip {
	return &fakeChip{t: t, flags: map[int]uint64{}, events: map[int]*os.File{}}
}

func (f *fakeChip) open(pins Pins) (*Chardev, error) {
	dev := create(f.t, filepath.Join(f.t.TempDir(), "gpiochip0"))
	return requestChardev(requester{dev, "raiofb hall", f.getLine}, controller{}, pins)
}

func (f *fakeChip) wantReleased(offset int) {
	f.t.Helper()
	if _, err := f.events[offset].Write(make([]byte, eventSize)); !errors.Is(err, unix.EPIPE) {
		f.t.Errorf("line %d is still claimed: %v", offset, err)
	}
}

// A line with no flags stays as it is, so a restart moves no pin.
func TestTheFlagsThatLinesAreClaimedWith(t *testing.T) {
	chip := newFakeChip(t)
	c, err := chip.open(Pins{WR: 6, Reset: 5, Busy: 20, SDO: 22, Int: 21})
	if err != nil {
		t.Fatal(err)
	}
	for offset, want := range map[int]uint64{
		5: 0, 6: 0, 20: flagInput | flagPullUp, 22: flagInput | flagPullUp,
		21: flagInput | flagPullUp | flagEdgeFalling, // INT is active low
	} {
		if got, claimed := chip.flags[offset]; got != want || !claimed {
			t.Errorf("line %d: claimed %v with the flags %#x, want %#x", offset, claimed, got, want)
		}
	}
	if err := c.Close(); err != nil {
		t.Fatal(err)
	}
	chip.wantReleased(6)
	chip.wantReleased(21)
	if c.request.(*kernelRequest).fd != noFile {
		t.Error("a later ioctl would go to whatever file is opened next")
	}
}

func TestAnEventOfINTIsAnInterrupt(t *testing.T) {
	chip := newFakeChip(t)
	c, err := chip.open(Pins{Int: 21})
	if err != nil || c.Interrupts() == nil {
		t.Fatalf("there are no interrupts: %v", err)
	}
	// Only a read that Go polls can be ended, by a deadline or by Close.
	if err := c.watch.request.SetReadDeadline(time.Time{}); err != nil {
		t.Error(err)
	}
	_, err = chip.events[21].Write(make([]byte, eventSize))
	if err := errors.Join(err, chip.events[21].Close()); err != nil {
		t.Fatal(err)
	}
	if _, open := <-c.Interrupts(); !open {
		t.Error("the event was lost")
	}
	if err := c.Close(); err != nil {
		t.Error(err)
	}
}

func TestAChardevKnowsItsChipAndHasNoInterruptsWithoutINT(t *testing.T) {
	c, _ := newChardev(controller{path: "/dev/gpiochip4", label: "pinctrl-rp1"}, Pins{WR: 6})
	if _, known := layoutOf(c.label); !known || c.String() != "/dev/gpiochip4 (pinctrl-rp1)" || c.Interrupts() != nil {
		t.Errorf("%v: its registers are known: %v; its interrupts are %v", c, known, c.Interrupts())
	}
}

func TestAPinThatCannotInterruptLeavesNothingClaimed(t *testing.T) {
	chip := newFakeChip(t)
	chip.noIRQ = true
	_, err := chip.open(Pins{WR: 6, Int: 21})
	wantError(t, err, "INT needs a pin that can raise interrupts")
	chip.wantReleased(6)
}

// lastConfig is a request that keeps the config that it was last given.
type lastConfig struct {
	lineRequest
	cfg   uapi.LineConfig
	reads int
}

func (l *lastConfig) get(uapi.LineBitmap) (uapi.LineBitmap, error) {
	l.reads++
	return 0, nil
}

func (l *lastConfig) configure(cfg uapi.LineConfig) error {
	l.cfg = cfg
	return nil
}

// The RP1 is behind PCIe, where only a read tells that the writes before it have arrived.
func TestAWaitOnAPi5StartsOnceATurnHasArrived(t *testing.T) {
	c, _ := newChardev(controller{label: "pinctrl-rp1"}, Pins{Dir: 19})
	request := &lastConfig{}
	c.request = request
	var readsBefore []int
	c.delay = func(time.Duration) { readsBefore = append(readsBefore, request.reads) }
	if err := c.Drive(Dir, Dir); err != nil {
		t.Fatal(err)
	}
	for _, d := range []time.Duration{0, 100, 100} {
		c.Wait(d)
	}
	if want := []int{0, 1, 1}; !slices.Equal(readsBefore, want) {
		t.Errorf("the waits came after %v reads, want %v", readsBefore, want)
	}
}

func TestTheFlagsThatLinesAreTurnedWith(t *testing.T) {
	c, _ := newChardev(controller{}, Pins{1: 4, WR: 6, Busy: 20})
	request := &lastConfig{}
	c.request = request
	check := func(err error, data uint64) {
		t.Helper()
		got := []uint64{flagsOf(request.cfg, 0), flagsOf(request.cfg, 1), flagsOf(request.cfg, 2)}
		if want := []uint64{data, flagOutput, flagInput | flagPullUp}; err != nil || !slices.Equal(got, want) {
			t.Errorf("D0, WR and BUSY have the flags %#x, want %#x: %v", got, want, err)
		}
	}
	check(c.Drive(WR, WR), 0)
	check(c.Drive(1, 0), flagOutput)
	check(c.Float(1), flagInput)
	check(c.Drive(1, 0), flagOutput)
}
