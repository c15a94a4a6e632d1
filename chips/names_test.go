package chips_test

import (
	"strings"
	"testing"

	"raiofb/chips"
)

func TestChipsAreFoundByTheirMarkings(t *testing.T) {
	for want, markings := range map[string]string{
		"ra8835a":  "RA8835,ra8835a,RA8835AP3N,RA8835P3N,RAiO RA8835AP4N, RA 8835 ",
		"sed1330":  "SED1330F,SED1330FBA,S1D13300F00A",
		"sed1335":  "SED1335F0A,SED1335FOB,S1D13305,S1D13305F00A100,Seiko Epson SED1335",
		"s1d13700": "S1D13700F01A100,EPSON S1D13700F02",
		"ra8806":   "RA8806L2N-T,RA8806-S",
		"ra8806a":  "RA8806A,RA8806AL2N-S",
		"ra8822":   "RA8822P1N",
		"ra8816":   "RA8816N",
	} {
		for marking := range strings.SplitSeq(markings, ",") {
			if v, err := chips.Lookup(marking); err != nil || v.Name != want {
				t.Errorf("%q is %q, want %s; %v", marking, v.Name, want, err)
			}
		}
	}
}

func TestAHintIsRightOrAbsent(t *testing.T) {
	for typed, want := range map[string]string{
		"RA8875": "another kind of chip, a controller for colour", "RA8876L4N": "colour", "T6963C": "other commands", "RA6963": "other commands",
		"KS0108B": "other commands", "RA8802": "other commands", "HD44780": "character", "SSD1306": "OLED",
		"8835": "did you mean ra8835a?", "sd1335": "did you mean sed1335?", "SID13305": "did you mean sed1335?",
		"r8806": "did you mean ra8806 or ra8806a?", "ra8803/ra8822": "did you mean ra8803 or ra8822?",
		"ra8853": "did you mean ra8835a?", "SED1353": "other commands", "sed1336": "unknown", "ra88350": "unknown", "s1d137000": "unknown", "": "unknown",
		"RA8803-RA8822": "did you mean ra8803 or ra8822?",
	} {
		_, err := chips.Lookup(typed)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "you mean") != strings.Contains(want, "you mean") {
			t.Errorf("%q: got %v, want %q", typed, err, want)
		}
	}
}
