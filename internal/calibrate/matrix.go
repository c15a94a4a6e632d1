package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// matrixName matches what the programs call either matrix.
var matrixName = lazyRegexp(`(?i)(?:calibration|transformation)[\\_ -]*matrix|applying calibration`)

// findings collects what the reader for each format finds in a text. A reader removes the
// parts of a statement that it has understood, so that no other reader takes them again.
type findings struct {
	settings []setting
	// skipped explains the first thing that looked like a matrix but could not be used.
	skipped error
	// evdevErr reports a setting of X's evdev driver, which acts before the transformation.
	evdevErr error
	// mapToOutputErr reports a command that sets the transformation without giving its
	// numbers.
	mapToOutputErr error
	// drivers lists the X drivers that the text chooses.
	drivers []string
}

func (f *findings) add(s setting) { f.settings = append(f.settings, s) }

func (f *findings) skip(line int, reason string) {
	if f.skipped == nil {
		f.skipped = errorAt(line, "%s", reason)
	}
}

func (f *findings) noteEvdev(line int, name string) {
	f.evdevErr = errorAt(line, "%q is for X's evdev driver, and cannot be imported; remove it if X used libinput. "+
		"Otherwise run raiofb calibrate, or set left, right, top and bottom in [touch]", name)
}

// matricesInEffect returns the one or two matrices that a text puts into effect, in the order
// in which they act.
func matricesInEffect(text string) ([]setting, error) {
	statements := splitStatements(text)
	var f findings
	f.readXinput(statements)
	f.readUdevRules(statements)
	f.readProperties(statements)
	f.readXorg(statements)
	f.readListings(statements)
	if err := f.readOthers(statements); err != nil {
		return nil, err
	}
	f.readBareNumbers(statements)
	if len(f.settings) == 0 {
		return nil, cmp.Or(f.evdevErr, f.skipped, errors.New("it holds no matrix; give 6 or 9 numbers, "+
			"or the udev rule, hwdb entry, xorg.conf section or xinput command that holds them"))
	}
	slices.SortStableFunc(f.settings, func(a, b setting) int { return a.line - b.line })
	for i := range f.settings {
		s := &f.settings[i]
		if s.clears {
			continue
		}
		if err := s.parse(); err != nil {
			return nil, lineError{s.line, err}
		}
	}
	return f.resolve()
}

var (
	namedNumbers = lazyRegexp(`(?i)(` + matrixName().String() + `)[}"'\\\s:=]*([-+.\[(]*\d[^"'}\\]*)`)
	sixNumbers   = lazyRegexp(`(?:\d[^\d.]+[\d.]*){5}`)
)

// readOthers reads a matrix's name that is followed by its numbers, as in sway's config and
// weston's log. It fails if other text separates the two, so that no matrix is silently
// ignored.
func (f *findings) readOthers(statements []statement) error {
	for _, s := range statements {
		s.takeMatches(namedNumbers(), func(groups []string) bool {
			f.add(setting{line: s.line, stage: stageOf(groups[1]), device: fmt.Sprint("line ", s.line), value: groups[2]})
			return true
		})
		if namesMatrix(s.text) {
			return errorAt(s.line, "this gives a matrix in a form that raiofb does not know; give its 6 or 9 numbers alone")
		}
		if namesMatrix(s.comment) || onlyNumbers().MatchString(strings.TrimLeft(s.comment, "#")) {
			f.skip(s.line, "the matrix here is commented out; remove the comment sign if it is the one to import")
		}
	}
	return nil
}

// namesMatrix reports whether text has the name of a matrix, and numbers after it.
func namesMatrix(text string) bool {
	name := matrixName().FindStringIndex(text)
	return name != nil && sixNumbers().MatchString(text[name[1]:])
}

var startsWithNumber = lazyRegexp(`^[-+."'\[(\s]*\d`)

// readBareNumbers takes the lines that have no name, all together as one matrix.
func (f *findings) readBareNumbers(statements []statement) {
	// If the text is meant as a list of numbers, lines that also hold words are included, so
	// that parsing reports them.
	isList := len(f.settings) == 0 && slices.ContainsFunc(statements, func(s statement) bool { return startsWithNumber().MatchString(s.text) })
	bare := setting{device: "bare numbers"}
	for _, s := range statements {
		if onlyNumbers().MatchString(s.text) || isList && strings.ContainsAny(s.text, "0123456789") {
			bare.line = cmp.Or(bare.line, s.line)
			bare.value += s.text + " "
		}
	}
	if isList || sixNumbers().MatchString(bare.value) {
		f.add(bare)
	}
}
