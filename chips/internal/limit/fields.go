package limit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// maxSettle keeps a touch measurement from holding up the bus.
const maxSettle = 10 * time.Millisecond

// orList lists choices, as in "a, b or c".
func orList[T any](choices []T) string {
	words := make([]string, len(choices))
	for i, c := range choices {
		words[i] = fmt.Sprint(c)
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

func nearest[T int | float64](want T, choices []T) T {
	return slices.MinFunc(choices, func(a, b T) int {
		return cmp.Compare(math.Abs(float64(a)-float64(want)), math.Abs(float64(b)-float64(want)))
	})
}

func checkModule(p chips.Panel) error {
	v, near := p.Chip, p
	near.Clock = min(max(p.Clock, v.MinClock), v.MaxClock)
	switch {
	case near.Clock != p.Clock:
		return Refuse(chips.Clock, near, "the %s cannot run at %s: it takes %s to %s; the nearest is %s",
			v.Name, MHz(p.Clock), MHz(v.MinClock), MHz(v.MaxClock), MHz(near.Clock))
	case p.ClockDivide != 0 && v.ClockDivides == nil:
		near.ClockDivide = 0
		return Refuse(chips.ClockDivide, near, "the %s does not divide its clock by straps; leave clock_divide out", v.Name)
	case p.ClockDivide != 0 && !slices.Contains(v.ClockDivides, p.ClockDivide):
		near.ClockDivide = nearest(p.ClockDivide, v.ClockDivides)
		return Refuse(chips.ClockDivide, near, "the %s divides its clock by %s, not %d", v.Name, orList(v.ClockDivides), p.ClockDivide)
	case p.Memory != 0 && !v.ExternalMemory:
		near.Memory = 0
		return Refuse(chips.Memory, near, "the %s has its display memory built in; leave the size out", v.Name)
	case p.DriverBits != 0 && !v.DriverBitsPin:
		near.DriverBits = 0
		return Refuse(chips.DriverBits, near, "the %s has no choice of driver bus; leave it out", v.Name)
	case p.DriverBits != 0 && p.DriverBits != 4 && p.DriverBits != 8:
		near.DriverBits = nearest(p.DriverBits, []int{4, 8})
		return Refuse(chips.DriverBits, near, "the driver bus is 4 or 8 bits wide, not %d", p.DriverBits)
	case p.GB && !v.ChineseROM:
		near.GB = false
		return Refuse(chips.FontROM, near, "the %s has no Chinese font ROM; leave font_rom out", v.Name)
	}
	return nil
}

func checkBus(p chips.Panel) error {
	v, near := p.Chip, p
	bus := cmp.Or(p.Bus, gpio.Bus8080)
	switch {
	case !slices.Contains(v.Buses, bus):
		near.Bus = v.Buses[0]
		return Refuse(chips.BusType, near, "the %s has no %s bus; it takes %s", v.Name, bus, orList(v.Buses))
	case p.BusBits == 0 || p.BusBits == 8:
		return nil
	case !bus.Parallel():
		near.BusBits = 0
		return Refuse(chips.BusBits, near, "a %s bus has no parallel data lines; leave them out", bus)
	case p.BusBits != 4:
		near.BusBits = 8
		return Refuse(chips.BusBits, near, "a parallel bus has 8 data lines, or on some chips 4, not %d", p.BusBits)
	case !slices.Contains(v.NibbleBuses, bus):
		near.BusBits = 8
		other := ""
		if len(v.NibbleBuses) > 0 {
			other = fmt.Sprintf(", or use its %s bus", orList(v.NibbleBuses))
		}
		return Refuse(chips.BusBits, near, "the %s has no 4-bit %s bus; wire all 8 data lines%s", v.Name, bus, other)
	}
	return nil
}

func checkDisplay(p chips.Panel) error {
	v, near := p.Chip, p
	switch {
	case p.Gray && !v.TwoPages:
		near.Gray = false
		return Refuse(chips.Gray, near, "the %s has no gray levels; leave gray out, and pictures are dithered", v.Name)
	case p.Gray && (p.Width > v.MaxWidth || p.Height > v.MaxHeight):
		near.Gray = false
		return Refuse(chips.Gray, near, "the %s needs both pages of its memory for %dx%d, and has gray levels only up to %dx%d",
			v.Name, p.Width, p.Height, v.MaxWidth, v.MaxHeight)
	case p.DualPanel && !v.DualPanel:
		near.DualPanel = false
		return Refuse(chips.DualPanel, near, "the %s has no dual-panel drive; leave dual_panel out", v.Name)
	case (p.FlipX || p.FlipY) && !v.TurnsScan:
		near.FlipX = false
		near.FlipY = false
		return Refuse(chips.Flip, near, "the %s cannot turn its scan, so its messages and effects cannot be flipped", v.Name)
	case p.NoSnow && !v.NoSnow:
		near.NoSnow = false
		return Refuse(chips.NoSnow, near, "the %s has no way to keep writes out of its scan; leave no_snow out", v.Name)
	case p.ScrollOffset && !v.ScrollOffset:
		near.ScrollOffset = false
		return Refuse(chips.ScrollOffset, near, "scroll_offset is for the RA8816 and RA8815, not the %s; leave it out", v.Name)
	case p.SplitScreen && !v.SplitScreen:
		near.SplitScreen = false
		return Refuse(chips.SplitScreen, near, "split_screen is for the RA8835A family, not the %s; leave it out", v.Name)
	}
	return nil
}

func checkRoutes(p chips.Panel) error {
	v, near := p.Chip, p
	refuse := func(s chips.Setting, route *chips.Route, has []chips.Route) error {
		asked := *route
		if len(has) == 0 {
			*route = ""
			return Refuse(s, near, "the %s cannot set the %s, by %s or otherwise", v.Name, s, asked)
		}
		*route = has[0]
		return Refuse(s, near, "the %s cannot set the %s by %s; it does so by %s", v.Name, s, asked, orList(has))
	}
	switch {
	case p.Contrast != "" && !slices.Contains(v.Contrast, p.Contrast):
		return refuse(chips.Contrast, &near.Contrast, v.Contrast)
	case p.Backlight != "" && !slices.Contains(v.Backlight, p.Backlight):
		return refuse(chips.Backlight, &near.Backlight, v.Backlight)
	case p.Contrast == chips.PWM && p.Backlight == chips.PWM:
		near.Backlight = ""
		return Refuse(chips.Backlight, near,
			"the %s has one PWM output, which cannot serve both contrast and backlight; switch the backlight with a GPIO pin", v.Name)
	case p.PWMRate != 0 && p.Contrast != chips.PWM && p.Backlight != chips.PWM:
		near.PWMRate = 0
		setting := chips.Contrast
		if p.Contrast == "" {
			setting = chips.Backlight
		}
		return Refuse(setting, near, "neither contrast nor backlight is set by PWM; leave pwm_rate out")
	}
	return nil
}

// checkPower follows RA8816 §5-2, CSTR and DRCR_B.
func checkPower(p chips.Panel) error {
	near := p
	if !p.Chip.LCDPower && p.Power != (chips.Power{}) {
		near.Power = chips.Power{}
		return Refuse(chips.LCDPower, near, "the %s does not make the voltages for its glass; leave lcd_power out", p.Chip.Name)
	}
	have, want := p.Power, &near.Power
	ratios := []float64{3, 3.5, 4, 4.5, 5, 5.5, 6, 6.4}
	dividers := []int{2, 4, 6, 8}
	switch {
	case have.Supply < chips.Internal || have.Supply > chips.ExternalV0ToV4:
		want.Supply = chips.Internal
		return Refuse(chips.LCDPower, near, "there is no supply arrangement %d", have.Supply)
	case have.Bias != 0 && (have.Bias < 5 || have.Bias > 9):
		want.Bias = min(max(have.Bias, 5), 9)
		return Refuse(chips.LCDPower, near, "the bias is 1/5 to 1/9, not 1/%d; the nearest is 1/%d", have.Bias, want.Bias)
	case have.Ratio != 0 && !slices.Contains(ratios, have.Ratio):
		want.Ratio = nearest(have.Ratio, ratios)
		return Refuse(chips.LCDPower, near, "the ratio is %s, not %v; the nearest is %v", orList(ratios), have.Ratio, want.Ratio)
	case have.BoosterDivide != 0 && !slices.Contains(dividers, have.BoosterDivide):
		want.BoosterDivide = nearest(have.BoosterDivide, dividers)
		return Refuse(chips.LCDPower, near, "booster_divide is %s, not %d; the nearest is %d", orList(dividers), have.BoosterDivide, want.BoosterDivide)
	case have.Current < 0 || have.Current > 4:
		want.Current = min(max(have.Current, 1), 4)
		return Refuse(chips.LCDPower, near, "the current is 1 to 4, not %d; the nearest is %d", have.Current, want.Current)
	case have.InvertLines < 0 || have.InvertLines > 63:
		want.InvertLines = min(max(have.InvertLines, 0), 63)
		return Refuse(chips.LCDPower, near, "invert_lines is 0 to 63, not %d; the nearest is %d", have.InvertLines, want.InvertLines)
	}
	return nil
}

func checkInput(p chips.Panel) error {
	v, near := p.Chip, p
	keypad := p.Keypad != chips.Matrix{}
	pins := byte(int(1)<<v.Pins - 1)
	switch {
	case p.Touch && !v.Touch:
		near.Touch = false
		return Refuse(chips.Touch, near, "the %s has no touch panel controller", v.Name)
	case p.TouchSettle < 0 || p.TouchSettle > maxSettle:
		near.TouchSettle = min(max(p.TouchSettle, 0), maxSettle)
		return Refuse(chips.Touch, near, "a touch measurement may settle for up to %v, not %v", maxSettle, p.TouchSettle)
	case keypad && len(v.Keypads) == 0:
		near.Keypad = chips.Matrix{}
		return Refuse(chips.Keypad, near, "the %s has no key scanner", v.Name)
	case keypad && !slices.Contains(v.Keypads, p.Keypad):
		near.Keypad = v.Keypads[0]
		for _, m := range v.Keypads { // largest first
			if m.Outs >= p.Keypad.Outs && m.Ins >= p.Keypad.Ins {
				near.Keypad = m
			}
		}
		return Refuse(chips.Keypad, near, "the %s cannot scan a %v matrix: it scans %s; the nearest is %v",
			v.Name, p.Keypad, orList(v.Keypads), near.Keypad)
	case p.KeyScan != chips.KeyScan{} && !keypad:
		near.KeyScan = chips.KeyScan{}
		return Refuse(chips.Keypad, near, "a scan rate and a debounce time need a key matrix")
	case p.AutoKeys && !v.ManualKeys:
		near.AutoKeys = false
		return Refuse(chips.Keypad, near, "the %s has no choice of scan; leave it out", v.Name)
	case (p.KeyPins|p.OutputPins)&^pins != 0:
		near.KeyPins, near.OutputPins = p.KeyPins&pins, p.OutputPins&pins
		return Refuse(chips.Pins, near, "the %s has %d general-purpose pins", v.Name, v.Pins)
	case p.KeyPins&p.OutputPins != 0:
		near.OutputPins &^= p.KeyPins
		return Refuse(chips.Pins, near, "a pin cannot be both a key and an output")
	}
	return nil
}

// checkAssumptions checks p's value for each of all. It ignores other names in p.Assume, which
// may belong to the bus.
func checkAssumptions(p chips.Panel, all []chips.Assumption) error {
	for _, a := range all {
		maxValue := a.Max
		allowed := fmt.Sprintf("0 to %d", a.Max)
		if a.Choices != nil {
			maxValue = len(a.Choices) - 1
			allowed = orList(a.Choices)
		}
		if value := a.In(p); value < 0 || value > maxValue {
			near := p
			near.Assume = maps.Clone(p.Assume)
			delete(near.Assume, a.Name)
			return Refuse(chips.Assume, near, "%s takes %s, not %d", a.Name, allowed, value)
		}
	}
	return nil
}
