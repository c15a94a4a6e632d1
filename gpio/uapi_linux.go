package gpio

import (
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// From linux/i2c-dev.h and linux/i2c.h.
const (
	i2cSlave   = 0x0703 // I2C_SLAVE
	i2cFuncs   = 0x0705 // I2C_FUNCS
	i2cRdwr    = 0x0707 // I2C_RDWR
	i2cFuncI2C = 0x0001 // I2C_FUNC_I2C
	i2cMRd     = 0x0001 // I2C_M_RD
)

// i2cMsg mirrors struct i2c_msg.
type i2cMsg struct {
	addr, flags, len uint16
	buf              *byte
}

// i2cRdwrData mirrors struct i2c_rdwr_ioctl_data.
type i2cRdwrData struct {
	msgs  *i2cMsg
	nmsgs uint32
}

const pointerSize = unsafe.Sizeof(uintptr(0))

var (
	_ [8 + pointerSize]byte = [unsafe.Sizeof(i2cMsg{})]byte{}
	_ [8]byte               = [unsafe.Offsetof(i2cMsg{}.buf)]byte{}
	_ [2 * pointerSize]byte = [unsafe.Sizeof(i2cRdwrData{})]byte{}
)

// i2cTransfer returns the number of messages that were sent.
func i2cTransfer(fd uintptr, data *i2cRdwrData) (int, error) {
	n, _, errno := unix.Syscall(unix.SYS_IOCTL, fd, i2cRdwr, uintptr(unsafe.Pointer(data)))
	runtime.KeepAlive(data)
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

// i2cFunctions returns what an adapter can do.
func i2cFunctions(fd uintptr) (uint, error) {
	var functions uint // an unsigned long
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, fd, i2cFuncs, uintptr(unsafe.Pointer(&functions))); errno != 0 {
		return 0, errno
	}
	return functions, nil
}

// mapping is a registerFile in mapped memory. It uses atomic loads and stores, which keep
// their width and their order. No other atomic operation is allowed on device memory.
type mapping struct {
	bytes []byte
	words []uint32
}

func mapRegisters(path string, size int) (*mapping, error) {
	file, err := openDevice(path)
	if err != nil {
		return nil, err
	}
	bytes, err := unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("gpio: map %s: %w", path, err), file.Close())
	}
	if err := file.Close(); err != nil {
		return nil, errors.Join(fmt.Errorf("gpio: %w", err), unix.Munmap(bytes))
	}
	return &mapping{bytes, unsafe.Slice((*uint32)(unsafe.Pointer(&bytes[0])), size/4)}, nil
}

func (m *mapping) load(offset int) uint32         { return atomic.LoadUint32(&m.words[offset>>2]) }
func (m *mapping) store(offset int, value uint32) { atomic.StoreUint32(&m.words[offset>>2], value) }
func (m *mapping) close() error                   { return unix.Munmap(m.bytes) }
