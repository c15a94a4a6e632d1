package calibrate

import (
	"fmt"
	"slices"
	"strings"
)

var (
	deviceHeading     = lazyRegexp(`^Device(?: '.*':$|:\s)`)
	listedProperty    = lazyRegexp(`^([A-Za-z ]+?)\s*\(\d+\):\s*(.*)`)
	listedCalibration = lazyRegexp(`^Calibration:\s*(.*)`)
	calibratorResult  = lazyRegexp(`Calibration values:(.*)`)
)

// readListings reads what xinput list-props, libinput list-devices and weston's calibrators print.
func (f *findings) readListings(statements []statement) {
	touchCalibrator := slices.ContainsFunc(statements, func(s statement) bool { return strings.Contains(s.text, "weston-touch-calibrator") })
	device := 0
	for i := range statements {
		s := &statements[i]
		if deviceHeading().MatchString(s.text) {
			device++
		}
		found := setting{line: s.line, device: fmt.Sprint("listing ", device)}
		s.takeMatches(listedProperty(), func(groups []string) bool {
			found.value = groups[2]
			return f.addXProperty(found, groups[1])
		})
		s.takeMatches(listedCalibration(), func(groups []string) bool {
			f.addListedCalibration(found, groups[1])
			return true
		})
		s.takeMatches(calibratorResult(), func(groups []string) bool {
			if touchCalibrator {
				found.value = groups[1]
				f.add(found)
			} else {
				f.skip(s.line, "two programs print this line. If it is from weston-touch-calibrator, give the six numbers alone. "+
					"weston-calibrator has its offsets in pixels, so "+pixelOffsetAdvice)
			}
			return true
		})
	}
}

func (f *findings) addListedCalibration(s setting, value string) {
	switch value {
	case "n/a":
		return
	case "identity matrix":
		s.value = "1 0 0 0 1 0"
	default:
		s.value = value
		s.note = "this listing rounds to two decimals, which can cost a few pixels; udevadm info has every digit"
	}
	f.add(s)
}
