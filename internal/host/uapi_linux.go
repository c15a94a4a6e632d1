package host

import (
	"errors"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// From linux/fb.h, linux/kd.h and linux/vt.h.
const (
	fbGetMode    = 0x4600 // FBIOGET_VSCREENINFO
	fbPutMode    = 0x4601 // FBIOPUT_VSCREENINFO
	fbGetConsole = 0x460F // FBIOGET_CON2FBMAP
	fbPutConsole = 0x4610 // FBIOPUT_CON2FBMAP
	fbBlank      = 0x4611 // FBIOBLANK
	fbUnblank    = 0      // FB_BLANK_UNBLANK
	fbActivate   = 64     // FB_ACTIVATE_ALL: on every terminal

	kdGetMode      = 0x4B3B // KDGETMODE
	kdText         = 0      // KD_TEXT
	kdGetLocks     = 0x4B64 // KDGKBLED
	kdSetLocks     = 0x4B65 // KDSKBLED
	kdNumLock      = 0x22   // K_NUMLOCK, now and by default
	kdGetUnicode   = 0x4B66 // GIO_UNIMAP
	kdSetUnicode   = 0x4B67 // PIO_UNIMAP
	kdClearUnicode = 0x4B68 // PIO_UNIMAPCLR
	kdGetPalette   = 0x4B70 // GIO_CMAP
	kdFontOp       = 0x4B72 // KDFONTOP
	kdSetFont      = 0      // KD_FONT_OP_SET
	kdGetFont      = 1      // KD_FONT_OP_GET
	kdDefaultFont  = 2      // KD_FONT_OP_SET_DEFAULT

	vtGetState = 0x5603 // VT_GETSTATE
	vtActivate = 0x5606 // VT_ACTIVATE
	vtCount    = 63     // MAX_NR_CONSOLES
)

// fbMode mirrors struct fb_var_screeninfo.
type fbMode struct {
	xres, yres, xresVirtual, yresVirtual uint32
	_, yoffset                           uint32
	bitsPerPixel                         uint32
	_                                    [14]uint32 // grayscale, the channels and nonstd
	activate                             uint32
	_                                    [18]uint32
}

// fbConsole mirrors struct fb_con2fbmap.
type fbConsole struct{ tty, framebuffer int32 }

// fontOp mirrors struct console_font_op.
type fontOp struct {
	op, _                uint32
	width, height, count uint32
	data                 *byte // glyphs, or the name of a built-in font
}

// unicodePair mirrors struct unipair.
type unicodePair [2]uint16

// unicodeMap mirrors struct unimapdesc.
type unicodeMap struct {
	count uint16
	pairs *unicodePair
}

// vtState mirrors struct vt_stat.
type vtState struct{ _, _, inUse uint16 }

// signalEvent mirrors struct sigevent, with SIGEV_SIGNAL.
type signalEvent struct {
	_      uintptr
	signal int32
	_      [60 - unsafe.Sizeof(uintptr(0))]byte
}

var _ [64]byte = [unsafe.Sizeof(signalEvent{})]byte{}
var _ [160]byte = [unsafe.Sizeof(fbMode{})]byte{}

// openDevice returns a descriptor, or -1 and an error.
func openDevice(path string) (int, error) {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_NOCTTY|unix.O_CLOEXEC, 0)
	if err != nil {
		return -1, &os.PathError{Op: "open", Path: path, Err: err}
	}
	return fd, nil
}

// withDevice runs use on the descriptor of a device.
func withDevice(path string, use func(fd int) error) error {
	fd, err := openDevice(path)
	if err != nil {
		return err
	}
	if err = use(fd); err != nil {
		err = &os.PathError{Op: "ioctl", Path: path, Err: err}
	}
	return errors.Join(err, unix.Close(fd))
}

// ioctl makes one request of a device.
func ioctl[T any](path string, request uintptr, arg *T) error {
	return withDevice(path, func(fd int) error { return ioctlOn(fd, request, arg) })
}

func ioctlOn[T any](fd int, request uintptr, arg *T) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(unsafe.Pointer(arg))); errno != 0 {
		return errno
	}
	return nil
}

// createTimer returns a timer that sends this process a signal.
func createTimer(signal unix.Signal) (id int32, err error) {
	event := signalEvent{signal: int32(signal)}
	_, _, errno := unix.Syscall(unix.SYS_TIMER_CREATE, unix.CLOCK_MONOTONIC, uintptr(unsafe.Pointer(&event)), uintptr(unsafe.Pointer(&id)))
	if errno != 0 {
		return 0, os.NewSyscallError("timer_create", errno)
	}
	return id, nil
}

// setTimer has a timer run out once, after a time.
func setTimer(id int32, after time.Duration) error {
	setting := unix.ItimerSpec{Value: unix.NsecToTimespec(after.Nanoseconds())}
	_, _, errno := unix.Syscall6(unix.SYS_TIMER_SETTIME, uintptr(id), 0, uintptr(unsafe.Pointer(&setting)), 0, 0, 0)
	if errno != 0 {
		return os.NewSyscallError("timer_settime", errno)
	}
	return nil
}

// inotifyName returns the name in the first struct inotify_event of events, and the events after it.
func inotifyName(events []byte) (name string, rest []byte) {
	end := unix.SizeofInotifyEvent + int((*unix.InotifyEvent)(unsafe.Pointer(&events[0])).Len)
	return unix.ByteSliceToString(events[unix.SizeofInotifyEvent:end]), events[end:]
}
