package ra8835

// parameters is those of one command, and zeros after them.
type parameters [scrollParams]byte

// An override is parameters from WriteRegister, which stand in for the driver's own
// until those change.
type override struct{ values, replaced parameters }

// settingOf returns the code under which a command's parameters are kept. DISP ON
// and DISP OFF share theirs.
func settingOf(code byte) byte {
	if code == cmdDispOff {
		return cmdDispOn
	}
	return code
}

func (d *Driver) setOverride(code byte, values []byte) {
	code = settingOf(code)
	o := override{replaced: d.driverParameters(code)}
	copy(o.values[:], values)
	d.overrides[code] = o
}

// isOverridden also drops an override that the driver has overtaken.
func (d *Driver) isOverridden(code byte) bool {
	o, found := d.overrides[code]
	if found && o.replaced != d.driverParameters(code) {
		delete(d.overrides, code)
		return false
	}
	return found
}

// parameters returns what a command is to be sent with.
func (d *Driver) parameters(code byte) parameters {
	code = settingOf(code)
	if d.isOverridden(code) {
		return d.overrides[code].values
	}
	return d.driverParameters(code)
}
