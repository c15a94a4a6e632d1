package twopage

import "slices"

// An override is a value from WriteRegister. It replaces the driver's own value until that
// changes in a bit outside Register.Switched.
//
// While any override exists, the driver does not use the optimisations that change registers:
// fills, page flips, and NO_FLICKER for a scrub.
type override struct {
	reg, value byte
	own        byte // the driver's value at the time
	switched   byte // as in Register
}

// valueFor returns the override's value, except in the bits where the driver's own value has
// changed since, which come from own.
func (o override) valueFor(own byte) byte {
	changed := own ^ o.own
	return o.value&^changed | own&changed
}

// Overridden returns what a register is to hold in place of the driver's own value.
func (l *Link) Overridden(reg, own byte) byte {
	for _, o := range l.overrides {
		if o.reg == reg {
			return o.valueFor(own)
		}
	}
	return own
}

func (l *Link) hasOverrides() bool { return len(l.overrides) != 0 }

func indexOf(all []Setting, reg byte) int {
	return slices.IndexFunc(all, func(s Setting) bool { return s.Reg == reg })
}

// override records an override, and returns the bits in which it differs from the driver's own
// value.
func (d *Driver) override(reg, value byte) (changed byte) {
	o := override{reg: reg, value: value, switched: d.lookUpRegister(reg).Switched}
	all := d.ownSettings()
	if i := indexOf(all, reg); i >= 0 {
		o.own = all[i].Value
		o.value &^= all[i].Status
	}
	if reg == regMAMR { // each run of a picture chooses its page and direction
		o.value = o.value&^o.switched | o.own&o.switched
	}
	l := &d.link
	l.overrides = slices.DeleteFunc(l.overrides, func(old override) bool { return old.reg == reg })
	l.overrides = append(l.overrides, o)
	return o.value ^ o.own
}

// listSettings returns ownSettings with the overrides applied. It drops an override once the
// driver's own value has changed in a bit that is not switched.
func (d *Driver) listSettings() []Setting {
	all := d.ownSettings()
	kept := d.link.overrides[:0]
	for _, o := range d.link.overrides {
		i := indexOf(all, o.reg)
		switch {
		case i < 0: // the register is not documented to read back
			all = slices.Insert(all, len(all)-1, Setting{Reg: o.reg, Value: o.value, Status: 0xff})
		case o.reg == regWLCR && d.mode.Stopped:
		case (all[i].Value^o.own)&^o.switched == 0:
			all[i].Value = o.valueFor(all[i].Value)
		default:
			continue
		}
		kept = append(kept, o)
	}
	d.link.overrides = kept
	d.settings = all
	return all
}
