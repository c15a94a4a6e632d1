package fbdev

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	controlPath = "/dev/raiofb"
	nameLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."
)

func newRequest(name string) (*moduleRequest, error) {
	req := new(moduleRequest)
	if name == "" || len(name) >= len(req.name) || strings.Trim(name, nameLetters) != "" {
		return nil, fmt.Errorf(`a name must be 1 to %d ASCII letters, digits and any of "-_."`, len(req.name)-1)
	}
	copy(req.name[:], name)
	return req, nil
}

// sendRequest opens the kernel module's control device and makes one request.
// If that succeeds, the caller must close the descriptor.
func sendRequest(op uintptr, req *moduleRequest) (int, error) {
	fd, err := unix.Open(controlPath, unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return -1, explainControl(err)
	}
	if err := req.send(fd, op); err != nil {
		return -1, errors.Join(explainRefusal(err, req), unix.Close(fd))
	}
	return fd, nil
}

// explainControl says what to do when the control device does not open.
func explainControl(err error) error {
	switch {
	case errors.Is(err, unix.ENOENT), errors.Is(err, unix.ENODEV), errors.Is(err, unix.ENXIO):
		return fmt.Errorf(`the raiofb kernel module is not loaded (%s: %w); run "modprobe raiofb", `+
			`or use a source that needs no module: "device" for an existing /dev/fbN, or "file"`, controlPath, err)
	case errors.Is(err, unix.EACCES), errors.Is(err, unix.EPERM):
		return fmt.Errorf("%s: %w; run as root, or give this user read and write access to it", controlPath, err)
	}
	return fmt.Errorf("%s: %w", controlPath, err)
}

// explainRefusal says why the kernel module refused req. The module has filled req in with
// the existing framebuffer of that name.
func explainRefusal(err error, req *moduleRequest) error {
	switch {
	case errors.Is(err, unix.EBUSY):
		owner := "another process"
		if req.owner != 0 {
			owner = fmt.Sprintf("process %d", req.owner)
		}
		return fmt.Errorf("%s already serves it as /dev/fb%d (%w); stop that one, or choose another name", owner, req.index, err)
	case errors.Is(err, unix.ETXTBSY):
		format := "XRGB8888"
		if req.format == moduleRGB565 {
			format = "RGB565"
		}
		return fmt.Errorf("it exists as %dx%d %s and a program has it open (%w); stop the programs that fuser /dev/fb%d lists",
			req.width, req.height, format, unix.EBUSY, req.index)
	case errors.Is(err, unix.ENOSPC):
		return fmt.Errorf("the kernel module already has its limit of %d framebuffers; destroy one, or reload the module", moduleMaxCount)
	case errors.Is(err, unix.ENOTTY):
		return fmt.Errorf("%s: %w; load the kernel module that came with this program", controlPath, err)
	}
	return err
}
