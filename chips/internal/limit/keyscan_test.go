package limit

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
)

func TestKeyScanner(t *testing.T) {
	const ms = time.Millisecond
	scanner := KeyScanner{Rates: []float64{2000, 1000, 500, 250}, Samples: []int{4, 8, 16, 32}, UsualRate: 1, UsualSamples: 1}
	choose := func(s chips.KeyScan) (KeyTiming, error) { return scanner.Choose(chips.Panel{KeyScan: s}) }
	for asked, want := range map[chips.KeyScan]KeyTiming{
		{}:                              {chips.KeyScan{Rate: 1000, Debounce: 8 * ms}, 1, 1},
		{Debounce: 30 * ms}:             {chips.KeyScan{Rate: 1000, Debounce: 32 * ms}, 1, 3},
		{Debounce: 100 * ms}:            {chips.KeyScan{Rate: 250, Debounce: 128 * ms}, 3, 3},
		{Debounce: 2 * ms}:              {chips.KeyScan{Rate: 2000, Debounce: 2 * ms}, 0, 0},
		{Rate: 600}:                     {chips.KeyScan{Rate: 500, Debounce: 8 * ms}, 2, 0},
		{Rate: 250}:                     {chips.KeyScan{Rate: 250, Debounce: 16 * ms}, 3, 0},
		{Rate: 2000, Debounce: 20 * ms}: {chips.KeyScan{Rate: 2000, Debounce: 16 * ms}, 0, 3},
	} {
		if got, err := choose(asked); got != want || err != nil {
			t.Errorf("%+v gives %+v, %v; want %+v", asked, got, err, want)
		}
	}
	for asked, want := range map[chips.KeyScan]string{
		{Rate: 10}:                      "it does 250 to 2000 Hz; the nearest is scan_rate = 250",
		{Rate: -1}:                      "at -1 Hz",
		{Rate: math.Inf(1)}:             "at +Inf Hz",
		{Debounce: time.Second}:         `it does 2ms to 128ms; the nearest is debounce = "128ms"`,
		{Debounce: -ms}:                 "cannot debounce for -1ms",
		{Rate: 2000, Debounce: 50 * ms}: "at this scan_rate: it does 2ms to 16ms",
	} {
		_, err := choose(asked)
		limit, ok := errors.AsType[*chips.LimitError](err)
		if !ok || !strings.Contains(limit.Reason, want) {
			t.Errorf("%+v gives %v; want %q", asked, err, want)
		} else if _, err := scanner.Choose(limit.Nearest); err != nil {
			t.Errorf("the nearest to %+v is refused too: %v", asked, err)
		}
	}
}
