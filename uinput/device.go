// Package uinput creates virtual input devices through Linux's /dev/uinput, as
// linux/uinput.h describes it. It knows nothing of chips.
//
// To start, call [NewKeyboard] or [NewTouchscreen], which need write access to /dev/uinput.
// [ParseKey] finds a key by its name in linux/input-event-codes.h. An [Activity] keeps the
// console from blanking. A device lasts until it is closed, and is not safe for concurrent
// use.
package uinput

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

const nodePath = "/dev/uinput"

// node is an open /dev/uinput.
type node interface {
	io.WriteCloser
	request(op uint, value int) error
	setUpAxis(*absSetup) error
	setUp(*devSetup) error
}

// openKernel is how every device outside tests gets its node.
func openKernel() (node, error) { return openNode(nodePath) }

func openNode(path string) (node, error) {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, unix.ENODEV):
		return nil, fmt.Errorf("%w; load the kernel's module with \"modprobe uinput\"", err)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%w; run as root, or give this user write access to it", err)
	case err != nil:
		return nil, err
	}
	return kernelNode{file}, nil
}

// capability is one UI_SET_*BIT request.
type capability struct {
	op   uint
	code int
}

// device is what the keyboard and the touchscreen share.
type device struct {
	name  string
	node  node
	batch []event
}

func create(open func() (node, error), name string, caps []capability, axes ...absSetup) (device, error) {
	// A name that was cut short would no longer match its udev rules.
	setup := devSetup{bus: busHost}
	if name == "" || len(name) >= len(setup.name) || strings.ContainsRune(name, 0) {
		return device{}, createError(name, fmt.Errorf("a name must have 1 to %d bytes, none of them zero", len(setup.name)-1))
	}
	copy(setup.name[:], name)
	for attempt := 1; ; attempt++ {
		n, err := open()
		if err != nil {
			return device{}, createError(name, err)
		}
		err = declare(n, &setup, caps, axes)
		if err == nil {
			return device{name: name, node: n}, nil
		}
		err = errors.Join(createError(name, err), n.Close())
		if !errors.Is(err, unix.EINTR) || attempt == maxAttempts {
			return device{}, err
		}
	}
}

// maxAttempts limits the attempts to create a device. A signal, such as the Go runtime's
// own, interrupts UI_DEV_CREATE while it waits for another device to be registered. The
// kernel does not restart the call, and forgets all that was declared.
const maxAttempts = 5

func createError(name string, err error) error { return fmt.Errorf("uinput: create %q: %w", name, err) }

func declare(n node, setup *devSetup, caps []capability, axes []absSetup) error {
	for _, c := range caps {
		if err := n.request(c.op, c.code); err != nil {
			return err
		}
	}
	for i := range axes {
		if err := n.setUpAxis(&axes[i]); err != nil {
			return err
		}
	}
	if err := n.setUp(setup); err != nil {
		return err
	}
	return n.request(uiDevCreate, 0)
}

// report sends events as one packet.
func (d *device) report(events ...event) error {
	d.batch = append(d.batch[:0], events...)
	d.batch = append(d.batch, event{kind: unix.EV_SYN, code: synReport})
	if _, err := d.node.Write(eventBytes(d.batch)); err != nil {
		return fmt.Errorf("uinput: report on %q: %w", d.name, err)
	}
	return nil
}

func keyEvent(code uint16, down bool) event {
	e := event{kind: unix.EV_KEY, code: code}
	if down {
		e.value = 1
	}
	return e
}
