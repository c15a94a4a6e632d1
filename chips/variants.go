package chips

import (
	"slices"
	"time"

	"raiofb/gpio"
)

// Family names a command set. Each has a driver package of that name.
type Family string

// The command sets.
const (
	RA8835 Family = "ra8835"
	RA8806 Family = "ra8806"
	RA8803 Family = "ra8803"
	RA8816 Family = "ra8816"
)

// Variant is one chip, and what sets it apart. Get one from Lookup.
type Variant struct {
	Name                string
	Family              Family
	MaxWidth, MaxHeight int           // of one page of display memory
	MinClock, MaxClock  int           // Hz
	OwnClock            int           // Hz; the default clock of a chip that needs no fast crystal
	ClockDivides        []int         // what straps can divide the clock by for the scan
	ResetPulse          time.Duration // shortest, at the slowest clock
	Buses               []gpio.Protocol
	NibbleBuses         []gpio.Protocol // those that can be 4 bits wide
	Keypads             []Matrix        // the matrix sizes that it scans
	Contrast, Backlight []Route
	Pins                int  // general-purpose pins
	ManualKeys          bool // the host may strobe the matrix itself
	Touch               bool
	BusyPin, IntPin     bool
	TwoPages            bool // it has four grays, and extends to twice the width or height
	DualPanel           bool
	TurnsScan           bool // it can scan the glass from the right, and from the bottom
	Icons               bool // it drives one more row, with an icon for each column
	LCDPower            bool // it makes the voltages for the glass
	ChineseROM          bool
	NoSnow              bool // it can help to keep writes out of the way of the scan
	ExternalMemory      bool // the module's maker chooses how much display memory to fit
	DCInSleep           bool // stopping its clock leaves DC on the glass, unless the module cuts the LCD supply
	LongStrobe          bool // its bus is slower than its family's datasheet says
	DriverBitsPin       bool // a pin selects a 4-bit or 8-bit bus to the segment drivers
	ScrollOffset        bool // a register scrolls its picture vertically, wrapping the rows round
	SplitScreen         bool // it can show one block of memory above another
}

const (
	khz = 1_000
	mhz = 1_000_000
)

func variants() []Variant {
	parallel := []gpio.Protocol{gpio.Bus8080, gpio.Bus6800}

	// RA8835A §2, §10-2. §7-8 asks for a reset of only 10 clocks, which no working
	// driver tries. This is U8g2's pulse for the whole family, and what LCDproc
	// says that the SED1330 needs.
	ra8835a := Variant{
		Name: "ra8835a", Family: RA8835, MaxWidth: 640, MaxHeight: 256, MinClock: 1 * mhz, MaxClock: 18 * mhz,
		ResetPulse: time.Millisecond, Buses: parallel, ExternalMemory: true, DualPanel: true, NoSnow: true, DCInSleep: true,
		SplitScreen: true,
	}
	// Epson's originals. No module is known to run one above 10 MHz. Apart from the clock and
	// the strobe, their limits are taken to be the RA8835A's, which is unverified.
	sed1330 := ra8835a
	sed1330.Name = "sed1330"
	sed1330.LongStrobe = true
	sed1330.MaxClock = 10 * mhz
	sed1335 := sed1330
	sed1335.Name = "sed1335"
	// S1D13700F01 §2, §5.3, §7.1.1, §7.2. It has no status flag, and 32 KB of its own.
	s1d13700 := Variant{
		Name: "s1d13700", Family: RA8835, MaxWidth: 640, MaxHeight: 240, MinClock: 1 * mhz, MaxClock: 60 * mhz,
		ClockDivides: []int{4, 8, 16}, ResetPulse: time.Millisecond, Buses: parallel, DualPanel: true, DCInSleep: true,
		SplitScreen: true,
	}

	// RA8806A §2, §4-2, §6-4. Reset takes 1024 clocks (§6-5-3), and a sleeping
	// chip has none until its crystal has had 3.5 ms to start (§6-7-1).
	ra8806a := Variant{
		Name: "ra8806a", Family: RA8806, MaxWidth: 320, MaxHeight: 240, MinClock: 4 * mhz, MaxClock: 12 * mhz,
		ResetPulse: 3756 * time.Microsecond, Buses: parallel, NibbleBuses: parallel,
		Keypads: []Matrix{{8, 8}, {4, 8}}, Contrast: []Route{PWM}, Backlight: []Route{PWM},
		BusyPin: true, IntPin: true, DriverBitsPin: true, TwoPages: true, ChineseROM: true, NoSnow: true, TurnsScan: true,
	}
	ra8806 := ra8806a
	ra8806.Name = "ra8806"
	ra8806.Touch = true

	// RA8803/8822 §2, §6-1, §5-2 (MISC, KSCR, LCCR). It gives no reset pulse; this
	// is the shortest that a working driver uses.
	ra8803 := Variant{
		Name: "ra8803", Family: RA8803, MaxWidth: 320, MaxHeight: 240, MinClock: 3 * mhz, MaxClock: 12 * mhz,
		OwnClock: 8 * mhz, ResetPulse: 100 * time.Millisecond, Buses: parallel, NibbleBuses: parallel[:1],
		Keypads: []Matrix{{8, 8}, {4, 4}}, Contrast: []Route{DAC}, Touch: true,
		BusyPin: true, IntPin: true, DriverBitsPin: true, TwoPages: true, ChineseROM: true,
	}
	ra8822 := ra8803
	ra8822.Name = "ra8822"
	ra8822.MaxWidth, ra8822.MaxHeight = 240, 160

	// RA8816 §2, §6-1, §9-3-3. Its oscillator is given as 45, 55 and 85 to 105 kHz
	// (table 5-19, §6-3, table 9-2); waits are safe if it is taken to be slow.
	serial := []gpio.Protocol{gpio.ThreeWire, gpio.FourWireA, gpio.FourWireB}
	ra8816 := Variant{
		Name: "ra8816", Family: RA8816, MaxWidth: 144, MaxHeight: 64, MinClock: 30 * khz, MaxClock: 105 * khz,
		OwnClock: 55 * khz, ResetPulse: 30 * time.Millisecond,
		Buses: slices.Concat(parallel, serial, []gpio.Protocol{gpio.BusI2C}), NibbleBuses: parallel,
		Keypads: []Matrix{{4, 5}}, Contrast: []Route{ChipRegister}, Backlight: []Route{EL}, Pins: 8,
		ManualKeys: true, IntPin: true, Icons: true, LCDPower: true, ChineseROM: true, TurnsScan: true, ScrollOffset: true,
	}
	// RA8815/RA8816 FAQ, questions 6 and 8. That it has no I2C is an inference.
	ra8815 := ra8816
	ra8815.Name = "ra8815"
	ra8815.MaxWidth, ra8815.MaxHeight = 128, 32
	ra8815.OwnClock = 45 * khz
	ra8815.Buses = slices.Concat(parallel, serial)
	ra8815.LongStrobe = true

	return []Variant{ra8835a, sed1330, sed1335, s1d13700, ra8806, ra8806a, ra8803, ra8822, ra8816, ra8815}
}
