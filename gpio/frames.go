package gpio

import "errors"

// frame is one access on a bus that carries a register's index and value
// together.
type frame struct {
	memory, read bool
	index, value byte
}

// framer turns the bytes of Write and Read into frames.
type framer struct {
	// exchange sends a frame, and returns the chip's byte if it is a read.
	exchange func(frame) (byte, error)
	reads    bool
	index    byte
	pending  bool // index has been written, and its value or a read has yet to follow
}

// Write implements Bus. A register's index is kept until its value follows.
func (f *framer) Write(rs bool, data []byte) error {
	for _, b := range data {
		if !rs {
			f.pending = !f.pending
			if f.pending {
				f.index = b
				continue
			}
		}
		if _, err := f.exchange(frame{memory: rs, index: f.index, value: b}); err != nil {
			return err
		}
	}
	return nil
}

// Read implements Bus.
func (f *framer) Read(rs bool, data []byte) (err error) {
	if !f.reads {
		f.pending = false
		return errWriteOnly
	}
	for i := range data {
		if !rs {
			if !f.pending {
				return errors.New("gpio: cannot read a register: no index was written first")
			}
			f.pending = false
		}
		data[i], err = f.exchange(frame{memory: rs, read: true, index: f.index})
		if err != nil {
			return err
		}
	}
	return nil
}
