package wiring

import (
	"fmt"

	"raiofb/gpio"
	"raiofb/internal/config"
)

// Notes returns the advice that does not fit in the list of wires.
func Notes(cfg *config.Config) []string {
	p := cfg.Panel
	facts := factsOf(cfg)
	notes := []string{"The chip's straps, often jumpers on the module: " + facts.Straps(p, cfg.Bus.Address) + "."}
	if p.Bus == gpio.Bus8080 {
		notes = append(notes, "Check the strap before you connect anything: a module that is strapped for 6800 drives its data lines against these. "+
			"With the power off, measure from the strap's pin to GND and to VDD.")
	}
	if cfg.Module == nil {
		notes = append(notes, "Pin numbers differ between modules, supply pins included: go by your module's datasheet.")
	}
	notes = append(notes, facts.Connections(p)...)
	if !atFiveVolts(cfg) {
		return append(notes, "This wiring is for a module at 3.3 V. Do not give it 5 V.")
	}
	return append(notes, fmt.Sprintf(`At 5 V this chip needs %g V for a high, and the Pi gives 3.3 V: hence the buffers, which must be HCT or AHCT, not HC. `+
		`A module that is made for 3.3 V needs none, and must not get 5 V: set supply = "3.3V" in [panel].`, facts.Supplies[0].High))
}
