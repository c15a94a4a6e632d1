package ra8816

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"raiofb/chips"
)

// In volts.
const (
	vref      = 2.1 // §6-4-2, at the highest contrast
	maxV0     = 12  // table 9-2's highest VLCD, which V0 must stay below (§6-4-3)
	advisedV0 = 9   // appendix A-2
	// usualOn is the RMS voltage across a dot that is on, as three products set it: two at a
	// bias of 1/6 and one at 1/8. No datasheet of a glass confirms it.
	usualOn = 1.66
)

const (
	minBias, maxBias = 5, 9 // table 5-13
	// spareSteps is how many steps of contrast a default should leave on each side, for
	// adjustment.
	spareSteps = 4
	// externalRatio is the default ratio where V0 depends on parts outside the chip.
	externalRatio = 5
)

// duties is table 5-3, by SYSR's RS bits. The chip scans the icon row too, so 64
// rows are a duty of 1/65. bestBias is near the square root of the duty plus one,
// at which on and off differ most.
var duties = [...]struct{ rows, bestBias int }{{32, 6}, {48, 8}, {54, 8}, {64, 9}}

// ratios is table 5-16, by DRCR_B's RR bits.
var ratios = []float64{3, 3.5, 4, 4.5, 5, 5.5, 6, 6.4}

// dutyCode returns the first of the duties that covers a height, or else the last.
func dutyCode(height int) int {
	code := 0
	for code < len(duties)-1 && duties[code].rows < height {
		code++
	}
	return code
}

// Voltages returns what p's glass gets at a contrast level from 0 to 1. They are
// not known if V0, VREF or the divider is outside the chip.
func Voltages(p chips.Panel, level float64) (v chips.Voltages, known bool) {
	if !setsV0(p.Power) {
		return chips.Voltages{}, false
	}
	power, _ := UsualPower(p)
	rows := duties[dutyCode(p.Height)].rows
	v.V0 = power.Ratio * vref * (100 + 2*float64(contrastSteps(level))) / 162 // §6-4-2
	v.On = v.V0 * rms(power.Bias, power.Bias, rows)
	v.Off = v.V0 * rms(power.Bias-2, power.Bias, rows)
	return v, true
}

// CheckVoltage returns an error if a contrast level from 0 to 1 asks for a V0 above
// the chip's limit. That is a warning: the driver sends such settings as they are.
func CheckVoltage(p chips.Panel, level float64) error {
	v, known := Voltages(p, level)
	limit := v0Limit.In(p)
	if !known || v.V0 <= float64(limit) {
		return nil
	}
	return fmt.Errorf("V0 is %.1f V, above the %s's limit of %d V; lower ratio in [lcd_power], or the contrast",
		v.V0, p.Chip.Name, limit)
}

// checkV0Rise refuses a new value of a register that would raise V0 to above the limit.
func (d *Driver) checkV0Rise(reg register, value byte) error {
	next := d.regs
	next[reg] = value
	before, _ := Voltages(d.panelWith(d.regs))
	after, _ := Voltages(d.panelWith(next))
	if limit := v0Limit.In(d.panel); after.V0 > before.V0 && after.V0 > float64(limit) {
		return chips.Refusef("V0 would be %.1f V, above the %s's limit of %d V; lower RR in DRCR_B, or CT in CSTR",
			after.V0, d.panel.Chip.Name, limit)
	}
	return nil
}

// panelWith returns a panel and a contrast level that give the same V0 as regs.
func (d *Driver) panelWith(regs [registers]byte) (p chips.Panel, level float64) {
	p = d.panel
	p.Power = chips.Power{
		Ratio: ratios[regs[regDRCRB]&drcrbRR>>drcrbRRShift], ExternalDivider: regs[regDRCRB]&drcrbIRS == 0,
	}
	if regs[regDRCRA]&(drcraENR|drcraENG) != drcraENR|drcraENG { // table 6-3
		p.Power.Supply = chips.ExternalV0
	}
	return p, float64(regs[regCSTR]&cstrCT) / cstrCT
}

// UsualPower returns p.Power with a bias and a ratio in place of any that it leaves
// out, and the contrast level from 0 to 1 at which a dot that is on then gets 1.66 V
// RMS, or the nearest to that. Where Voltages are not known, it returns the bias that
// suits the duty and the middle level.
func UsualPower(p chips.Panel) (power chips.Power, level float64) {
	power = p.Power
	duty := duties[dutyCode(p.Height)]
	if !setsV0(power) {
		power.Bias = cmp.Or(power.Bias, duty.bestBias)
		power.Ratio = cmp.Or(power.Ratio, externalRatio)
		return power, 0.5
	}
	if power.Bias == 0 {
		power.Bias = advisedBias(duty.bestBias, duty.rows)
		if power.Ratio != 0 {
			power.Bias = biasForRatio(power.Bias, power.Ratio, duty.rows)
		}
	}
	v0 := usualV0(power.Bias, duty.rows)
	if power.Ratio == 0 {
		power.Ratio = ratioFor(v0)
	}
	steps := math.Round(stepsFor(v0, power.Ratio))
	return power, min(max(steps, 0), cstrCT) / cstrCT
}

// setsV0 reports whether V0 follows from the chip's registers alone, table 6-2.
func setsV0(power chips.Power) bool {
	return !power.ExternalDivider && (power.Supply == chips.Internal || power.Supply == chips.ExternalVLCD)
}

// rms returns a dot's RMS voltage as a fraction of V0. In units of V0/bias, the voltage across
// the dot is selected while its row is scanned, and 1 during each other row and the icon row.
func rms(selected, bias, rows int) float64 {
	return math.Sqrt(float64(selected*selected+rows)/float64(rows+1)) / float64(bias)
}

// usualV0 returns the V0 that gives usualOn.
func usualV0(bias, rows int) float64 { return usualOn / rms(bias, bias, rows) }

// stepsFor solves the formula of §6-4-2 for CT, which may come out of its range.
func stepsFor(v0, ratio float64) float64 { return (162*v0/(ratio*vref) - 100) / 2 }

// advisedBias returns the bias nearest to the best that keeps V0 below advisedV0.
func advisedBias(best, rows int) int {
	bias := best
	for bias > minBias && usualV0(bias, rows) >= advisedV0 {
		bias--
	}
	return bias
}

// biasForRatio adjusts a bias until, with the given ratio, the contrast has spareSteps on each
// side.
func biasForRatio(bias int, ratio float64, rows int) int {
	for bias < maxBias && stepsFor(usualV0(bias, rows), ratio) < spareSteps {
		bias++
	}
	for bias > minBias && stepsFor(usualV0(bias, rows), ratio) > cstrCT-spareSteps {
		bias--
	}
	return bias
}

// ratioFor returns the ratio that puts v0 nearest to the middle of the contrast's
// range, of those that no contrast takes above maxV0.
func ratioFor(v0 float64) float64 {
	tooHigh := slices.IndexFunc(ratios, func(ratio float64) bool { return ratio*vref > maxV0 })
	fromMiddle := func(ratio float64) float64 { return math.Abs(stepsFor(v0, ratio) - cstrCT/2.0) }
	return slices.MinFunc(ratios[:tooHigh], func(a, b float64) int { return cmp.Compare(fromMiddle(a), fromMiddle(b)) })
}
