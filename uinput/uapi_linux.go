package uinput

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Requests of linux/uinput.h, as x86 and ARM encode them.
const (
	uiDevCreate  = 0x5501
	uiDevSetup   = 0x405c5503
	uiAbsSetup   = 0x401c5504
	uiSetEvBit   = 0x40045564
	uiSetKeyBit  = 0x40045565
	uiSetAbsBit  = 0x40045567
	uiSetMscBit  = 0x40045568
	uiSetPropBit = 0x4004556e
)

// Codes of linux/input-event-codes.h.
const (
	synReport       = 0
	absX            = 0
	absY            = 1
	absMTSlot       = 0x2f
	absMTPositionX  = 0x35
	absMTPositionY  = 0x36
	absMTTrackingID = 0x39
	mscSerial       = 0
	repDelay        = 0
	repPeriod       = 1
	keyMax          = 0x2ff
	btnTouch        = 0x14a
	inputPropDirect = 1
	busHost         = 0x19
)

// event mirrors struct input_event. Its time is two native longs on every ABI,
// and the kernel fills it in.
type event struct {
	_          [2]uintptr
	kind, code uint16
	value      int32
}

// devSetup mirrors struct uinput_setup.
type devSetup struct {
	bus  uint16
	_    [3]uint16 // vendor, product, version
	name [80]byte
	_    uint32 // force-feedback effects
}

// absSetup mirrors struct uinput_abs_setup.
type absSetup struct {
	code    uint16
	_       uint16
	_       [2]int32 // value, minimum
	maximum int32
	_       [3]int32 // fuzz, flat, resolution
}

var (
	_ [2*unsafe.Sizeof(uintptr(0)) + 8]byte = [unsafe.Sizeof(event{})]byte{}
	_ [92]byte                              = [unsafe.Sizeof(devSetup{})]byte{}
	_ [28]byte                              = [unsafe.Sizeof(absSetup{})]byte{}
)

// kernelNode is the real /dev/uinput.
type kernelNode struct{ *os.File }

func (n kernelNode) request(op uint, value int) error {
	return unix.IoctlSetInt(int(n.Fd()), op, value)
}
func (n kernelNode) setUpAxis(s *absSetup) error { return ioctlStruct(n.Fd(), uiAbsSetup, s) }
func (n kernelNode) setUp(s *devSetup) error     { return ioctlStruct(n.Fd(), uiDevSetup, s) }

func ioctlStruct[T any](fd, op uintptr, arg *T) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, fd, op, uintptr(unsafe.Pointer(arg))); errno != 0 {
		return errno
	}
	return nil
}

func eventBytes(events []event) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(events))), len(events)*int(unsafe.Sizeof(event{})))
}
