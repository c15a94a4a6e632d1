package calibrate

import (
	"slices"

	"raiofb/internal/input"
)

// resolve returns the matrices in effect. It fails unless they give the same result for every
// device in the text.
func (f *findings) resolve() ([]setting, error) {
	f.settings = withoutIdentityTransformations(f.settings)
	if err := checkFlaws(f.settings); err != nil {
		return nil, err
	}
	var taken []setting
	for _, settings := range byDevice(f.settings) {
		stages, err := inEffect(settings)
		if err != nil {
			return nil, err
		}
		if taken == nil {
			taken = stages
		} else if stages != nil && compose(stages) != compose(taken) {
			return nil, conflict(taken[0], stages[0])
		}
	}
	if taken == nil {
		last := f.settings[len(f.settings)-1]
		return nil, errorAt(last.line, "this clears the matrix, so none is left; give only the rule that sets one")
	}
	if f.evdevErr != nil && f.mayUseEvdev(taken) {
		return nil, f.evdevErr
	}
	if f.mapToOutputErr != nil {
		return nil, f.mapToOutputErr
	}
	return taken, nil
}

// withoutIdentityTransformations drops the transformations if there is also a calibration and
// all of them are the identity, since it then does not matter which devices they are for.
func withoutIdentityTransformations(settings []setting) []setting {
	var calibrations []setting
	for _, s := range settings {
		if s.stage == inLibinput {
			calibrations = append(calibrations, s)
		} else if s.matrix != scale(1, 1) {
			return settings
		}
	}
	if calibrations == nil {
		return settings
	}
	return calibrations
}

func (f *findings) mayUseEvdev(taken []setting) bool {
	usesLibinput := slices.Contains(f.drivers, "libinput") || taken[0].stage == inLibinput
	return slices.Contains(f.drivers, "evdev") || !usesLibinput
}

// checkFlaws refuses a text whose meaning depends on whether a flawed setting counts.
func checkFlaws(settings []setting) error {
	for _, s := range settings {
		if s.flaw == "" {
			continue
		}
		for _, other := range settings {
			if other.matrix != s.matrix || other.stage != s.stage {
				return errorAt(s.line, "%s, and line %d has another matrix; correct this line or remove one of them", s.flaw, other.line)
			}
		}
	}
	return nil
}

// byDevice groups settings by device, in the order of the text.
func byDevice(settings []setting) [][]setting {
	var groups [][]setting
	index := map[string]int{}
	for _, s := range settings {
		if _, seen := index[s.device]; !seen {
			index[s.device] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[s.device]] = append(groups[index[s.device]], s)
	}
	return groups
}

// inEffect returns, for each stage, the one of a device's settings that takes effect.
func inEffect(settings []setting) ([]setting, error) {
	var current [2]*setting
	for _, s := range settings {
		earlier := current[s.stage]
		switch {
		case s.clears:
			current[s.stage] = nil
		case earlier == nil || s.precedence == replacesEarlier:
			current[s.stage] = &s
		case s.precedence == mustAgree && s.matrix != earlier.matrix:
			return nil, conflict(*earlier, s)
		}
	}
	var stages []setting
	for _, s := range current {
		if s != nil {
			stages = append(stages, *s)
		}
	}
	return stages, nil
}

func conflict(a, b setting) error {
	fix := "give only the part that is for this panel"
	if a.stage != b.stage {
		fix += ", or put both in one section of xorg.conf if both apply"
	}
	return errorAt(b.line, "this matrix differs from the one on line %d and may be for another device or occasion; %s", a.line, fix)
}

func compose(stages []setting) input.Calibration {
	c := scale(1, 1)
	for _, s := range stages {
		c = chain(c, s.matrix)
	}
	return c
}
