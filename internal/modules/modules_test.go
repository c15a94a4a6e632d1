package modules_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"raiofb/internal/modules"
)

func TestConnectorsAreThoseOfTheSheets(t *testing.T) {
	const data = "D0 D1 D2 D3 D4 D5 D6 D7"
	seiko := "RESET RD WR SEL2 SEL1 CS RS " + data + " VDD GND V0 VLC frame"
	want := map[string]string{
		"wg320240b0":      "GND VDD VO RS WR RD " + data + " CS RESET VEE - - -",
		"pg320240wrf-he9": "GND VDD ADJ RD WR RS " + data + " CS RESET DOFF - LED+ LED-",
		"g321d":           seiko,
		"g242c":           seiko,
		"hg25504":         "GND GND VDD VO RESET RD WR CS RS " + data + " - - -",
	}
	for _, m := range modules.All() {
		var names []string
		for _, pin := range m.Connector {
			switch {
			case pin.Signal != 0:
				names = append(names, pin.Signal.String())
			case pin.Use == modules.Unused:
				names = append(names, "-")
			default:
				names = append(names, pin.Name)
			}
		}
		if got := strings.Join(names, " "); got != want[m.Name] {
			t.Errorf("%s has %s", m, got)
		}
	}
}

func TestTheManualListsEachModuleAsItIsDriven(t *testing.T) {
	manual, err := os.ReadFile("../../docs/modules.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range modules.All() {
		memory := "32 KB" // the S1D13700's own
		if m.Memory != 0 {
			memory = fmt.Sprintf("%d KB", m.Memory>>10)
		}
		row := fmt.Sprintf(`%s., %s \| \w+ \| %dx%d \| %s[^|]*\| %Xh \|`, m.Name, m.Maker, m.Width, m.Height, memory, m.LineLength-1)
		if !regexp.MustCompile(row).Match(manual) {
			t.Errorf("no row matches %s", row)
		}
	}
}

func TestModulesAreFoundByTheirLabels(t *testing.T) {
	for label, want := range map[string]string{
		"WG320240B0": "wg320240b0", "Winstar WG320240BO-TFH-VZ#": "wg320240b0", "PG320240WRF-HE9": "pg320240wrf-he9",
		"G242CX5R1AC": "g242c", "HG25504NG-01": "hg25504", "Seiko G321D": "g321d",
		"WG320240C0": "", "WG320240B": "", "PG320240WRF-DE9": "", "HG255041": "", "": "",
	} {
		m, err := modules.Lookup(label)
		if m.Name != want || (err == nil) != (want != "") {
			t.Errorf("%q is %q, want %q; %v", label, m.Name, want, err)
		}
	}
}
