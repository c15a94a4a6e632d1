package gpio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// I2CDev implements [I2C] on the kernel's /dev/i2c-N. It is not safe for concurrent use.
type I2CDev struct {
	file     *os.File
	transfer func(fd uintptr, data *i2cRdwrData) (int, error)
	msgs     [2]i2cMsg
	request  i2cRdwrData
}

// OpenI2C opens an adapter and claims 7-bit addresses on it for consumer. It
// refuses an address that a kernel driver or another I2CDev has, and sends nothing.
func OpenI2C(path, consumer string, addresses ...int) (*I2CDev, error) {
	file, err := openDevice(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; load the i2c-dev module, and on a Raspberry Pi set dtparam=i2c_arm=on", err)
	} else if err != nil {
		return nil, err
	}
	if err := claimAddresses(file, consumer, addresses); err != nil {
		return nil, errors.Join(fmt.Errorf("gpio: %s %w", path, err), file.Close())
	}
	return &I2CDev{file: file, transfer: i2cTransfer}, nil
}

func claimAddresses(file *os.File, consumer string, addresses []int) error {
	functions, err := i2cFunctions(file.Fd())
	if err != nil {
		return fmt.Errorf("is not an I2C adapter: %w", err)
	}
	if functions&i2cFuncI2C == 0 {
		return errors.New("can only do SMBus; use an adapter for plain I2C, such as i2c-gpio")
	}
	for _, address := range addresses {
		// I2C_RDWR does not check whether a kernel driver has the address, but I2C_SLAVE
		// does.
		if err := unix.IoctlSetInt(int(file.Fd()), i2cSlave, address); errors.Is(err, unix.EBUSY) {
			return fmt.Errorf("address %#02x is in use by a kernel driver: %w", address, err)
		} else if err != nil {
			return fmt.Errorf("address %#02x: %w", address, err)
		}
		if err := claim(file, address, consumer); err != nil {
			return fmt.Errorf("address %#02x %w", address, err)
		}
	}
	return nil
}

// maxMessage is the longest message that i2c-dev takes.
const maxMessage = 8192

// Transfer implements I2C.
func (d *I2CDev) Transfer(address int, write, read []byte) error {
	if uint(address) > maxAddress || max(len(write), len(read)) > maxMessage {
		return fmt.Errorf("gpio: I2C takes a 7-bit address and up to %d bytes, not %#x and %d", maxMessage, address, max(len(write), len(read)))
	}
	msgs := d.msgs[:0]
	if len(write) > 0 {
		msgs = append(msgs, i2cMsg{addr: uint16(address), len: uint16(len(write)), buf: &write[0]})
	}
	if len(read) > 0 {
		msgs = append(msgs, i2cMsg{addr: uint16(address), flags: i2cMRd, len: uint16(len(read)), buf: &read[0]})
	}
	if len(msgs) == 0 {
		msgs = append(msgs, i2cMsg{addr: uint16(address)})
	}
	d.request = i2cRdwrData{msgs: &msgs[0], nmsgs: uint32(len(msgs))}
	sent, err := d.transfer(d.file.Fd(), &d.request)
	switch {
	case err == nil && sent == len(msgs):
		return nil
	case err == nil:
		err = ErrNoAck
	// The kernel asks adapters for ENXIO. The Raspberry Pi's give EREMOTEIO, and
	// i2c-gpio gives EIO for a data byte.
	case errors.Is(err, unix.ENXIO), errors.Is(err, unix.EREMOTEIO), errors.Is(err, unix.EIO):
		err = fmt.Errorf("%w (%w)", ErrNoAck, err)
	}
	return fmt.Errorf("gpio: %s address %#02x: %w", d.file.Name(), address, err)
}

// Close releases the addresses and closes the adapter.
func (d *I2CDev) Close() error { return d.file.Close() }
