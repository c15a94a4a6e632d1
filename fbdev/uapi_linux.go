package fbdev

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// From linux/fb.h.
const (
	fbioGetVScreenInfo = 0x4600
	fbioGetFScreenInfo = 0x4602
	fbTypePackedPixels = 0
	fbVisualTrueColor  = 2
	fbVmodeYWrap       = 256
)

// fbBitfield mirrors struct fb_bitfield.
type fbBitfield struct{ offset, length, _ uint32 }

// fbVarScreenInfo mirrors struct fb_var_screeninfo.
type fbVarScreenInfo struct {
	xres, yres               uint32
	xresVirtual, yresVirtual uint32
	xoffset, yoffset         uint32
	bitsPerPixel, _          uint32
	red, green, blue, _      fbBitfield
	_                        [13]uint32 // nonstd to sync
	vmode                    uint32
	_                        [6]uint32
}

// fbFixScreenInfo mirrors struct fb_fix_screeninfo, which holds two longs.
type fbFixScreenInfo struct {
	_          [16]byte
	_          uintptr
	_          uint32
	kind, _    uint32
	visual     uint32
	_          [3]uint16
	lineLength uint32
	_          uintptr
	_          [2]uint32
	_          [3]uint16
}

// From kmod/raiofb.h.
const (
	moduleAttach     = 0xc080b7f0
	moduleDestroy    = 0xc080b7f1
	moduleOfferPages = 0xb7f2
	moduleGetConsole = 0x8008b7f3
	moduleXRGB8888   = 1
	moduleRGB565     = 2
	moduleBlank      = 1
	moduleByConsole  = 2
	moduleMaxSide    = 2048
	moduleMaxCount   = 8
)

// moduleRequest mirrors struct raiofb_request.
type moduleRequest struct {
	name                       [64]byte
	width, height, format      uint32
	index, stride, size, owner uint32
	_                          [9]uint32
}

// moduleEvent mirrors struct raiofb_event.
type moduleEvent struct{ offset, top, bottom, flags uint32 }

// consoleState mirrors struct raiofb_console.
type consoleState struct{ draws, locked uint32 }

var (
	_ [8]byte                                = [unsafe.Sizeof(consoleState{})]byte{}
	_ [160]byte                              = [unsafe.Sizeof(fbVarScreenInfo{})]byte{}
	_ [56 + 3*unsafe.Sizeof(uintptr(0))]byte = [unsafe.Sizeof(fbFixScreenInfo{})]byte{}
	_ [128]byte                              = [unsafe.Sizeof(moduleRequest{})]byte{}
	_ [16]byte                               = [unsafe.Sizeof(moduleEvent{})]byte{}
)

// screenMode is all that a framebuffer device says about itself.
type screenMode struct {
	variable fbVarScreenInfo
	fixed    fbFixScreenInfo
}

func readMode(fd int, m *screenMode) error {
	if err := ioctl(fd, fbioGetVScreenInfo, unsafe.Pointer(&m.variable)); err != nil {
		return err
	}
	return ioctl(fd, fbioGetFScreenInfo, unsafe.Pointer(&m.fixed))
}

func (r *moduleRequest) send(fd int, op uintptr) error { return ioctl(fd, op, unsafe.Pointer(r)) }

func (c *consoleState) read(fd int) error { return ioctl(fd, moduleGetConsole, unsafe.Pointer(c)) }

func (e *moduleEvent) bytes() []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(e)), unsafe.Sizeof(*e))
}

func ioctl(fd int, op uintptr, arg unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), op, uintptr(arg)); errno != 0 {
		return errno
	}
	return nil
}

// openForReading is unix.Open without the allocation of a C string. It does not
// block on a FIFO.
func openForReading(path *byte) (int, error) {
	const flags = unix.O_RDONLY | unix.O_NONBLOCK | unix.O_NOCTTY | unix.O_CLOEXEC | unix.O_LARGEFILE
	cwd := unix.AT_FDCWD
	fd, _, errno := unix.Syscall(unix.SYS_OPENAT, uintptr(cwd), uintptr(unsafe.Pointer(path)), flags)
	if errno != 0 {
		return -1, errno
	}
	return int(fd), nil
}
