package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const (
	libinputProperty  = "LIBINPUT_CALIBRATION_MATRIX"
	comparisonAdvice  = "== compares, and sets nothing; write = if this is the matrix to import"
	pixelOffsetAdvice = "divide the third number by the screen's width and the sixth by its height, and give the six numbers alone"
)

// udevPair matches a key of a rule, its operator and its value.
var udevPair = lazyRegexp(`(\w+(?:\{[^}]*\})?)\s*([-+:!=]?=)\s*e?"((?:[^"\\]|\\.)*)"`)

// readUdevRules follows udev, in which the last assignment wins.
func (f *findings) readUdevRules(statements []statement) {
	block := 0 // between two jumps or labels, the same conditions choose the same devices
	skipTo := ""
	for i := range statements {
		s := &statements[i]
		rule := parseRule(s)
		if rule.label == skipTo {
			skipTo = ""
		}
		if rule.label != "" {
			block++
		}
		if skipTo != "" {
			if len(rule.matrices) > 0 {
				f.skip(s.line, "a GOTO jumps over this rule; give the rule alone if it is the one to import")
			}
			continue
		}
		f.addRule(*s, rule, block)
		if rule.jump != "" {
			block++
			if len(rule.conditions) == 0 {
				skipTo = rule.jump
			}
		}
	}
}

type udevRule struct {
	conditions  []string
	matrices    []udevAssignment
	jump, label string
	compares    bool   // it compares the matrix with numbers
	other       string // what is no part of a rule, such as the file's name that grep adds
}

type udevAssignment struct{ key, operator, value string }

// parseRule parses s as a udev rule, and removes the matrices from its text.
func parseRule(s *statement) udevRule {
	rule := udevRule{other: strings.Trim(udevPair().ReplaceAllString(s.text, ""), ", \t")}
	s.takeMatches(udevPair(), func(groups []string) bool {
		pair := udevAssignment{key: groups[1], operator: groups[2], value: groups[3]}
		isMatrix := strings.EqualFold(pair.key, "ENV{"+libinputProperty+"}")
		switch {
		case pair.operator == "==" || pair.operator == "!=" || pair.key == "PROGRAM" || strings.HasPrefix(pair.key, "IMPORT"):
			rule.conditions = append(rule.conditions, pair.key+pair.operator+pair.value)
			rule.compares = rule.compares || isMatrix && pair.value != ""
		case isMatrix:
			rule.matrices = append(rule.matrices, pair)
		case pair.key == "GOTO":
			rule.jump = pair.value
		case pair.key == "LABEL":
			rule.label = pair.value
		}
		return isMatrix
	})
	slices.Sort(rule.conditions)
	return rule
}

func (f *findings) addRule(s statement, rule udevRule, block int) {
	if rule.compares {
		f.skip(s.line, comparisonAdvice)
	}
	for _, pair := range rule.matrices {
		found := setting{
			line: s.line, device: fmt.Sprint("udev", block, rule.conditions, rule.other),
			precedence: replacesEarlier, value: pair.value, clears: pair.value == "", ignoresLastRow: true,
		}
		if pair.operator == "+=" { // it appends, and libinput reads the first six numbers
			found.precedence = keepsEarlier
			if found.clears {
				continue
			}
		}
		switch {
		case s.comment != "" && rule.other == "":
			found.flaw = "udev ignores a rule that has a comment after it"
		case pair.key != strings.ToUpper(pair.key):
			found.flaw = "udev needs ENV{" + libinputProperty + "} in capitals"
		default:
			found.flaw = spacingFlaw(pair.value)
		}
		f.add(found)
	}
}

var (
	property  = lazyRegexp(`^(?:E: *)?` + libinputProperty + `=("[^"]*"|.*)`)
	hwdbMatch = lazyRegexp(`^[a-z][\w-]*:\S`)
)

// readProperties reads NAME=VALUE, as the hwdb and udevadm have it. The hwdb has
// records of match lines and then indented properties, of which the last wins.
func (f *findings) readProperties(statements []statement) {
	var matches []string
	inProperties := false
	for i := range statements {
		s := &statements[i]
		switch {
		case s.text == "" && s.comment != "":
		case s.indent != "" && s.text != "":
			inProperties = true
		case !hwdbMatch().MatchString(s.text):
			matches = nil
		case inProperties:
			matches = []string{s.text}
			inProperties = false
		default:
			matches = append(matches, s.text)
		}
		s.takeMatches(property(), func(groups []string) bool {
			if strings.HasPrefix(groups[1], "=") {
				f.skip(s.line, comparisonAdvice)
				return true
			}
			found := setting{line: s.line, device: "properties", value: groups[1], ignoresLastRow: true, flaw: spacingFlaw(groups[1])}
			if len(matches) > 0 {
				found.device = fmt.Sprint("hwdb", matches)
				found.precedence = replacesEarlier
				found.flaw = cmp.Or(found.flaw, hwdbFlaw(*s, found.value))
			}
			found.clears = strings.Trim(found.value, `"'`) == ""
			f.add(found)
			return true
		})
		if strings.Contains(s.text, "WL_CALIBRATION") {
			f.skip(s.line, "WL_CALIBRATION has its offsets in pixels; "+pixelOffsetAdvice)
		}
	}
}

func hwdbFlaw(s statement, value string) string {
	if !strings.HasPrefix(s.indent, " ") || strings.ContainsAny(value, `"'`) {
		return "the hwdb needs a space before a property, and no quotes round its value"
	}
	return ""
}
