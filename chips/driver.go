package chips

import (
	"errors"
	"fmt"
	"time"
)

// Display is what every driver does. A driver also implements those of this package's
// other interfaces that apply to its chip.
type Display interface {
	// Init brings the chip from any state to a blank picture with the display on:
	// awake, with no message, effect or icon. Contrast, backlight and pins are as
	// last set.
	Init() error
	// Draw sends what differs between b and the glass. During a long update it
	// calls pause, if not nil, every few dozen cycles; pause may call Poll, and
	// ends the update by returning an error.
	Draw(b *Bitmap, pause func() error) error
	// SetDisplay shows or hides the picture. Display memory keeps it either way.
	SetDisplay(on bool) error
}

// Starter is a Display whose Init clears memory byte by byte, which takes long on slow pins.
type Starter interface {
	// Start is like Init, but calls pause as Draw does. Here pause must not call the driver.
	// If it returns an error, the chip needs another Init.
	Start(pause func() error) error
}

// Sleeper is a driver that can put its chip to sleep to save power.
type Sleeper interface {
	// SetSleep(true) blanks the glass and stops as much of the chip as it can while still
	// detecting a key or a touch. SetSleep(false) restores everything. While the chip is
	// asleep, the only other methods that may be called are Poll and Init.
	SetSleep(asleep bool) error
}

// Poller reads a keypad, key pins and a touch panel.
type Poller interface {
	// Poll takes one reading and clears the chip's interrupt. It gives ErrAbsent or
	// ErrUpset, and no input, if what it read cannot be trusted.
	Poll() (Input, error)
}

// Dimmer sets levels, from 0 to 1, by the routes that the Panel names. Before
// the first Init it only records them.
type Dimmer interface {
	SetContrast(level float64) error
	// SetBacklight sets the backlight's level. With the EL route, any level above 0 is on, and
	// the call must be repeated within 12 s, or the chip's timer switches the light off.
	SetBacklight(level float64) error
}

// Indicator has an icon row and output pins.
type Indicator interface {
	SetIcon(column int, on bool) error
	SetPin(pin int, high bool) error
}

// Writer has a font ROM and effects.
type Writer interface {
	// SetMessage shows m in place of any earlier message; nil clears it. If the
	// chip has no spare layer, the message replaces the picture, and Draw sends nothing. Call
	// Draw afterwards, since the message may have displaced the picture from its memory.
	SetMessage(m *Message) error
	// SetEffects replaces the effects. Call Draw afterwards, for the same reason.
	SetEffects(e Effects) error
}

// MessageSender is a Writer whose keys can be read while it sends a message.
type MessageSender interface {
	// SendMessage is like SetMessage, but calls pause as Draw does. If pause returns an error,
	// what the glass shows is undefined until the next message or Init.
	SendMessage(m *Message, pause func() error) error
}

// Ticker is a Writer that can show a Message with Ticker set.
type Ticker interface {
	// StepTicker gives the chip the text that comes into view next, and returns the
	// time until the next call is due, or 0 if no ticker is showing. A late call only delays
	// the text. It calls pause as Draw does.
	StepTicker(pause func() error) (next time.Duration, err error)
}

// Mixer can show a second picture on the layer that a Writer uses for messages.
type Mixer interface {
	// SetLayer shows b over the picture, in place of any message or earlier layer.
	// SetMessage replaces or clears it. It is refused where the picture leaves no
	// layer spare. It calls pause as Draw does. Call Draw afterwards, as after SetMessage.
	SetLayer(b *Bitmap, mix Mix, pause func() error) error
}

// Repairer undoes what interference does to a chip. On a healthy panel its methods have no
// visible effect, and lose no key or touch.
type Repairer interface {
	// Check gives ErrAbsent or ErrUpset if the chip needs Init. It finds nothing
	// where the port cannot read.
	Check() error
	// Refresh brings the bus protocol into step, as far as can be done without a
	// reset, and gives every register the value that it should have.
	Refresh() error
	// Scrub divides the memory in use into the given number of parts, and rewrites one of
	// them. The first is part 0.
	Scrub(part, parts int, pause func() error) error
}

// IntTester can show that the INT line works.
type IntTester interface {
	// PulseInt makes a healthy INT line fall once, and leaves it as it was.
	PulseInt() error
}

// RegisterAccess reaches the chip's registers directly, to test a guess about a
// real module. On a chip that has commands instead, the address is a command's code
// and the values are its parameters.
type RegisterAccess interface {
	// FindRegister looks up a name of the datasheet, in any letter case.
	FindRegister(name string) (address byte, found bool)
	// ReadRegister loses no key or touch, even where reading clears an event.
	ReadRegister(address byte) ([]byte, error)
	// WriteRegister sets values that drawing and repair keep, until Init or until the
	// driver needs that register to change. It refuses what could damage the module.
	WriteRegister(address byte, values []byte) error
}

// Warner is a driver that keeps working when it cannot do all that its Panel asks for.
type Warner interface {
	// Warning describes what the driver cannot do at present, or returns nil.
	Warning() error
}

// Errors that a driver's errors may match with errors.Is.
var (
	// ErrAbsent says that no chip answers.
	ErrAbsent = errors.New("no chip answers")
	// ErrUpset says that the chip has lost its settings, or is out of step.
	ErrUpset = errors.New("the chip has lost its settings")
	// ErrRefused says that the chip cannot do what was asked. Nothing was sent.
	ErrRefused = errors.New("refused")
)

// Refusal is an error that says why a request was refused. It matches ErrRefused.
type Refusal string

// Refusef formats a Refusal.
func Refusef(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Error returns the reason.
func (r Refusal) Error() string { return string(r) }

// Is makes a Refusal match ErrRefused.
func (r Refusal) Is(target error) bool { return target == ErrRefused }
