package calibrate

import (
	"bytes"
	"math"
	"regexp"
	"strings"
	"testing"

	"raiofb/internal/calibration"
	"raiofb/internal/input"
	"raiofb/internal/textfile/saved"
)

// good is the matrix that every text of matrixForms gives. It equals FIRST followed by SECOND.
var good = input.Calibration{1.2, 0, -0.1, 0, 1.3, -0.15}

// expand writes out the short forms that the tables use.
var expand = strings.NewReplacer(
	"GOOD9", "1.2 0 -0.1 0 1.3 -0.15 0 0 1",
	"GOOD", "1.2 0 -0.1 0 1.3 -0.15",
	"OTHER9", "-1 0 1 0 -1 1 0 0 1",
	"OTHER", "-1 0 1 0 -1 1",
	"FIRST", "0 1.3 -0.15 -1.2 0 1.1 0 0 1",
	"SECOND", "0 -1 1 1 0 0 0 0 1",
	"UDEV", "ENV{LIBINPUT_CALIBRATION_MATRIX}",
	"PROPERTY", "LIBINPUT_CALIBRATION_MATRIX",
	"WL_CAL", "WL_CAL",
	"CAL", `Option "CalibrationMatrix"`,
	"TRANS", `Option "TransformationMatrix"`,
	"CLASS", `Section "InputClass"`,
	"CTM", "Coordinate Transformation Matrix",
).Replace

var matrixForms = map[string]string{
	"numbers":                      "GOOD",
	"rows":                         "# OTHER\n1.2 0 -0.1\n0 1.3 -0.15 # y\n0 0 1",
	"rows with commas":             "1.2,0,-0.1\n0,1.3,-0.15",
	"nested lists":                 "[[1.2, 0, -0.1], [0, 1.3, -0.15], [0, 0, 1]]",
	"in quotes":                    "'GOOD'",
	"decimal commas":               "1,2; 0; −0,1; 0; 1,3; –0,15",
	"decimal commas, one a line":   "1,2\n0\n-0,1\n0\n1,3\n-0,15",
	"a last row that is rounded":   "GOOD -0.0000001 0 0.9999999",
	"udev, after a comment":        "# UDEV=\"OTHER\"\n  #UDEV=\"OTHER\"\nATTRS{name}==\"Touch #1\", UDEV=\"GOOD\"",
	"udev, continued":              "ATTRS{name}==\"a\", \\\n# UDEV=\"OTHER\", \\\n  UDEV=\"1.2 0 -0.1 \\\n 0 1.3 -0.15\"",
	"udev, after a continued note": "# old \\\nUDEV=\"GOOD\"",
	"udev, the last rule":          "A==\"1\", B==\"2\", UDEV=\"OTHER\"\nB==\"2\",A==\"1\",UDEV = \"GOOD\", TAG+=\"x\"",
	"udev, the last of a rule":     `UDEV:="OTHER", UDEV=e"GOOD"`,
	"udev, appended":               "UDEV+=\"GOOD\"\nUDEV+=\"OTHER\"",
	"udev, with a comparison":      `UDEV=="OTHER", UDEV!="", UDEV="GOOD"`,
	"udev, cleared for another":    "A==\"1\", UDEV=\"GOOD\"\nA==\"2\", UDEV=\"OTHER\"\nA==\"2\", UDEV=\"\"",
	"udev, two devices alike":      "A==\"1\", UDEV=\"GOOD\"\nA==\"2\", UDEV=\"GOOD9\"",
	"udev, jumped over":            "GOTO=\"x\"\nUDEV=\"OTHER\"\nLABEL=\"x\"\nUDEV=\"GOOD\"",
	"udev, with a note":            `UDEV="GOOD" # was OTHER`,
	"udev, a last row":             `UDEV="GOOD 1 2 3"`,
	"udev, curly quotes":           "UDEV=“1.2\u00a00 −0.1 0 1.3 −0.15”",
	"udev, in an echo":             `echo 'ATTRS{name}=="a", UDEV="GOOD"' | sudo tee /etc/udev/rules.d/99.rules`,
	"udev, escaped in an echo":     `echo "UDEV=\"GOOD\"" >> 99.rules`,
	"udev, from grep":              "/etc/99.rules:#UDEV=\"OTHER\"\n/etc/99.rules:UDEV=\"GOOD\"",
	"hwdb":                         "# touch\nevdev:name:ADS7846*:*\n# PROPERTY=OTHER\n PROPERTY=GOOD # upright",
	"hwdb, the last":               "evdev:a*\n PROPERTY=OTHER\n\nevdev:b*\n X=1\n\nevdev:a*\n X=2\n PROPERTY=GOOD",
	"udevadm":                      "P: /devices/input0/event0\nE: MAJOR=13\nE: PROPERTY=GOOD\nE: MINOR=64",
	"udevadm, exported":            "MAJOR='13'\nPROPERTY='GOOD'",
	"X, transformation":            `TRANS "GOOD9"`,
	"X, six numbers":               `CAL "GOOD"`,
	"X, both":                      "TRANS \"SECOND\"\nCAL \"FIRST\"",
	"X, both in a section":         "CLASS\n Identifier \"calibration matrix 2\"\n CAL \"FIRST\" # a\n TRANS \"SECOND\"\nEndSection",
	"X, both on one line":          `CLASS CAL "FIRST" TRANS "SECOND" EndSection`,
	"X, both for one product":      "CLASS\nMatchProduct \"a\"\nTRANS \"SECOND\"\nEndSection\nCLASS\nCAL \"FIRST\"\nmatch_product \"a\"\nEndSection",
	"X, any spelling":              "option \"calibration_matrix\" \"FIRST\"\nOPTION\t\"Transformation Matrix\"\t\"SECOND\"",
	"X, the first of a section":    "CLASS\n#CAL \"OTHER9\"\nCAL \"GOOD9\"\nCAL \"OTHER9\"\nEndSection",
	"X, the last section":          "CLASS\nIdentifier \"a\"\nCAL \"OTHER9\"\nEndSection\nCLASS\nIdentifier \"b\"\nCAL \"GOOD9\"\nEndSection",
	"X, over several lines":        "CAL\n\"1.2 0 -0.1\n0 1.3 -0.15\n0 0 1\"",
	"X, scaled by the last row":    `TRANS "2.4 0 -0.2 0 2.6 -0.3 0 0 2"`,
	"X, evdev's options unused":    "CLASS\nDriver \"libinput\"\nOption \"SwapAxes\" \"1\"\nTRANS \"GOOD9\"\nEndSection",
	"X, evdev's options off":       "Option \"SwapAxes\" \"0\"\nOption \"InvertX\" \"false\"\nTRANS \"GOOD9\"",
	"X, its log":                   `[    7.123] (**) CAL "GOOD9"`,
	"xinput":                       `xinput set-prop 6 "CTM" GOOD9`,
	"xinput, in full":              `DISPLAY=:0 xinput --set-prop --type=float --format=32 'ADS7846 Touch 2' 'libinput Calibration Matrix' 1.2, 0, -0.1, 0, 1.3, -0.15, 0, 0, 1 2>/dev/null &`,
	"xinput, type after the name":  `xinput set-prop "FT5406 1" --type=float "CTM" GOOD9`,
	"xinput, type after property":  `xinput set-float-prop 6 Coordinate\ Transformation\ Matrix --type=float GOOD9`,
	"xinput, by number":            "xinput set-prop 6 140 1\nxinput set-prop 6 142 GOOD9",
	"xinput, at root's prompt":     `root@pi:~# xinput set-prop 6 'CTM' GOOD9`,
	"xinput, a script":             "#!/bin/sh\n# xinput set-prop 6 'CTM' OTHER9\nxinput set-prop 6 'CTM' OTHER9\nsleep 1\nxinput set-prop \"6\" 'CTM' \\\n 1.2 0 -0.1\\\n 0 1.3 -0.15 0 0 1",
	"xinput, both":                 `xinput set-prop 6 'CTM' SECOND; xinput set-prop 6 'libinput Calibration Matrix' FIRST`,
	"xinput, a device looked up":   `xinput set-prop $(xinput list | grep -o 'id=[0-9]*' | cut -c4-) 'CTM' GOOD9`,
	"list-props": "$ xinput list-props 6\nDevice 'ADS7846 Touchscreen':\n\tDevice Enabled (114):\t1\n" +
		"\tCTM (115):\t0.000000, -1.000000, 1.000000, 1.000000, 0.000000, 0.000000, 0.000000, 0.000000, 1.000000\n" +
		"\tlibinput Calibration Matrix (246):\tFIRST\n\tlibinput Calibration Matrix Default (247):\tOTHER9",
	"list-props of evdev":        "Device 'a':\n\tCTM (115):\tGOOD9\n\tEvdev Axis Inversion (240):\t0, 0\n\tEvdev Axis Calibration (241):\t<no items>\n\tEvdev Axes Swap (242):\t0",
	"list-devices":               "Device:           keys\nCalibration:      n/a\n\nDevice:           ADS7846\nSize:  70x50mm\nCalibration:      1.20 0.00 -0.10 0.00 1.30 -0.15",
	"weston's log":               "[10:01:02.345] input device event0: applying calibration:\n       1.2 0 -0.1\n       0 1.3 -0.15\n[10:01:03.000] done",
	"weston's calibrator":        "$ weston-touch-calibrator -v /sys/devices/input0\nCalibration values: GOOD",
	"before a command":           `PROPERTY="GOOD" weston`,
	"tuples":                     "((1.2, 0, -0.1), (0, 1.3, -0.15))",
	"under a title":              "Touch\n```\nGOOD\n```",
	"udev, wrapped by a mail":    "UDEV=\"1.2 0 -0.1\n0 1.3 -0.15\", TAG+=\"x\"",
	"X, another's identity":      "CLASS\nCAL \"GOOD\"\nCLASS\nMatchIsPointer \"on\"\nTRANS \"1 0 0 0 1 0 0 0 1\"",
	"X, a transformation undone": "CLASS\nCAL \"GOOD9\"\nTRANS \"SECOND\"\nCLASS\nTRANS \"1 0 0 0 1 0 0 0 1\"",
	"sway":                       "input type:touch {\n  # calibration_matrix OTHER\n  calibration_matrix GOOD\n}",
	"an ini file":                "; calibration_matrix = OTHER\ncalibration_matrix = \"GOOD\"",
}

func near(a, b input.Calibration) bool {
	for i := range a {
		if math.Abs(a[i]-b[i]) > 1e-6 {
			return false
		}
	}
	return true
}

func TestMatrixForms(t *testing.T) {
	want, err := rotated(0).fromUnit(good)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range matrixForms {
		for way, data := range saved.Variants(expand(text) + "\n") {
			if way == "padded" && (strings.Contains(text, "\\\n") || strings.HasPrefix(name, "hwdb")) {
				continue // there, empty lines and indents have a meaning
			}
			got, err := rotated(0).LibinputFile("f", bytes.NewReader(data))
			if !near(got, want) || err != nil {
				t.Errorf("%s, %s: %v, %v; want %v", name, way, got, err, want)
				break
			}
		}
	}
}

// matrixMistakes gives a pattern for the error of each text.
var matrixMistakes = map[string]string{
	"\n# UDEV=\"GOOD\"":        `^f:2: .*commented out`,
	"// CAL \"GOOD9\"":         `^f:1: .*commented out`,
	`UDEV=="GOOD"`:             `^f:1: == compares`,
	"UDEV=\"GOOD\"\nUDEV=\"\"": `^f:2: .*clears`,
	"A==\"1\", UDEV=\"GOOD\"\nA==\"2\", UDEV=\"OTHER\"":                                         `^f:2: .* line 1 .*only the part`,
	"A!=\"1\", GOTO=\"a\"\nUDEV=\"GOOD\"\nLABEL=\"a\"\nA!=\"2\", GOTO=\"b\"\nUDEV=\"OTHER\"":    `^f:5: .* line 2 `,
	"UDEV=\"GOOD\"\nUDEV=\"OTHER\" # new":                                                       `^f:2: udev ignores .*comment.* line 1`,
	"UDEV=\"GOOD\"\nenv{libinput_calibration_matrix}=\"OTHER\"":                                 `^f:2: .*capitals`,
	"UDEV=\"GOOD\"\nUDEV=\"-1,0 0 1 0 -1 1\"":                                                   `^f:2: .*spaces between`,
	`UDEV="1,2,0,-0,1,0,1,3,0"`:                                                                 `^f:1: .*0 0 1`,
	`UDEV="GOOD 0"`:                                                                             `^f:1: .*holds 7 numbers`,
	`UDEV="$env{M}"`:                                                                            `^f:1: "\$env{M}" is not a number`,
	`ENV{WL_CALIBRATION}="1.2 0 -32 0 1.3 -36"`:                                                 `^f:1: .*pixels.*divide`,
	"Calibration values: 1.01 0 -0.4 0 0.99 0.3":                                                `^f:1: .*weston-touch-calibrator.*divide`,
	"evdev:a*\n PROPERTY=GOOD\n\nevdev:b*\n PROPERTY=OTHER":                                     `^f:5: .* line 2 `,
	"E: PROPERTY=GOOD\nE: PROPERTY=OTHER":                                                       `^f:2: .* line 1 `,
	"PROPERTY=GOOD\nPROPERTY=OTHER":                                                             `^f:2: .* line 1 `,
	"CAL \"GOOD9\"\nCAL \"OTHER9\"":                                                             `^f:2: .* line 1 `,
	"CAL \"GOOD\"\nTRANS \"SECOND\"":                                                            `^f:1: .*nine numbers.* line 2`,
	"UDEV=\"GOOD\"\nTRANS \"SECOND\"":                                                           `^f:2: .* line 1 .*one section`,
	"a.conf: CAL \"FIRST\"\nb.conf: TRANS \"SECOND\"":                                           `^f:2: .* line 1 `,
	"CLASS\nMatchProduct \"a\"\nCAL \"FIRST\"\nEndSection\nCLASS\nTRANS \"SECOND\"":             `^f:6: .* line 3 `,
	"CLASS\nCAL \"FIRST\"\nEndSection\nSection \"Monitor\"\nTRANS \"SECOND\"\nEndSection":       `^f:5: .*InputClass`,
	"CLASS\nCAL \"FIRST\"\nOption \"CTM\" \"SECOND\"\nEndSection":                               `^f:3: .* line 2 `,
	`TRANS "GOOD 0.1 0 1"`:                                                                      `^f:1: .*perspective`,
	`TRANS "GOOD 0 0 0"`:                                                                        `^f:1: .*0 0 1`,
	"Option \"Calibration\" \"90 930 100 900\"":                                                 `^f:1: .*evdev.*left, right, top and bottom`,
	"TRANS \"GOOD9\"\nOption \"SwapAxes\" \"1\"":                                                `^f:2: .*evdev`,
	"TRANS \"GOOD9\"\nOption \"Invert_Y\"":                                                      `^f:2: .*evdev`,
	"CTM (1):\tGOOD9\nEvdev Axis Inversion (2):\t0, 1":                                          `^f:2: .*evdev`,
	"xinput set-prop 6 'CTM' GOOD9\nxinput set-int-prop 6 'Evdev Axes Swap' 8 1":                `^f:2: .*evdev`,
	"xinput set-prop 6 'CTM' GOOD9\nxinput map-to-output 6 HDMI-1":                              `^f:2: .*map-to-output`,
	"xinput set-prop 6 'CTM' GOOD9\nxinput set-prop 7 'CTM' OTHER9":                             `^f:2: .* line 1 `,
	"xinput set-prop 6 142 FIRST\nxinput set-prop 6 'CTM' SECOND":                               `^f:1: .*property's name`,
	"if a; then\nxinput set-prop 6 'CTM' GOOD9\nelse\nxinput set-prop 6 'CTM' OTHER9\nfi":       `^f:4: .* line 2 `,
	"a) xinput set-prop 6 'CTM' GOOD9 ;;\nb) xinput set-prop 6 'CTM' OTHER9 ;;":                 `^f:2: .* line 1 `,
	"xinput set-prop 6 'CTM' GOOD9 || xinput set-prop 6 'CTM' OTHER9":                           `^f:1: .*only the part`,
	"D=6\nxinput set-prop $D 'CTM' GOOD9\nD=7\nxinput set-prop $D 'CTM' OTHER9":                 `^f:4: .* line 2 `,
	"xinput set-prop 6 'CTM' $M":                                                                `^f:1: "\$M" is not a number`,
	"xinput set-prop 6 'libinput Calibration Matrix' GOOD 1 2 3":                                `^f:1: .*0 0 1`,
	"libinput Calibration Matrix Default (247):\tGOOD9":                                         `^f:1: .*default`,
	"Device 'a':\nCTM (1):\tGOOD9\nDevice 'a':\nlibinput Calibration Matrix (2):\tOTHER9":       `^f:4: .* line 2 `,
	"Device: a\nCalibration: identity matrix\nDevice: b\nCalibration: GOOD":                     `^f:4: .* line 2 `,
	"input a calibration_matrix GOOD\ninput b calibration_matrix OTHER":                         `^f:2: .* line 1 `,
	"CAL \"GOOD9\"\nOTHER":                                                                      `^f:2: .* line 1 `,
	"CAL \"GOOD9\"\nthe transformation matrix should be OTHER9":                                 `^f:2: .*form`,
	"CLASS\nDriver \"evdev\"\nCAL \"FIRST\"\nTRANS \"SECOND\"":                                  `^f:3: only the libinput driver`,
	"CLASS\nDriver \"libinput\"\nCLASS\nDriver \"evdev\"\nOption \"SwapAxes\"\nTRANS \"GOOD9\"": `^f:5: .*evdev`,
	"1.2 0 (0.1) 0 1.3 (0.15)":                                                                  `^f:1: "\(0.1\)" is not a number`,
	"new: OTHER\nGOOD":                                                                          `^f:1: "new:" is not a number`,
	"Calibration values:\n1.01 0 -0.4 0 0.99 0.3":                                               `^f:1: .*weston-touch-calibrator`,
	`PROPERTY=="GOOD"`:                            `^f:1: == compares`,
	"GOOD\nOTHER":                                 `^f:1: it holds 12 numbers`,
	"1.2 0 0 0 1.3 0 -0.1 -0.15 1":                `^f:1: .*0 0 1`,
	"24900 0 -2300000 0 19900 -2100000 65536\x00": `^f:1: .*--pointercal`,
	"CLASS\nEndSection":                           `^f: it holds no matrix`,
	"\x7fELF\x02\x01\x01\x00\x00\x00":             `^f: it holds no matrix`,
}

func TestMatrixMistakes(t *testing.T) {
	for text, want := range matrixMistakes {
		_, err := rotated(0).LibinputFile("f", strings.NewReader(expand(text)))
		if err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAnImportSaysWhatItRead(t *testing.T) {
	for form, want := range map[string]string{
		"X, both":                   "f:2: calibration matrix 0 1.3 -0.15 -1.2 0 1.1\nf:1: transformation matrix 0 -1 1 1 0 0\n",
		"X, the first of a section": "f:3: calibration matrix 1.2 0 -0.1 0 1.3 -0.15\n",
		"udev, with a note":         "note: udev ignores a rule that has a comment after it",
		"udev, a last row":          "note: libinput ignores the last row",
		"list-devices":              "note: this listing rounds to two decimals",
	} {
		var out strings.Builder
		im := rotated(0)
		im.Out = &out
		_, err := im.LibinputFile("f", strings.NewReader(expand(matrixForms[form])))
		if err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: %v, %q; want %q", form, err, &out, want)
		}
	}
}

// A comment changes nothing, and no text gives a calibration that cannot be saved.
func FuzzMatrix(f *testing.F) {
	for _, text := range matrixForms {
		f.Add(expand(text))
	}
	for text := range matrixMistakes {
		f.Add(expand(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := rotated(0).Libinput("#\n" + text)
		if err != nil {
			return
		}
		again, err := rotated(0).Libinput(expand("# UDEV=\"OTHER\" TRANS \"OTHER9\"\n") + text)
		if again != got || err != nil || calibration.Check(got) != nil {
			t.Errorf("%q gives %v, and after a comment %v (%v)", text, got, again, err)
		}
	})
}
