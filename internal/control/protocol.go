// Package control implements the server and the client of a daemon's Unix socket. Each request
// and each reply is one line of JSON. docs/socket.md is its reference.
package control

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/internal/mono"
	"raiofb/internal/textfile"
)

// The operations.
const (
	OpStatus     = "status"
	OpSnapshot   = "snapshot"
	OpContrast   = "contrast"
	OpBacklight  = "backlight"
	OpSleep      = "sleep"
	OpWake       = "wake"
	OpIcon       = "icon"
	OpPin        = "pin"
	OpMessage    = "message"
	OpConversion = "conversion"
	OpPicture    = "picture"
	OpEffects    = "effects"
	OpReload     = "reload"
	OpReset      = "reset"
	OpRegister   = "register"

	opWatch       = "watch"
	opBorrow      = "borrow"
	opShow        = "show"
	opTryContrast = "try_contrast"
	opTrySetting  = "try_setting"
)

// Request is one operation and its arguments.
type Request struct {
	Op      string         `json:"op"`
	Level   int            `json:"level,omitempty"` // percent
	Index   int            `json:"index,omitempty"` // of an icon or a pin
	On      bool           `json:"on,omitempty"`
	Message *chips.Message `json:"message,omitempty"`
	For     time.Duration  `json:"for,omitempty"` // how long a message or a picture stays; 0 is until cleared
	Effects chips.Effects  `json:"effects,omitzero"`
	Picture *chips.Bitmap  `json:"picture,omitempty"`

	// These are for OpPicture. With no Mix, the picture takes the place of the app's.
	Mask *chips.Bitmap `json:"mask,omitempty"` // off where the picture shows only its background
	Name string        `json:"name,omitempty"` // for the status; also the setting of try_setting
	Mix  chips.Mix     `json:"mix,omitempty"`

	// These are for OpRegister. With no Values and no Write, the register is read.
	Register string `json:"register,omitempty"` // the datasheet's name, or an address in hex
	Values   []int  `json:"values,omitempty"`
	Write    bool   `json:"write,omitempty"` // for a command that has no parameters
}

// Reply is the answer to a request or, if Input is set, an unsolicited reading.
type Reply struct {
	Error    string        `json:"error,omitempty"`
	Warning  string        `json:"warning,omitempty"` // how a request that was granted falls short
	Status   *Status       `json:"status,omitempty"`
	Picture  *chips.Bitmap `json:"picture,omitempty"`
	Input    *reading      `json:"input,omitempty"`
	Register *Register     `json:"register,omitempty"`
	// Conversion lets a client turn colours into dots as the daemon does.
	Conversion *mono.Options `json:"conversion,omitempty"`
}

// Register holds the values that have been read from a register of the chip.
type Register struct {
	Address int   `json:"address"`
	Values  []int `json:"values"`
}

// ParseByte reads a byte in hex, as datasheets and programs write it: 2A, 2Ah or 0x2A.
func ParseByte(text string) (byte, error) {
	digits := strings.ToLower(strings.TrimSpace(text))
	digits, prefixed := strings.CutPrefix(digits, "0x")
	if !prefixed {
		digits = strings.TrimSuffix(digits, "h")
	}
	value, err := strconv.ParseUint(digits, 16, 8)
	if err != nil {
		return 0, fmt.Errorf("%q is not a byte in hex, 00 to FF", textfile.Excerpt(text))
	}
	return byte(value), nil
}

// Status is a daemon's state.
type Status struct {
	Name        string `json:"name"`
	Config      string `json:"config"`
	PID         int    `json:"pid"`
	Chip        string `json:"chip"`
	Width       int    `json:"width"`
	Height      int    `json:"height"`
	Bus         string `json:"bus"`
	Access      string `json:"access"` // how the pins are reached
	Reads       bool   `json:"reads"`
	Framebuffer string `json:"framebuffer"`
	Viewer      string `json:"viewer,omitempty"`

	Panel       string `json:"panel"`                  // PanelOK, PanelUnchecked or PanelMissing
	PanelError  string `json:"panel_error,omitempty"`  // why it is missing
	SourceError string `json:"source_error,omitempty"` // why no frames come
	Warning     string `json:"warning,omitempty"`      // a setting that has no effect here, and why
	Sleep       string `json:"sleep,omitempty"`        // why it sleeps: idle, blanked or asked
	Input       string `json:"input,omitempty"`        // interrupt or polled
	// Stuck names the keys, pins and touch that stay closed, as raiofb monitor does.
	Stuck []string `json:"stuck,omitempty"`

	Console *Console `json:"console,omitempty"` // nil unless a login is on the panel

	Contrast  *int          `json:"contrast,omitempty"`
	Backlight *int          `json:"backlight,omitempty"`
	Message   string        `json:"message,omitempty"`
	Picture   *Shown        `json:"picture,omitempty"`
	Effects   chips.Effects `json:"effects,omitzero"`
	Icons     []int         `json:"icons,omitempty"`     // those that are on
	PinsHigh  []int         `json:"pins_high,omitempty"` // outputs

	Frames     int `json:"frames"`
	Recoveries int `json:"recoveries"` // inits after a fault
}

// Console tells where a panel's login is, and where the keypad and keyboards type.
type Console struct {
	TTY   int `json:"tty"`   // the panel's virtual terminal
	Front int `json:"front"` // the one in front
}

func (c Console) String() string {
	if c.Front == c.TTY {
		return fmt.Sprintf("tty%d, in front: the keypad and keyboards type into it", c.TTY)
	}
	return fmt.Sprintf("tty%d, not in front: the keypad and keyboards type into tty%d, or the desktop on it, until sudo chvt %[1]d", c.TTY, c.Front)
}

// Shown describes the picture of an OpPicture.
type Shown struct {
	Name string    `json:"name"`
	Mix  chips.Mix `json:"mix,omitempty"`
}

// The states of a panel.
const (
	PanelOK        = "ok"
	PanelUnchecked = "unchecked" // the wiring is write-only
	PanelMissing   = "missing"
)

// Handler is the daemon as the server sees it. Its methods are called from many goroutines.
type Handler interface {
	Do(ctx context.Context, r Request) (Reply, error)
	// Lend starts a loan, which receives the readings of the keypad and the touch panel. An
	// exclusive loan keeps them from apps, and may show pictures.
	Lend(ctx context.Context, exclusive bool) (Loan, error)
}

// Loan is a client's temporary use of a panel, alongside the apps or in their place.
type Loan interface {
	// Show puts b, in dots of the glass, in place of the framebuffer's picture.
	Show(b *chips.Bitmap) error
	// Next returns each reading that differs from the last, and every reading while
	// the panel is touched.
	Next(ctx context.Context) (chips.Input, error)
	Close() error
}

// Dimmer is a Loan that can also set the contrast until the loan ends.
type Dimmer interface {
	TryContrast(percent int) error
}

// Trier is a Loan that can also show the trial of a setting of [panel]. The trial lasts until
// the loan ends or shows a picture.
type Trier interface {
	TrySetting(name string) error
}

// reading is a chips.Input as the socket carries it.
type reading struct {
	Keys    chips.Keys       `json:"keys,omitempty"`
	Pins    byte             `json:"pins,omitempty"`
	Touched bool             `json:"touched,omitempty"`
	X       int              `json:"x,omitempty"`
	Y       int              `json:"y,omitempty"`
	Raw     []chips.Register `json:"raw,omitempty"`
}

func newReading(in chips.Input) *reading {
	raw := slices.DeleteFunc(in.Raw[:], func(r chips.Register) bool { return r.Name == "" })
	return &reading{in.Keys, in.Pins, in.Touched, in.X, in.Y, raw}
}

func (r *reading) input() chips.Input {
	in := chips.Input{Keys: r.Keys, Pins: r.Pins, Touched: r.Touched, X: r.X, Y: r.Y}
	copy(in.Raw[:], r.Raw)
	return in
}

// maxSide is the largest side of a picture; no glass comes near it.
const maxSide = 1024

// checkBitmap makes sure that a picture from the socket is safe to index.
func checkBitmap(b *chips.Bitmap) error {
	switch {
	case b == nil:
		return errors.New("a picture is missing")
	case min(b.Width, b.Height) < 1 || max(b.Width, b.Height) > maxSide:
		return fmt.Errorf("a picture is %dx%d; each side must be 1 to %d", b.Width, b.Height, maxSide)
	case b.Stride != (b.Width+7)/8 || len(b.Pix) != b.Stride*b.Height || b.Fine != nil && len(b.Fine) != len(b.Pix):
		stride := (b.Width + 7) / 8
		return fmt.Errorf("a %dx%d picture needs a stride of %d and %d bytes", b.Width, b.Height, stride, stride*b.Height)
	}
	return nil
}
