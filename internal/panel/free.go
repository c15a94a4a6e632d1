package panel

import (
	"maps"
	"slices"

	"raiofb/chips"
	"raiofb/gpio"
	"raiofb/internal/config"
)

// CheckFree returns the reason why Open could not claim wiring, or nil. The caller still
// has the wiring held, so CheckFree skips its lines and addresses. It moves no pin.
func CheckFree(spec chips.Panel, wiring config.Bus, heldSpec chips.Panel, held config.Bus) error {
	if wiring.Emulated {
		return nil
	}
	if held.Emulated {
		held = config.Bus{}
	}
	if spec.Bus == gpio.BusI2C {
		if err := checkAddressesFree(spec, wiring, heldSpec, held); err != nil {
			return err
		}
	}
	if len(wiring.Pins) == 0 {
		return nil
	}
	heldLines := slices.Collect(maps.Values(held.Pins))
	others := maps.Clone(wiring.Pins)
	maps.DeleteFunc(others, func(_ gpio.Signals, line int) bool { return slices.Contains(heldLines, line) })
	if _, problems := gpio.Inspect(wiring.GPIOChip, others); len(problems) != 0 {
		return problems[0]
	}
	return nil
}

func checkAddressesFree(spec chips.Panel, wiring config.Bus, heldSpec chips.Panel, held config.Bus) error {
	register, memory := addresses(spec, wiring)
	others := []int{register, memory}
	if held.I2C != "" {
		heldRegister, heldMemory := addresses(heldSpec, held)
		others = slices.DeleteFunc(others, func(a int) bool { return a == heldRegister || a == heldMemory })
	}
	adapter, err := gpio.OpenI2C(wiring.I2C, "raiofb", others...)
	if err != nil {
		return err
	}
	return adapter.Close()
}
