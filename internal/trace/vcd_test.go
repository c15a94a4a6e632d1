package trace

import (
	"errors"
	"strings"
	"testing"
	"time"

	"raiofb/gpio"
)

// pulledUp is lines that all read high.
type pulledUp struct{ nullBus }

func (pulledUp) Drive(_, _ gpio.Signals) error                 { return nil }
func (pulledUp) Float(gpio.Signals) error                      { return nil }
func (pulledUp) Sense(mask gpio.Signals) (gpio.Signals, error) { return mask, nil }

func TestVCD(t *testing.T) {
	var out strings.Builder
	v := NewVCD(&out, pulledUp{}, 1|gpio.RD)
	v.Wait(10 * time.Nanosecond)
	err := errors.Join(v.Drive(1|gpio.RD|gpio.CS, gpio.RD), v.Float(1), v.Drive(gpio.RD, 0))
	v.Wait(100 * time.Nanosecond)
	level, senseErr := v.Sense(1)
	if err := errors.Join(err, senseErr, v.Drive(gpio.RD, gpio.RD), v.Finish()); err != nil || level != 1 {
		t.Fatal(level, err)
	}
	const want = "$var wire 1 A D0 $end $var wire 1 K RD $end $upscope $end $enddefinitions $end " +
		"#0 zA 1K #10 0A #11 zA #12 0K #62 1A #112 1K #1112 "
	if got := strings.ReplaceAll(out.String(), "\n", " "); !strings.HasSuffix(got, want) {
		t.Error(got)
	}
}
