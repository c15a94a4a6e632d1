package panel_test

import (
	"testing"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

func TestTheEmulatorTakesTheReadingsThatAreAssumed(t *testing.T) {
	for name, want := range map[string][3]bool{
		"read_back": {}, "split_row": {0: true}, "offset_direction": {1: true}, "offset_writes": {2: true},
	} {
		c := panel.EmulatorConfig(chips.Panel{Assume: map[string]int{name: 1}}, config.Bus{})
		if got := [3]bool{c.SplitAtSL, c.OffsetDown, c.OffsetMovesWrites}; got != want {
			t.Errorf("%s: %+v", name, c)
		}
	}
}
