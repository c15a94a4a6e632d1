package gpio

import (
	"errors"
	"fmt"
	"os"

	"github.com/warthog618/go-gpiocdev/uapi"
	"golang.org/x/sys/unix"
)

// lineRequest is a set of claimed lines. Each method but close is one ioctl.
type lineRequest interface {
	set(uapi.LineValues) error
	get(mask uapi.LineBitmap) (uapi.LineBitmap, error)
	configure(uapi.LineConfig) error
	close() error
}

type kernelRequest struct {
	file *os.File
	fd   uintptr
}

const noFile = ^uintptr(0)

func (r *kernelRequest) set(values uapi.LineValues) error { return uapi.SetLineValues(r.fd, values) }

func (r *kernelRequest) get(mask uapi.LineBitmap) (uapi.LineBitmap, error) {
	values := uapi.LineValues{Mask: mask}
	err := uapi.GetLineValues(r.fd, &values)
	return values.Bits, err
}

func (r *kernelRequest) configure(cfg uapi.LineConfig) error { return uapi.SetLineConfig(r.fd, &cfg) }

func (r *kernelRequest) close() error {
	if r.fd == noFile {
		return nil
	}
	r.fd = noFile
	return r.file.Close()
}

// requester claims lines of one chip.
type requester struct {
	dev      *os.File
	consumer string
	getLine  func(fd uintptr, req *uapi.LineRequest) error
}

func (r requester) request(offsets []int, cfg uapi.LineConfig) (*os.File, error) {
	name := r.dev.Name()
	req := uapi.LineRequest{Lines: uint32(len(offsets)), Config: cfg}
	copy(req.Consumer[:len(req.Consumer)-1], r.consumer)
	for i, offset := range offsets {
		req.Offsets[i] = uint32(offset)
	}
	if err := r.getLine(r.dev.Fd(), &req); err != nil {
		return nil, fmt.Errorf("gpio: request %s lines %v: %w", name, offsets, err)
	}
	// Go polls a non-blocking file, which lets Close end a read of its events.
	if err := unix.SetNonblock(int(req.Fd), true); err != nil {
		return nil, errors.Join(fmt.Errorf("gpio: request %s lines %v: %w", name, offsets, err), unix.Close(int(req.Fd)))
	}
	return os.NewFile(uintptr(req.Fd), name), nil
}
