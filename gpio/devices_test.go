package gpio

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

func wantError(t *testing.T, err error, says string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), says) {
		t.Errorf("got %v, want %q", err, says)
	}
}

func create(t *testing.T, path string) *os.File {
	f, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() }) // a test may have closed it
	return f
}

func TestChooseAController(t *testing.T) {
	soc, header := controller{"/dev/gpiochip10", "gpio-brcmstb", 32}, controller{"/dev/gpiochip4", "pinctrl-rp1", 54}
	for label, want := range map[string]controller{"": header, "gpio-brcmstb": soc} {
		if got, err := chooseController([]controller{soc, header}, label); got != want || err != nil {
			t.Errorf("%q: %v, %v", label, got, err)
		}
	}
	for says, all := range map[string][]controller{"several": {header, header}, "found no GPIO chip": nil, "/dev/gpiochip10 (gpio-brcmstb)": {soc}} {
		_, err := chooseController(all, "")
		wantError(t, err, says)
	}
}

func TestWhatIsNoDeviceIsNamed(t *testing.T) {
	plain := create(t, filepath.Join(t.TempDir(), "plain")).Name()
	_, err := OpenChardev(plain, "test", Pins{WR: 1})
	wantError(t, err, "plain is not a GPIO chip")
	_, problems := Inspect(plain+"2", Pins{WR: 1})
	wantError(t, errors.Join(problems...), "plain2: no such file")
	_, err = OpenI2C(plain, "test", 1)
	wantError(t, err, "plain is not an I2C adapter")
	_, err = OpenI2C(plain+"2", "test", 1)
	wantError(t, err, "i2c-dev")
}

func TestALineIsCheckedBeforeTheKernelIsAsked(t *testing.T) {
	ctl := controller{"/dev/gpiochip0", "test", 28}
	problems := checkPins(nil, ctl, Pins{WR | RD: 1, CS: 28, RS: -1})
	if len(problems) != 3 {
		t.Fatal(problems)
	}
	for i, says := range []string{"no line -1 (RS)", "one signal", "no line 28 (CS); its lines are 0 to 27"} {
		wantError(t, problems[i], says)
	}
}

func TestAClaimNamesItsOwnerUntilThatIsGone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "i2c-1")
	first, second := create(t, path), create(t, path)
	long := strings.Repeat("\xff\x00", 50)
	if err := errors.Join(claim(first, 0x7e, "raiofb küche"), claim(first, 0x7f, long), claim(second, 0x7d, "next door")); err != nil {
		t.Fatal(err)
	}
	err := claim(second, 0x7e, "raiofb hall")
	wantError(t, err, `in use by "raiofb küche"`)
	if !errors.Is(err, unix.EBUSY) {
		t.Errorf("%v is not EBUSY", err)
	}
	wantError(t, claim(second, 0x7f, ""), fmt.Sprintf("%q", long[:maxName]))
	if err := errors.Join(first.Close(), claim(second, 0x7e, "raiofb hall")); err != nil {
		t.Error(err)
	}
}

func TestI2CTransfers(t *testing.T) {
	var sent string
	var result error
	d := &I2CDev{file: create(t, filepath.Join(t.TempDir(), "i2c-1"))}
	d.transfer = func(_ uintptr, data *i2cRdwrData) (int, error) {
		for _, m := range unsafe.Slice(data.msgs, data.nmsgs) {
			sent += fmt.Sprintf("%x/%d/%x ", m.addr, m.flags, unsafe.Slice(m.buf, m.len))
		}
		return int(data.nmsgs), result
	}
	err := errors.Join(d.Transfer(0x20, []byte{7}, []byte{9}), d.Transfer(0x21, []byte{1, 2}, nil), d.Transfer(0x21, nil, []byte{9}), d.Transfer(3, nil, nil))
	if want := "20/0/07 20/1/09 21/0/0102 21/1/09 3/0/ "; err != nil || sent != want {
		t.Errorf("sent %s, want %s: %v", sent, want, err)
	}
	for errno, noAck := range map[error]bool{unix.ENXIO: true, unix.EREMOTEIO: true, unix.EIO: true, unix.ETIMEDOUT: false} {
		result = errno
		if err := d.Transfer(0x20, []byte{1}, nil); errors.Is(err, ErrNoAck) != noAck || !errors.Is(err, errno) {
			t.Errorf("%v became %v", errno, err)
		}
	}
	d.transfer = func(uintptr, *i2cRdwrData) (int, error) { return 1, nil }
	if err := d.Transfer(0x20, []byte{7}, []byte{9}); !errors.Is(err, ErrNoAck) {
		t.Errorf("with one message of two sent: %v", err)
	}
	wantError(t, d.Transfer(0x80, nil, nil), "7-bit")
	wantError(t, d.Transfer(1, make([]byte, 1<<16), nil), "8192")
}

func TestEdgesAreMergedAndEndWithTheLine(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.Write(make([]byte, 48*100)); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	watch := &edgeWatch{request: r, edges: make(chan struct{}, 1)}
	watch.forward()
	_, first := <-watch.edges
	if _, second := <-watch.edges; !first || second || watch.close() != nil {
		t.Errorf("the channel gave %v and %v", first, second)
	}
}

func TestAWaitIsNeverShort(t *testing.T) {
	for _, d := range []time.Duration{-1, 0, 50, spinBelow - 1, 3 * spinBelow, nanosleepBelow} {
		start := time.Now()
		delay(d)
		if time.Since(start) < d {
			t.Errorf("%v was cut short", d)
		}
	}
}
