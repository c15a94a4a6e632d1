//go:build bench

package gpio

import "fmt"

// RegistersInMemory is OpenRegisters for a benchmark: it maps a plain file in place of the
// registers of the controller with that label, and leaves directions and long waits to kernel.
func RegistersInMemory(path, label string, kernel Lines, pins Pins) (*Registers, error) {
	l, known := layoutOf(label)
	if !known {
		return nil, fmt.Errorf("gpio: the registers of %s are not known", label)
	}
	r, err := newRegisters(l, kernel, pins)
	if err != nil {
		return nil, err
	}
	return r, r.mapFile(path)
}
