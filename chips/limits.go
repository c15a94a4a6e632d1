package chips

// Setting names the part of a Panel that a LimitError is about.
type Setting string

// The settings that a chip can refuse.
const (
	Size         Setting = "size"
	Clock        Setting = "clock"
	FrameRate    Setting = "frame_rate"
	ClockDivide  Setting = "clock_divide"
	Memory       Setting = "memory"
	DriverBits   Setting = "driver_bits"
	Keypad       Setting = "keypad"
	ScanRate     Setting = "scan_rate"
	Debounce     Setting = "debounce"
	Flip         Setting = "turn_scan"
	Touch        Setting = "touch"
	BusType      Setting = "type"
	BusBits      Setting = "data"
	Gray         Setting = "gray"
	DualPanel    Setting = "dual_panel"
	FontROM      Setting = "font_rom"
	NoSnow       Setting = "no_snow"
	ScrollOffset Setting = "scroll_offset"
	SplitScreen  Setting = "split_screen"
	Contrast     Setting = "contrast"
	Backlight    Setting = "backlight"
	Pins         Setting = "pins"
	LCDPower     Setting = "lcd_power"
	Assume       Setting = "assume"
)

// LimitError says that a chip cannot drive a Panel.
type LimitError struct {
	Setting Setting
	// Nearest is the panel with that setting changed to the nearest value that
	// the chip accepts for it.
	Nearest Panel
	// Reason is a sentence for the user that names the limit and that value.
	Reason string
}

// Error returns Reason.
func (e *LimitError) Error() string { return e.Reason }
