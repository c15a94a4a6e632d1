package calibrate

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"raiofb/internal/input"
	"raiofb/internal/textfile"
)

// A stage is where a matrix acts. The values are in the order in which they are applied to a
// touch.
type stage int

const (
	inLibinput stage = iota // a calibration matrix
	inXServer               // a transformation matrix
)

func stageOf(name string) stage {
	if strings.Contains(strings.ToLower(name), "transformation") {
		return inXServer
	}
	return inLibinput
}

// precedence is what a setting does to an earlier one for the same device and stage.
type precedence int

const (
	mustAgree precedence = iota // the two must agree
	replacesEarlier
	keepsEarlier
)

// A setting is one place where a text gives a device a matrix.
type setting struct {
	line           int
	stage          stage
	device         string // equal only if two settings are surely for the same devices
	precedence     precedence
	value          string
	clears         bool // it takes the matrix away, and has no value
	ignoresLastRow bool // the program that reads it uses only six numbers
	// flaw is why the program that reads this setting would reject it. Such a setting is
	// imported only if the text holds no different matrix.
	flaw   string
	note   string
	matrix input.Calibration
}

// lineError is a mistake at a line of the text.
type lineError struct {
	line int
	error
}

func errorAt(line int, format string, args ...any) error {
	return lineError{line, fmt.Errorf(format, args...)}
}

var (
	delimiterRemover = strings.NewReplacer(`"`, " ", "'", " ", "[", " ", "]", " ", "(", " ", ")", " ", `\`, " ")
	// A spreadsheet may write a negative number in brackets.
	numberInBrackets = lazyRegexp(`\(\d+(?:[.,]\d+)?\)`)
)

// parse sets s.matrix from s.value.
func (s *setting) parse() error {
	if number := numberInBrackets().FindString(s.value); number != "" {
		return fmt.Errorf("%q is not a number; write a negative one with a minus sign", textfile.Excerpt(number))
	}
	v, err := numberList(delimiterRemover.Replace(s.value))
	if err != nil {
		return fmt.Errorf("%w; give the matrix as 6 or 9 numbers", err)
	}
	if len(v) != 6 && len(v) != 9 {
		return countError(v)
	}
	s.matrix = input.Calibration(v)
	if len(v) == 6 {
		return nil
	}
	const rounding = 1e-6
	flat := math.Abs(v[6]) <= rounding && math.Abs(v[7]) <= rounding
	switch {
	case flat && math.Abs(v[8]-1) <= rounding:
	case s.ignoresLastRow && s.flaw == "":
		s.note = "libinput ignores the last row, and so does this import"
	case s.stage == inXServer && !flat:
		return errors.New("the last row gives a perspective, which a calibration cannot hold; it must be 0 0 1")
	case s.stage == inXServer && v[8] != 0: // X divides by it
		s.matrix = chain(s.matrix, scale(1/v[8], 1/v[8]))
	default:
		return errors.New("the last three of nine numbers must be 0 0 1; a matrix is given row by row")
	}
	return nil
}

func countError(v []float64) error {
	err := fmt.Errorf("it holds %d numbers; a libinput matrix has 6 or 9", len(v))
	if len(v) > 6 && v[6] == 65536 {
		return fmt.Errorf("%w. This looks like tslib's file, which --pointercal imports", err)
	}
	return err
}

// spacingFlaw returns the flaw of a value, if any, for programs that accept only spaces and
// decimal points.
func spacingFlaw(value string) string {
	if strings.ContainsAny(value, ",;") {
		return "a matrix here needs decimal points, and only spaces between its numbers"
	}
	return ""
}

// countFlaw returns the flaw of a value, if any, for X, which needs all three rows.
func countFlaw(value string) string {
	if len(strings.Fields(value)) != 9 {
		return "X ignores a matrix that does not have nine numbers"
	}
	return ""
}

func (s setting) describe(w io.Writer, file string) {
	kind := "calibration"
	if s.stage == inXServer {
		kind = "transformation"
	}
	fmt.Fprintf(w, "%s:%d: %s matrix %s\n", file, s.line, kind, strings.Trim(fmt.Sprint(s.matrix), "[]"))
	if s.flaw != "" {
		fmt.Fprintf(w, "note: %s; it is taken as it was meant\n", s.flaw)
	}
	if s.note != "" {
		fmt.Fprintf(w, "note: %s\n", s.note)
	}
}
