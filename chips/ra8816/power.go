package ra8816

import (
	"cmp"
	"math"
	"slices"

	"raiofb/chips"
)

// supplies is the high half of DRCR_A, table 6-2.
var supplies = [...]byte{
	chips.Internal: 0xf0, chips.ExternalVLCD: 0x70, chips.ExternalVREF: 0xb0,
	chips.ExternalVLCDAndVREF: 0x30, chips.ExternalV0: 0x10, chips.ExternalV0ToV4: 0x00,
}

// segmentStep is the dots in each step of SYSR's LS bits, table 5-2.
const segmentStep = 16

// fixedSettings returns the registers that follow from the panel alone.
func fixedSettings(p chips.Panel) (regs [registers]byte) {
	power, level := UsualPower(p)
	duty := dutyCode(p.Height)
	regs[regSYSR] = cmp.Or(byte(sizeCode.In(p)), byte((scanSize(p).X/segmentStep-1)<<4|duty)|bitIf(p.GB, sysrGBEN))
	regs[regDWFR] = bitIf(power.InvertLines != 0, dwfrC|byte(power.InvertLines))
	regs[regCSTR] = byte(power.Bias-minBias)<<5 | contrastSteps(level)
	regs[regDRCRA] = supplies[power.Supply]
	regs[regDRCRB] = byte(cmp.Or(power.BoosterDivide, 2)/2-1)<<6 | byte(slices.Index(ratios, power.Ratio))<<drcrbRRShift |
		bitIf(!power.ExternalDivider, drcrbIRS) | byte(cmp.Or(power.Current, 1)-1)
	regs[regPWRR] = bitIf(p.Keypad != chips.Matrix{}, pwrrKWK) | bitIf(p.KeyPins != 0, pwrrIOIEN|pwrrIOWK)
	regs[regIODR] = p.OutputPins
	return regs
}

func contrastSteps(level float64) byte { return byte(math.Round(level * cstrCT)) }

func (d *Driver) checkLevel(what string, route chips.Route, level float64) error {
	if route == "" {
		return chips.Refusef("the %s is not set up to control the %s", d.panel.Chip.Name, what)
	}
	if !(level >= 0 && level <= 1) {
		return chips.Refusef("the %s is a level from 0 to 1, not %v", what, level)
	}
	return nil
}

// SetContrast sets a level from 0 to 1, in 32 steps. See [chips.Dimmer].
func (d *Driver) SetContrast(level float64) error {
	if err := d.checkLevel("contrast", d.panel.Contrast, level); err != nil {
		return err
	}
	// V0 is limited here only if DRCR_B is overridden. The caller checks the panel's own
	// settings, with CheckVoltage.
	if d.regs[regDRCRB] != d.own[regDRCRB] {
		if err := d.checkV0Rise(regCSTR, contrastSteps(level)); err != nil {
			return err
		}
	}
	d.assign(regCSTR, cstrCT, contrastSteps(level))
	return d.sendIfAwake(regCSTR)
}

// SetBacklight switches the EL backlight on for any level above 0. At the fastest clock, the
// chip's timer switches it off unless the call is repeated within 12 s. See [chips.Dimmer].
func (d *Driver) SetBacklight(level float64) error {
	if err := d.checkLevel("backlight", d.panel.Backlight, level); err != nil {
		return err
	}
	d.assignIfChanged(regELCR, allBits, bitIf(level > 0, elcrELEN|elcrLongest))
	if d.state == awake && elRestart.In(d.panel) == 1 {
		if err := d.write(regELCR, 0); err != nil {
			return err
		}
	}
	return d.sendIfAwake(regELCR)
}

// SetDisplay shows or hides the picture. See [chips.Display].
func (d *Driver) SetDisplay(on bool) error {
	d.shown = on
	d.regs[regPWRR] = d.powerControl()
	return d.sendIfAwake(regPWRR)
}

// powerControl returns what PWRR should hold now.
func (d *Driver) powerControl() byte {
	return d.regs[regPWRR]&^(pwrrDOFFZ|pwrrSLP) | bitIf(d.shown && d.state == awake, pwrrDOFFZ) | bitIf(d.state == deepSleep, pwrrSLP)
}

// enter changes the state, and sends PWRR to match.
func (d *Driver) enter(s state) error {
	d.state = s
	return d.set(regPWRR, d.powerControl())
}

// SetSleep puts the chip to sleep, or wakes it. The clock stops only if the panel has no
// input, or if INT can report input and no switch is held. See [chips.Sleeper].
func (d *Driver) SetSleep(asleep bool) error {
	switch {
	case d.state == uninitialised:
		return errNoInit
	case asleep == (d.state != awake):
		return nil
	case !asleep:
		return d.wake()
	}
	next, err := d.sleepState()
	if err != nil {
		return err
	}
	if err := d.write(regELCR, 0); err != nil {
		return err
	}
	return d.enter(next)
}

func (d *Driver) sleepState() (state, error) {
	switch {
	case d.panel.LightSleep:
		return lightSleep, nil
	case !d.hasInput():
		return deepSleep, nil
	case !d.port.Int || !d.readsBack || d.held != held{} || d.mustPoll():
		return lightSleep, nil
	}
	// A pending event holds INT low, so the next event would give no edge.
	if status, err := d.read(regISR); err != nil || status&isrEvents != 0 {
		return lightSleep, err
	}
	return deepSleep, nil
}

// startClock takes the chip from deepSleep to lightSleep.
func (d *Driver) startClock() error {
	if err := d.enter(lightSleep); err != nil {
		return err
	}
	d.port.Bus.Wait(afterWake)
	return d.dropWakeEvent()
}

func (d *Driver) wake() error {
	if d.state == deepSleep {
		if err := d.startClock(); err != nil {
			return err
		}
	}
	// The chip is verified first. After Refresh, one that has lost its memory would look
	// healthy.
	if err := d.verify(regDRCRA); err != nil {
		return err
	}
	if err := d.verifyRing(); err != nil {
		return err
	}
	d.state = awake
	d.regs[regPWRR] = d.powerControl()
	return d.Refresh()
}
