package ra8816_test

import (
	"math"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/chips/ra8816"
)

func power(p chips.Power) option { return func(s *setup) { s.Power = p } }

// sent works out the drive from the registers that Init writes, by tables 5-3, 5-13
// and 5-16, and §6-4-2.
func sent(t *testing.T, options ...option) (v0, on float64, ct byte) {
	t.Helper()
	var spy registers
	start(t, append(options, tap(spy.tap))...)
	lines := []float64{33, 49, 55, 65}[spy.last(0x02)&3]
	ratio := []float64{3, 3.5, 4, 4.5, 5, 5.5, 6, 6.4}[spy.last(0x12)>>3&7]
	bias := float64(5 + spy.last(0x10)>>5)
	ct = spy.last(0x10) & 0x1f
	v0 = ratio * 2.1 * (1 - (62-2*float64(ct))/162)
	// A dot has V0 across it for its own line, and V0/bias for each of the others.
	on = math.Sqrt((v0*v0 + (lines-1)*v0*v0/bias/bias) / lines)
	return v0, on, ct
}

func TestTheDefaultDriveIsTheSameAtEveryHeight(t *testing.T) {
	for _, c := range []struct {
		chip string
		rows int
	}{{"ra8815", 16}, {"ra8815", 32}, {"ra8816", 32}, {"ra8816", 40}, {"ra8816", 48}, {"ra8816", 54}, {"ra8816", 56}, {"ra8816", 64}} {
		v0, on, ct := sent(t, chip(c.chip), size(128, c.rows))
		if math.Abs(on-1.66) > 0.015 || v0 >= 9 || ct < 12 || ct > 19 {
			t.Errorf("%+v: %.3f V on, from a V0 of %.2f V at CT %d", c, on, v0, ct)
		}
	}
}

func TestAGivenBiasOrRatioKeepsTheDrive(t *testing.T) {
	for _, rows := range []int{32, 48, 54, 64} {
		for _, given := range []chips.Power{
			{Bias: 5}, {Bias: 6}, {Bias: 7}, {Bias: 8}, {Bias: 9}, {Ratio: 4}, {Ratio: 4.5}, {Ratio: 5}, {Ratio: 5.5},
		} {
			_, on, ct := sent(t, size(128, rows), power(given))
			if math.Abs(on-1.66) > 0.02 || ct < 4 || ct > 27 {
				t.Errorf("%d rows, %+v: %.3f V on at CT %d", rows, given, on, ct)
			}
		}
	}
}

func TestADriveOutOfReachGetsTheNearest(t *testing.T) {
	_, on, ct := sent(t, power(chips.Power{Ratio: 3}))
	if math.Abs(on-1.47) > 0.01 || ct != 31 {
		t.Errorf("too low a ratio: %.3f V on at CT %d", on, ct)
	}
	_, _, ct = sent(t, size(128, 32), power(chips.Power{Bias: 5, Ratio: 6.4}))
	if ct != 0 {
		t.Errorf("too high a ratio: CT %d", ct)
	}
}

func TestNoContrastTakesAChosenRatioOverTheLimit(t *testing.T) {
	for _, rows := range []int{32, 48, 54, 64} {
		for bias := 5; bias <= 9; bias++ {
			if err := ra8816.CheckVoltage(describe(size(128, rows), power(chips.Power{Bias: bias})).Panel, 1); err != nil {
				t.Errorf("%d rows at 1/%d: %v", rows, bias, err)
			}
		}
	}
}

func TestVoltages(t *testing.T) {
	for _, c := range []struct {
		rows  int
		power chips.Power
		level float64
		want  chips.Voltages
	}{
		{64, chips.Power{Bias: 6, Ratio: 5}, 12. / 31, chips.Voltages{V0: 8.04, On: 1.66, Off: 1.49}},
		{64, chips.Power{Bias: 9, Ratio: 5}, 0.5, chips.Voltages{V0: 8.56, On: 1.42, Off: 1.25}},
		{30, chips.Power{Bias: 6, Ratio: 5}, 0.5, chips.Voltages{V0: 8.56, On: 2.05, Off: 1.72}},
		{64, chips.Power{Supply: chips.ExternalVLCD}, 0.58, chips.Voltages{V0: 8.81, On: 1.66, Off: 1.47}},
	} {
		got, known := ra8816.Voltages(describe(size(128, c.rows), power(c.power)).Panel, c.level)
		worst := max(math.Abs(got.V0-c.want.V0), math.Abs(got.On-c.want.On), math.Abs(got.Off-c.want.Off))
		if !known || worst > 0.006 {
			t.Errorf("%+v: got %+v, %v", c, got, known)
		}
	}
}

func TestAV0ThatIsSetOutsideIsNotJudged(t *testing.T) {
	for _, given := range []chips.Power{
		{ExternalDivider: true}, {Supply: chips.ExternalVREF}, {Supply: chips.ExternalVLCDAndVREF},
		{Supply: chips.ExternalV0}, {Supply: chips.ExternalV0ToV4},
	} {
		given.Ratio = 6.4
		p := describe(power(given)).Panel
		_, known := ra8816.Voltages(p, 1)
		if err := ra8816.CheckVoltage(p, 1); known || err != nil {
			t.Errorf("%+v: known: %v, %v", given, known, err)
		}
	}
}

func TestAV0OverTheLimitIsReported(t *testing.T) {
	highest := power(chips.Power{Ratio: 6.4})
	for _, c := range []struct {
		panel setup
		ct    float64
		want  string
	}{
		{describe(highest), 22, ""},
		{describe(highest), 23, "V0 is 12.1 V, above the ra8816's limit of 12 V"},
		{describe(chip("ra8815"), highest), 31, "V0 is 13.4 V, above the ra8815's limit of 12 V"},
		{describe(chip("ra8815"), assume("v0_limit", 8)), 31, "V0 is 8.4 V, above the ra8815's limit of 8 V"},
	} {
		got := ""
		if err := ra8816.CheckVoltage(c.panel.Panel, c.ct/31); err != nil {
			got, _, _ = strings.Cut(err.Error(), ";")
		}
		if got != c.want {
			t.Errorf("CT %v: got %q, want %q", c.ct, got, c.want)
		}
	}
}
