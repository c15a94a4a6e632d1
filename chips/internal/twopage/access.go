package twopage

import (
	"slices"
	"strings"

	"raiofb/chips"
)

// Register is a row of a datasheet's table of registers.
type Register struct {
	Name     string
	Address  byte
	ReadOnly bool
	// Switched is the bits that the driver changes and puts back while it draws,
	// repairs or sleeps.
	Switched byte
}

// MemoryRegisters lists the registers that this package sets, given the chip's
// names for the cursor.
func MemoryRegisters(cursorX, cursorY string) []Register {
	return []Register{
		{Name: "MAMR", Address: regMAMR, Switched: mamrCursor | mamrAccess},
		{Name: "AWRR", Address: regAWRR},
		{Name: "AWBR", Address: regAWBR},
		{Name: "AWLR", Address: regAWLR},
		{Name: "AWTR", Address: regAWTR},
		{Name: cursorX, Address: regCURX},
		{Name: cursorY, Address: regCURY},
	}
}

// FindRegister implements chips.RegisterAccess. A name that two registers share is not found.
func (d *Driver) FindRegister(name string) (address byte, found bool) {
	matches := 0
	for _, r := range d.chip.Registers {
		if strings.EqualFold(r.Name, name) {
			address = r.Address
			matches++
		}
	}
	return address, matches == 1
}

// lookUpRegister returns the zero Register for an address that is not listed.
func (d *Driver) lookUpRegister(address byte) Register {
	i := slices.IndexFunc(d.chip.Registers, func(r Register) bool { return r.Address == address })
	if i < 0 {
		return Register{}
	}
	return d.chip.Registers[i]
}

// ReadRegister implements chips.RegisterAccess.
func (d *Driver) ReadRegister(address byte) ([]byte, error) {
	if !d.link.reads() {
		return nil, chips.Refusal("the wiring is write-only; to read a register, wire rd (rw on a 6800 bus) and name it in [bus]")
	}
	if err := d.checkAccess(address); err != nil {
		return nil, err
	}
	value := d.link.readSavingStatus(address)
	if err := d.finish(); err != nil {
		return nil, err
	}
	return []byte{value}, nil
}

// WriteRegister implements chips.RegisterAccess.
func (d *Driver) WriteRegister(address byte, values []byte) error {
	if err := d.checkAccess(address); err != nil {
		return err
	}
	if err := d.checkWrite(address, values); err != nil {
		return err
	}
	d.mode.NoSnow = d.panel.NoSnow // a scrub may have left it on
	changed := d.override(address, values[0])
	l := &d.link
	l.forget(address)
	d.apply()
	if l.reads() {
		l.regs[address].unreadable |= changed & l.readMismatch(address)
	}
	// The old value may have sent writes to the wrong place, and the new one may move the
	// cursor in ways that the driver cannot track.
	l.rewriteDue = true
	d.mem.stopVerifying()
	d.mem.planner.CursorLost()
	d.awaitKeys()
	return d.finish()
}

func (d *Driver) checkAccess(address byte) error {
	switch {
	case d.asleep:
		return chips.Refusef("the %s is asleep; wake it first", d.panel.Chip.Name)
	case !d.chip.Paired && (address == regMWCR || address == regMRCR):
		return chips.Refusef("%s is the port to display memory, and no register; draw on the framebuffer instead", d.lookUpRegister(address).Name)
	}
	return d.ready()
}

func (d *Driver) checkWrite(address byte, values []byte) error {
	r := d.lookUpRegister(address)
	switch {
	case len(values) != 1:
		return chips.Refusef("a register of the %s takes one value, not %d", d.panel.Chip.Name, len(values))
	case r.ReadOnly:
		return chips.Refusef("%s can only be read", r.Name)
	case address == regCURX || address == regCURY:
		return chips.Refusef("%s is the cursor, which each drawing moves; place a message with --cursor instead", r.Name)
	case address == regWLCR && values[0]&wlcrSRST != 0:
		return chips.Refusal("bit 5 of WLCR would reset every register; use ctl reset")
	case address == regWLCR && (values[0]^d.awakeWLCR())&d.chip.PowerBits != 0:
		return chips.Refusef("the bits %02Xh of WLCR stop the clock unless they are %02Xh; use ctl sleep", d.chip.PowerBits, d.awakeWLCR()&d.chip.PowerBits)
	case address == regFNCR && values[0]&fncrMCLR != 0:
		return chips.Refusal("bit 3 of FNCR would fill over the picture; to see a fill, send a message with --pattern")
	}
	return nil
}
