package ra8816

import (
	"math/bits"
	"slices"
	"strings"

	"raiofb/chips"
)

// registerNames is table 5-1, without the hyphens and underscores.
var registerNames = []string{
	"DWFR", "PWRR", "SYSR", "MWMR", "CURCR", "XCUR", "YCUR", "KEYR", "SWSXR", "SWSYR", "SWRXR", "SWRYR", "SCOR", "ASCR", "SCCR", "ISR",
	"CSTR", "DRCRA", "DRCRB", "BLTR", "IODR", "IODAR", "ELCR", "CGMI", "CGMD",
}

// FindRegister looks up a register by its name in table 5-1, ignoring case, hyphens and
// underscores. See [chips.RegisterAccess].
func (d *Driver) FindRegister(name string) (address byte, found bool) {
	name = strings.ToUpper(strings.NewReplacer("-", "", "_", "").Replace(name))
	if name == "KSDR" {
		return byte(regKSDR), true
	}
	i := slices.Index(registerNames, name)
	return byte(max(i, 0)), i >= 0
}

// checkAccess refuses an address of more than five bits, which the chip might take for a lower
// one, and any access while the chip is not awake.
func (d *Driver) checkAccess(address byte) error {
	if address >= registers {
		return chips.Refusef("the %s's registers are 00h to %02Xh, not %02Xh", d.panel.Chip.Name, registers-1, address)
	}
	return d.checkAwake()
}

// ReadRegister reads one register. No read clears an event, §5-2. See [chips.RegisterAccess].
func (d *Driver) ReadRegister(address byte) ([]byte, error) {
	if d.port.Reader == nil {
		return nil, chips.Refusef("the bus is wired for writing only; to read, give [bus] rd (8080), sdo (4-wire-b) or reads = true")
	}
	if err := d.checkAccess(address); err != nil {
		return nil, err
	}
	value, err := d.read(register(address))
	if err != nil {
		return nil, err
	}
	return []byte{value}, nil
}

// WriteRegister sets one register. CGMD takes up to 32 values, the bytes of a glyph. See
// [chips.RegisterAccess].
func (d *Driver) WriteRegister(address byte, values []byte) error {
	if err := d.checkAccess(address); err != nil {
		return err
	}
	reg := register(address)
	if err := d.checkWrite(reg, values); err != nil {
		return err
	}
	if reg != regISR && reg != regCGMI && reg != regCGMD {
		return d.override(reg, values[0])
	}
	for _, value := range values { // these hold no setting
		if err := d.write(reg, value); err != nil {
			return err
		}
	}
	return nil
}

func (d *Driver) checkWrite(reg register, values []byte) error {
	switch {
	case reg == regCGMD && (len(values) == 0 || len(values) > glyphBytes):
		return chips.Refusef("CGMD takes 1 to %d values, not %d", glyphBytes, len(values))
	case reg != regCGMD && len(values) != 1:
		return chips.Refusef("register %02Xh takes one value, not %d", byte(reg), len(values))
	}
	value := values[0]
	switch {
	case reg == regPWRR && value&pwrrSRST != 0:
		return chips.Refusef("SRST would lose every setting; use raiofb ctl reset")
	case reg == regPWRR && value&pwrrMCLR != 0:
		return chips.Refusef("MCLR would wipe the picture; an empty message clears the glass by it")
	case reg == regPWRR && value&pwrrSLP != 0:
		return chips.Refusef("SLP would stop the chip while it is in use; use raiofb ctl sleep")
	case d.panel.ScrollOffset && reg >= regSWSXR && reg <= regSCCR && reg != regASCR:
		return chips.Refusef("%s decides where the picture's rows are; to try a value, take scroll_offset out of [panel]", registerNames[reg])
	case reg == regIODR && value&d.panel.KeyPins != 0:
		return chips.Refusef("io%d is a key, whose switch would short an output", bits.TrailingZeros8(value&d.panel.KeyPins))
	case reg == regDRCRA && value&drcraSupplies&^d.own[regDRCRA] != 0:
		return chips.Refusef("that would have the chip drive a voltage that comes from outside; change supply in [lcd_power] if it does not")
	}
	return d.checkV0Rise(reg, value)
}

// override sends a value, and makes it the one that the register should hold.
func (d *Driver) override(reg register, value byte) error {
	switch reg {
	case regKEYR:
		return d.overrideKEYR(value)
	case regPWRR:
		d.shown = value&pwrrDOFFZ != 0
	case regSYSR: // the rows may now end elsewhere
		d.memory.tracksCursor = false
		d.newPlanner(false)
	case regMWMR:
		d.cursor.mwmr = value
	case regXCUR:
		d.cursor.x = value
	case regYCUR:
		d.cursor.y = value
	case regCURCR:
		return d.overrideCURCR(value)
	}
	if reg > regCGMD && !slices.Contains(d.unlisted, reg) {
		d.unlisted = append(d.unlisted, reg)
	}
	if err := d.set(reg, value); err != nil {
		return err
	}
	return d.findUnreadable(reg)
}

// findUnreadable notes the bits of a register that do not read as they were written.
func (d *Driver) findUnreadable(reg register) error {
	if !d.readsBack {
		return nil
	}
	value, err := d.read(reg)
	if err == nil {
		d.unreadable[reg] = value ^ d.regs[reg]
	}
	return err
}

// overrideKEYR makes value the idle setting of KEYR. While the manual scan follows a held key,
// the write is left for endScan.
func (d *Driver) overrideKEYR(value byte) error {
	d.keypad.idleKEYR = value
	if value&keyrKAUTO != 0 {
		d.keypad.timing = keyTiming(value & (keyrKDB | keyrKF))
	}
	if d.inManualScan() && d.held.keys != 0 {
		return nil
	}
	return d.set(regKEYR, value)
}

// overrideCURCR acts on CR once, and keeps the other bits.
func (d *Driver) overrideCURCR(value byte) error {
	d.cursor.curcr = value &^ curcrCR
	if value&curcrCR != 0 {
		d.cursor.x = 0
	}
	if err := d.set(regCURCR, value); err != nil {
		return err
	}
	return d.placeCursor()
}
