package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// shellWord matches a word of a shell's command, with its quotes and substitutions.
const shellWord = `(?:\$\([^)]*\)|` + "`[^`]*`" + `|"(?:\$\([^)]*\)|[^"])*"|'[^']*'|\\.|[^\s"';&|<>()])+`

var (
	word    = lazyRegexp(shellWord)
	setProp = lazyRegexp(`\bxinput\s+-{0,2}set-(float-|int-)?prop((?:\s+` + shellWord + `)+)(>?)`)
	// branching matches shell control flow, with which commands may not run in sequence.
	branching = lazyRegexp(`(?:^|[\s;])(?:if|then|elif|else|fi|case|esac|for|while|done|exit|return|alias|bind\w*|[{}])(?:[\s;]|$)|;;|&&|\|\||^[^(]*\)`)
	variable  = lazyRegexp(`^(?:\w+ )?\w+=`)
	unquote   = strings.NewReplacer(`"`, "", "'", "", `\`, "")
)

// readXinput reads set-prop commands, of which the last wins.
func (f *findings) readXinput(statements []statement) {
	block := 0
	assignments := 0
	for i := range statements {
		s := &statements[i]
		rest := setProp().ReplaceAllString(s.text, "")
		branches := branching().MatchString(rest)
		if branches {
			block++
		}
		if variable().MatchString(rest) && rest == s.text {
			assignments++
		}
		if strings.Contains(s.text, "xinput") && strings.Contains(s.text, "map-to-output") {
			f.mapToOutputErr = errorAt(s.line, "map-to-output sets a transformation of its own; give the output of xinput list-props")
		}
		s.takeMatches(setProp(), func(groups []string) bool {
			args := setPropArguments(groups)
			if len(args) < 3 {
				return false
			}
			found := setting{line: s.line, device: fmt.Sprint("xinput ", block, " ", args[0])}
			if strings.Contains(args[0], "$") {
				found.device += fmt.Sprint(" after ", assignments)
			}
			if !branches {
				found.precedence = replacesEarlier
			}
			return f.addSetProp(found, args[1], args[2:])
		})
		if branches {
			block++
		}
	}
}

// setPropArguments returns the device, the property and the values of a match of setProp.
func setPropArguments(groups []string) []string {
	var args []string
	for _, arg := range word().FindAllString(groups[2], -1) {
		if !strings.HasPrefix(arg, "--") && !strings.HasPrefix(arg, "-type") {
			args = append(args, unquote.Replace(arg))
		}
	}
	if groups[3] == ">" && strings.HasSuffix(groups[2], " 2") { // as in 2>/dev/null
		args = args[:len(args)-1]
	}
	if groups[1] == "int-" && len(args) > 2 { // the size of the values comes first
		args = slices.Delete(args, 2, 3)
	}
	return args
}

var unnamedProperty = lazyRegexp(`^(?:\d+$|\$)`)

// addSetProp adds the setting of a set-prop command, and reports whether it knows the
// property.
func (f *findings) addSetProp(s setting, property string, values []string) bool {
	for i := range values {
		values[i] = strings.TrimSuffix(values[i], ",") // xinput stops at the end of each number
	}
	s.value = strings.Join(values, " ")
	s.flaw = cmp.Or(spacingFlaw(s.value), countFlaw(s.value))
	if unnamedProperty().MatchString(property) && len(values) == 9 {
		s.flaw = "without the property's name, this could be the calibration or the transformation"
		f.add(s)
		return true
	}
	return f.addXProperty(s, property)
}

// addXProperty reports whether it knows this property of an X input device.
func (f *findings) addXProperty(s setting, name string) bool {
	switch strings.ToLower(name) {
	case "coordinate transformation matrix", "libinput calibration matrix":
		s.stage = stageOf(name)
		f.add(s)
	case "libinput calibration matrix default":
		f.skip(s.line, "this is only the default; give the line of libinput Calibration Matrix, which is the one in use")
	case "evdev axis calibration", "evdev axis inversion", "evdev axes swap":
		if strings.ContainsAny(s.value, "123456789$") {
			f.noteEvdev(s.line, name)
		}
	default:
		return false
	}
	return true
}
