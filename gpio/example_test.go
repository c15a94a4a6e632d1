package gpio_test

import (
	"fmt"
	"log"
	"time"

	"raiofb/gpio"
)

// printingLines is Lines that print what a chip would latch at each rising edge of WR.
type printingLines struct{ levels gpio.Signals }

func (l *printingLines) Drive(mask, levels gpio.Signals) error {
	rose := mask & levels &^ l.levels
	l.levels = l.levels&^mask | levels&mask
	if rose&gpio.WR != 0 {
		fmt.Printf("RS high: %v, data: %#02x\n", l.levels&gpio.RS != 0, byte(l.levels))
	}
	return nil
}

func (l *printingLines) Float(gpio.Signals) error                      { return nil }
func (l *printingLines) Sense(mask gpio.Signals) (gpio.Signals, error) { return l.levels & mask, nil }
func (l *printingLines) Wait(time.Duration)                            {}

// Three bytes on a write-only 8080 bus. For a real module, the lines come from
// OpenChardev, and the timing from the BusTiming function of the chip's driver.
func Example() {
	bus, err := gpio.NewParallel(&printingLines{levels: gpio.WR}, gpio.ParallelConfig{
		Protocol: gpio.Bus8080,
		Wired:    gpio.Data | gpio.RS | gpio.WR,
		Timing:   gpio.Timing{Strobe: 150 * time.Nanosecond, Cycle: time.Microsecond},
	})
	if err != nil {
		log.Fatal(err)
	}
	if err := bus.Write(true, []byte{0x46}); err != nil {
		log.Fatal(err)
	}
	if err := bus.Write(false, []byte{0x34, 0x12}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// RS high: true, data: 0x46
	// RS high: false, data: 0x34
	// RS high: false, data: 0x12
}
