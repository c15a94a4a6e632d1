package gpio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/warthog618/go-gpiocdev/uapi"
)

// headerLabels are the controllers behind a Raspberry Pi's 40-pin header: Zero
// to 3, 4, and 5. Their device numbers change between kernels; the labels do not.
var headerLabels = []string{"pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"}

// controller is one /dev/gpiochipN.
type controller struct {
	path, label string
	lines       int
}

func (c controller) String() string { return fmt.Sprintf("%s (%s)", c.path, c.label) }

// findController resolves a path, a device name, a label, or "" for a
// Raspberry Pi's header.
func findController(name string) (controller, error) {
	switch {
	case strings.Contains(name, "/"):
		return readController(name)
	case strings.HasPrefix(name, "gpiochip"):
		return readController("/dev/" + name)
	}
	paths, err := filepath.Glob("/dev/gpiochip*")
	if err != nil {
		return controller{}, fmt.Errorf("gpio: list GPIO chips: %w", err)
	}
	var all []controller
	var unreadable error
	for _, path := range paths {
		// Some Pi kernels keep a chip's old number as a symbolic link to its new one.
		if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
			continue
		}
		if c, err := readController(path); err != nil {
			unreadable = err
		} else {
			all = append(all, c)
		}
	}
	c, err := chooseController(all, name)
	if err != nil {
		return c, errors.Join(unreadable, err)
	}
	return c, nil
}

// chooseController picks the only controller with the label, or with a header's label if
// label is empty.
func chooseController(all []controller, label string) (controller, error) {
	labels := headerLabels
	if label != "" {
		labels = []string{label}
	}
	found := slices.DeleteFunc(slices.Clone(all), func(c controller) bool { return !slices.Contains(labels, c.label) })
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return controller{}, fmt.Errorf("gpio: several GPIO chips match, %v; name one by its path", found)
	case len(all) == 0:
		return controller{}, errors.New("gpio: found no GPIO chip (/dev/gpiochip*) to use on this machine")
	}
	return controller{}, fmt.Errorf("gpio: no GPIO chip is labelled %s; name one of %v as the gpiochip",
		strings.Join(labels, " or "), all)
}

func readController(path string) (c controller, err error) {
	f, err := openDevice(path)
	if err != nil {
		return c, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	info, err := uapi.GetChipInfo(f.Fd())
	if err != nil {
		return c, fmt.Errorf("gpio: %s is not a GPIO chip: %w", path, err)
	}
	return controller{path: path, label: uapi.BytesToString(info.Label[:]), lines: int(info.Lines)}, nil
}

func openDevice(path string) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("gpio: %w; run as root or as a member of the device's group", err)
	} else if err != nil {
		return nil, fmt.Errorf("gpio: %w", err)
	}
	return f, nil
}
