package usbip

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// The interface of vhci_hcd in sysfs. The first controller's folder serves them all.
const (
	controller = "/sys/devices/platform/vhci_hcd.0"
	portIsFree = "004" // VDEV_ST_NULL
	highSpeed  = 3     // USB_SPEED_HIGH
	deviceID   = 1     // the kernel only sends it back
)

// Attach plugs a high-speed device into the kernel's virtual host controller, which
// only root may do. It returns the device's end of the connection, which does not
// block. To close that is to unplug the device.
func Attach() (int, error) {
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return -1, os.NewSyscallError("socketpair", err)
	}
	deviceEnd, kernelEnd := ends[0], ends[1]
	err = unix.SetNonblock(deviceEnd, true)
	if err == nil {
		err = attach(kernelEnd)
	}
	err = errors.Join(err, unix.Close(kernelEnd))
	if err != nil {
		return -1, errors.Join(fmt.Errorf("usbip: attach to vhci_hcd: %w", err), unix.Close(deviceEnd))
	}
	return deviceEnd, nil
}

func attach(socket int) error {
	lists, _ := filepath.Glob(controller + "/status*") // the pattern is well formed
	if len(lists) == 0 {
		return fmt.Errorf("there is no %s/status", controller)
	}
	for _, list := range lists {
		status, err := os.ReadFile(list)
		if err != nil {
			return err
		}
		for _, port := range freePorts(string(status)) {
			err := os.WriteFile(controller+"/attach", fmt.Appendln(nil, port, socket, deviceID, highSpeed), 0)
			if !errors.Is(err, unix.EBUSY) { // EBUSY means that another process took the port first
				return err
			}
		}
	}
	return errors.New("all its high-speed ports are in use")
}

// freePorts reads lines that start with a hub, a port and its state.
func freePorts(status string) (ports []string) {
	for line := range strings.Lines(status) {
		fields := strings.Fields(line)
		if len(fields) > 2 && fields[0] == "hs" && fields[2] == portIsFree {
			ports = append(ports, fields[1])
		}
	}
	return ports
}
