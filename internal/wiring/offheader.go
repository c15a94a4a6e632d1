package wiring

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"raiofb/gpio"
	"raiofb/internal/config"
)

// ErrOffHeader is matched by a refusal of CheckHeader.
var ErrOffHeader = errors.New("such a line may be the board's own, such as its Wi-Fi's, so it is driven only if gpiochip is named in [bus]")

// CheckHeader refuses a line that is not on the header, unless the config names its
// GPIO chip or the board has no header. root is put before the device tree's path.
func CheckHeader(bus config.Bus, root string) error {
	problems := OffHeader(bus)
	if bus.Emulated || len(problems) == 0 {
		return nil
	}
	// If the model cannot be read, the board is assumed to have a header, which is the safe
	// choice.
	model, _ := os.ReadFile(root + "/proc/device-tree/model")
	if bytes.Contains(model, []byte("Compute Module")) {
		return nil
	}
	return fmt.Errorf("%s\n%w", strings.Join(problems, "\n"), ErrOffHeader)
}

// OffHeader names each line that the header lacks, and what was probably meant.
func OffHeader(bus config.Bus) []string {
	if bus.GPIOChip != "" {
		return nil
	}
	var problems []string
	for _, s := range slices.Sorted(maps.Keys(bus.Pins)) {
		offset := bus.Pins[s]
		if offset <= lastHeaderLine {
			continue
		}
		problem := fmt.Sprintf("GPIO%d (%s) is not on the header. A config has GPIO numbers, 0 to %d, and not pin numbers.", offset, keyOf(s), lastHeaderLine)
		if offset <= len(header) {
			problem += headerPinHint(offset)
		}
		problems = append(problems, problem)
	}
	return problems
}

func keyOf(s gpio.Signals) string {
	if s&gpio.Data != 0 {
		return s.String()
	}
	return strings.ToLower(s.String())
}

func headerPinHint(pin int) string {
	number, isLine := strings.CutPrefix(header[pin-1], "GPIO")
	if !isLine {
		return fmt.Sprintf(" Pin %d of the header is %s.", pin, header[pin-1])
	}
	return fmt.Sprintf(" Pin %d of the header is GPIO%s: for that, write %[2]s, and check the other numbers too.", pin, number)
}
