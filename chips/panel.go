package chips

import (
	"time"

	"raiofb/gpio"
)

// Panel describes a module: its chip and what is built around it. Beyond the
// chip, the size and the clock, the zero value of each field is the usual case.
type Panel struct {
	Chip Variant
	// Width and Height are the glass in dots, without any icon row. A size beyond
	// one page selects an extension mode.
	Width, Height int
	Clock         int // the system clock, in Hz
	FrameRate     int // in Hz; 0 takes 70 Hz or the nearest usable rate
	// LineLength is the byte times of a line of the scan, TC/R + 1, on the RA8835A
	// family. Unless it is 0 or FrameRate is given, it sets the frame rate.
	LineLength  int
	ClockDivide int // what the straps of an S1D13700 divide its clock by; 0 is UsualClockDivide
	Memory      int // display memory outside the chip, in bytes; 0 is 32 KB
	DriverBits  int // width of the bus to the segment drivers; 0 is 4
	DualPanel   bool
	Gray        bool // pictures have four grays
	GB          bool // the font ROM is the simplified Chinese one (-S), not Big5 (-T)
	// FlipX and FlipY say that the viewer sees the glass mirrored from left to right, and from
	// top to bottom; with both it is upside down. Messages, effects and icons are then placed,
	// and read, as the viewer sees them. A Bitmap is in dots of the glass either way. They
	// need Variant.TurnsScan.
	FlipX, FlipY bool

	Bus     gpio.Protocol
	BusBits int // of a parallel bus; 0 is 8
	// Paces replaces parts of the margin that BusTiming gives a serial bus.
	Paces gpio.Paces

	// NoSnow keeps memory writes from disturbing the scan, at some cost in speed.
	NoSnow bool
	// ScrollOffset lets an RA8816 scroll its picture by SCOR, and SplitScreen lets an
	// RA8835A show two blocks of memory, one above the other. No real panel has confirmed
	// how either works.
	ScrollOffset, SplitScreen bool
	// LightSleep makes sleep switch the display off and leave the chip running.
	LightSleep bool
	// DropSpare stops Scrub from writing memory that is not shown on the glass.
	DropSpare bool

	Contrast, Backlight Route
	PWMRate             int // in Hz; 0 takes the driver's default
	Power               Power

	Keypad Matrix // the zero value is no keypad
	// AutoKeys lets an RA8816 scan by itself: one key at a time, for less traffic.
	AutoKeys bool
	// KeyScan is the timing requested for the chip's own key scan. The chip uses the nearest
	// that it supports. A field that is 0 takes the driver's default.
	KeyScan KeyScan
	// KeyPins are inputs with a switch to ground, and OutputPins are outputs.
	KeyPins, OutputPins byte
	Touch               bool
	// TouchSettle is the wait in each step of a touch measurement; 0 takes the
	// driver's default.
	TouchSettle time.Duration

	// Assume replaces the defaults of the driver's assumptions, by name.
	Assume map[string]int
}

// UsualClockDivide is the default for Panel.ClockDivide: the middle one of the S1D13700's
// three dividers.
const UsualClockDivide = 8

// Route is the part of a chip that sets the contrast or the backlight. The zero
// value is none.
type Route string

// The routes, by their names in a config.
const (
	PWM          Route = "pwm"
	DAC          Route = "dac"
	ChipRegister Route = "register"
	EL           Route = "el"
)

// Power is how a chip makes the voltages for its glass, RA8816 §6-4.
type Power struct {
	Supply          Supply
	Bias            int     // 5 to 9, for 1/5 to 1/9; 0 lets the driver choose
	Ratio           float64 // of V0 to VREF, table 5-16; 0 lets the driver choose
	ExternalDivider bool    // resistors on VR set that ratio
	BoosterDivide   int     // 2, 4, 6 or 8, table 5-15; 0 is 2
	Current         int     // 1 to 4, table 5-17; 0 is 1
	// InvertLines flips the drive's polarity each time that many rows, 1 to 63,
	// are scanned (C-type waveform); 0 flips it once a frame.
	InvertLines int
}

// Voltages is the drive voltages of a glass, in volts.
type Voltages struct {
	V0      float64 // the highest level of the drive
	On, Off float64 // RMS, across a dot
}

// Supply says which voltages come from outside the chip, RA8816 table 6-2.
type Supply int

// The supplies, which are the rows of RA8816 table 6-2.
const (
	Internal Supply = iota
	ExternalVLCD
	ExternalVREF
	ExternalVLCDAndVREF
	ExternalV0
	ExternalV0ToV4
)

// Assumption is something that a driver assumes about its chip and that no source
// confirms. Panel.Assume can override it.
type Assumption struct {
	Name    string
	About   string // what it decides, for a user
	Default int
	// Choices names the values from 0 on. If it is nil, any from 0 to Max will do.
	Choices []string
	Max     int
}

// In returns the assumption's value in p.Assume, or else its default.
func (a Assumption) In(p Panel) int {
	if v, ok := p.Assume[a.Name]; ok {
		return v
	}
	return a.Default
}
