package ra8835

import (
	"strings"

	"raiofb/chips"
)

// statusAddress is the address by which ReadRegister reads the status flag, which has no
// command code. No command uses this value.
const statusAddress byte = 0x00

// A command is a row of §6-1, or of the S1D13700's table 11-1.
type command struct {
	name   string
	code   byte
	params int // how many parameters the host writes
}

func (d *Driver) commands() []command {
	all := []command{
		{"SYSTEM SET", cmdSystemSet, systemParams},
		{"MWRITE", cmdMWrite, 0},
		{"MREAD", cmdMRead, 0},
		{"SCROLL", cmdScroll, scrollParams},
		{"CSRW", cmdCSRW, 2},
		{"CSRR", cmdCSRR, 0},
		{"SLEEP IN", cmdSleepIn, 0},
		{"DISP OFF", cmdDispOff, 1},
		{"DISP ON", cmdDispOn, 1},
		{"HDOT SCR", cmdHDotScr, 1},
		{"OVLAY", cmdOvlay, 1},
		{"CGRAM ADR", cmdCGRAMAdr, 2},
		{"CSRFORM", cmdCSRForm, 2},
	}
	for code := cmdCSRDirRight; code <= cmdCSRDirDown; code++ {
		all = append(all, command{"CSRDIR", code, 0})
	}
	if d.traits.hasGrayScale {
		all = append(all, command{"GRAYSCALE", cmdGrayScale, 1}, command{"POWER SAVE", cmdSleepIn, 0})
	}
	if d.traits.hasStatus {
		all = append(all, command{"STATUS", statusAddress, 0})
	}
	return all
}

// FindRegister implements [chips.RegisterAccess]. The names are the datasheet's commands, and
// STATUS for the status flag. Case, spaces, hyphens and underscores are ignored.
func (d *Driver) FindRegister(name string) (address byte, found bool) {
	stripped := strings.NewReplacer(" ", "", "-", "", "_", "").Replace
	for _, c := range d.commands() {
		if strings.EqualFold(stripped(c.name), stripped(name)) {
			return c.code, true
		}
	}
	return 0, false
}

// commandFor returns the command with a code. It refuses a code that is not listed, since the
// chip might wait for parameters, or decode it as SLEEP IN. It also refuses during sleep.
func (d *Driver) commandFor(code byte) (command, error) {
	for _, c := range d.commands() {
		if c.code == code {
			return c, d.checkAwake()
		}
	}
	return command{}, chips.Refusef("the %s has no command %02Xh, and might take it for one that stops its scan; give a name such as OVLAY", d.panel.Chip.Name, code)
}

// ReadRegister implements [chips.RegisterAccess]. CSRR returns the cursor's address, low byte
// first. MREAD returns eight bytes of display memory, from the address that was last written
// to CSRW with [Driver.WriteRegister].
func (d *Driver) ReadRegister(address byte) ([]byte, error) {
	c, err := d.commandFor(address)
	switch {
	case err != nil:
		return nil, err
	case c.params != 0 && c.code != cmdCSRW:
		params := d.parameters(c.code)
		return nil, chips.Refusef("%s cannot be read; its parameters are now % X", c.name, params[:c.params])
	case c.code != cmdCSRR && c.code != cmdMRead && c.code != statusAddress:
		return nil, chips.Refusef("%s cannot be read; CSRR gives the cursor, and MREAD display memory", c.name)
	case d.link.port.Reader == nil:
		return nil, chips.Refusef("the wiring is write-only; to read %s, wire rd (rw on a 6800 bus) and name it in [bus]", c.name)
	case c.code == cmdCSRR:
		at, err := d.link.readCursor()
		return []byte{byte(at), byte(at >> 8)}, err
	case c.code == cmdMRead:
		return d.readMemory()
	}
	status := make([]byte, 1)
	d.link.writing = false // so that MWRITE turns the bus round before any more data
	return status, d.link.port.Reader.Read(a0Status, status)
}

func (d *Driver) readMemory() ([]byte, error) {
	data := make([]byte, len(d.readBuf))
	d.planner.CursorLost()
	err := d.withoutCursor(func() error {
		if err := d.link.SetDirection(false); err != nil {
			return err
		}
		return d.link.load(d.readAddr, data)
	})
	return data, err
}

// WriteRegister implements [chips.RegisterAccess]. It sends a command with its whole list of
// parameters. They replace the driver's own until the next Init, or until the driver needs to
// change that command's.
func (d *Driver) WriteRegister(address byte, values []byte) error {
	c, err := d.commandFor(address)
	if err != nil {
		return err
	}
	if err := d.checkWrite(c, values); err != nil {
		return err
	}
	if c.code == cmdCSRW {
		d.readAddr = int(values[0]) | int(values[1])<<8
		d.planner.CursorLost()
		return d.link.moveTo(d.readAddr)
	}
	d.setOverride(c.code, values)
	if !d.maySplit() {
		if err := d.unsplit(nil); err != nil {
			return err
		}
	}
	switch c.code {
	case cmdDispOn, cmdDispOff:
		d.on = c.code == cmdDispOn
	case cmdSystemSet:
		if err := inOrder(d.sendDispOff, d.sendSystem); err != nil {
			return err
		}
	}
	return inOrder(d.sendLayers, d.parkCursor, d.sendDisplay)
}

func (d *Driver) checkWrite(c command, values []byte) error {
	switch c.code {
	case cmdSleepIn:
		return chips.Refusef("%s stops the scan, which can put DC on the glass; use ctl sleep", c.name)
	case cmdMWrite:
		return chips.Refusal("MWRITE is the way into display memory, and no setting; draw on the framebuffer instead")
	case cmdMRead, cmdCSRR, statusAddress:
		return chips.Refusef("%s can only be read", c.name)
	}
	current := d.parameters(c.code)
	switch {
	case c.params == 0:
		return chips.Refusef("each drawing sets %s for itself", c.name)
	case len(values) != c.params && c.code == cmdCSRW:
		return chips.Refusef("CSRW takes 2 parameters, the low byte first, not %d", len(values))
	case len(values) != c.params && c.params == 1:
		return chips.Refusef("%s takes 1 parameter, not %d; it is now %02X", c.name, len(values), current[0])
	case len(values) != c.params:
		return chips.Refusef("%s takes %d parameters, not %d; they are now % X", c.name, c.params, len(values), current[:c.params])
	case c.code == cmdSystemSet:
		return d.checkSystem(values)
	}
	return nil
}

// checkSystem refuses parameters of SYSTEM SET that may stop the scan (§8-1-1), which puts DC
// on the glass. It also refuses a change of pitch, which would misplace the driver's writes.
func (d *Driver) checkSystem(values []byte) error {
	p1 := values[0]
	stride, lineLength := int(values[3])+1, int(values[4])+1
	lines := int(values[5]) + 1
	pitch := int(values[6]) | int(values[7])<<8
	switch {
	case p1&systemReserved != 0:
		return chips.Refusal("bits 7 and 6 of P1 must be 0; on some chips they change the signals to the glass")
	case stride > maxStride || lineLength < stride+minBlanking || lineLength > d.traits.maxLineLength:
		return chips.Refusef("the scan may stop, and put DC on the glass, unless C/R (P4) is at most %02Xh, and TC/R (P5) from C/R + %d to %02Xh",
			maxStride-1, minBlanking, d.traits.maxLineLength-1)
	case lines < minLines:
		return chips.Refusal("L/F (P6) must be 1 or more; a frame has at least two lines")
	case pitch != d.scan.stride:
		return chips.Refusef("AP (P7 and P8) must stay %02X %02X, by which pictures are laid out in memory; change size in [panel] instead",
			byte(d.scan.stride), byte(d.scan.stride>>8))
	}
	return nil
}
