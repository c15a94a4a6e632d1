package ra8835

// parameters holds the parameters of one command, padded with zeros.
type parameters [scrollParams]byte

// override is parameters from WriteRegister. values is sent in place of the driver's own
// parameters for as long as those still equal replaced.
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

// isOverridden reports whether a command has an override. It first drops the override if the
// driver's own parameters have changed since it was set.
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
