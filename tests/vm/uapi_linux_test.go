//go:build vm

package vm

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// From linux/fb.h, linux/kd.h, linux/tiocl.h, linux/input.h and fbdev/kmod/raiofb.h.
const (
	fbioGetVScreenInfo = 0x4600
	fbioPutVScreenInfo = 0x4601
	fbioPanDisplay     = 0x4606
	fbioGetCon2FBMap   = 0x460f
	fbioPutCon2FBMap   = 0x4610
	fbioBlank          = 0x4611
	fbBlankUnblank     = 0
	fbBlankPowerdown   = 4

	kdSetMode   = 0x4b3a
	kdText      = 0
	kdGraphics  = 1
	kdSetLocks  = 0x4b65
	kdFontOp    = 0x4b72
	kdFontOpGet = 1

	tioclGetShiftState = 6

	btnTouch   = 0x14a
	eviocgKey  = 0x80604518
	eviocgAbsX = 0x80184540
	eviocgAbsY = 0x80184541

	raiofbAttach = 0xc080b7f0
)

// screenInfo mirrors struct fb_var_screeninfo.
type screenInfo struct {
	xres, yres               uint32
	xresVirtual, yresVirtual uint32
	xoffset, yoffset         uint32
	bitsPerPixel, _          uint32
	colours                  [4][3]uint32
	_                        [5]uint32
	pixclock                 uint32
	_                        [14]uint32
}

// fontOp mirrors struct console_font_op.
type fontOp struct {
	op, _, width, height, count uint32
	data                        *byte
}

// absInfo mirrors struct input_absinfo.
type absInfo struct{ value, minimum, maximum, _, _, _ int32 }

// inputEvent mirrors struct input_event on a 64-bit kernel.
type inputEvent struct {
	_          [16]byte
	Type, Code uint16
	Value      int32
}

// raiofbRequest mirrors struct raiofb_request.
type raiofbRequest struct {
	name                  [64]byte
	width, height, format uint32
	_                     [4]uint32
	reserved              [9]uint32
}

// ioctl leaves f in non-blocking mode, so that its deadlines keep working.
func ioctl[T any](f *os.File, op uintptr, arg *T) error {
	conn, err := f.SyscallConn()
	if err != nil {
		return err
	}
	var errno unix.Errno
	err = conn.Control(func(fd uintptr) {
		_, _, errno = unix.Syscall(unix.SYS_IOCTL, fd, op, uintptr(unsafe.Pointer(arg)))
	})
	if errno != 0 {
		return errno
	}
	return err
}
