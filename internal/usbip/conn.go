// Package usbip is a device's end of a USB/IP connection to this machine's own
// kernel. Linux describes the messages in Documentation/usb/usbip_protocol.rst.
package usbip

import (
	"encoding/binary"
	"fmt"
	"time"
)

// The header of every message: big-endian words, and then a setup packet.
const (
	headerSize = 48

	commandAt   = 0
	seqnumAt    = 4
	directionAt = 12
	endpointAt  = 16
	unlinkAt    = 20 // in CMD_UNLINK
	statusAt    = 20 // in an answer
	lengthAt    = 24
	setupAt     = 40
)

const (
	cmdSubmit = 1
	cmdUnlink = 2
	retSubmit = 3
	retUnlink = 4

	directionOut = 0
	directionIn  = 1

	statusStall     = -32  // EPIPE
	statusCancelled = -104 // ECONNRESET
)

// Setup is the first stage of a control transfer (USB 2.0 §9.3).
type Setup struct {
	RequestType, Request uint8
	Value, Index, Length uint16
}

// In reports whether the data goes to the host.
func (s Setup) In() bool { return s.RequestType&0x80 != 0 }

// Device answers transfers. Its methods must not block or retain the data. If one returns
// false, the endpoint stalls.
type Device interface {
	// Control gets the data of an out request, or returns that of an in request,
	// which may be longer than was asked for.
	Control(s Setup, data []byte) (answer []byte, ok bool)
	// BulkOut gets the data of a bulk transfer. The answer is delayed until answerAt.
	BulkOut(endpoint uint32, data []byte, now time.Time) (answerAt time.Time, ok bool)
}

// Conn parses the kernel's messages and queues the answers. It does no I/O, so it never
// blocks.
type Conn struct {
	device Device
	header [headerSize]byte
	data   []byte // the buffer for the longest transfer
	// received counts the bytes of the present message so far. size is its whole length, or
	// that of its header while the header is incomplete.
	received, size int64

	output []byte
	held   heldAnswer
}

// heldAnswer is the delayed answer to a bulk transfer that has succeeded.
type heldAnswer struct {
	seqnum uint32
	length int
	until  time.Time // zero if there is none
}

// NewConn returns a connection that stalls transfers of more than limit bytes.
func NewConn(device Device, limit int) *Conn {
	return &Conn{device: device, data: make([]byte, max(limit, 1)), size: headerSize}
}

// Input returns the buffer into which the next bytes from the kernel are to be read. It is
// never empty.
func (c *Conn) Input() []byte {
	if c.received < headerSize {
		return c.header[c.received:]
	}
	// An oversized transfer wraps around in the buffer, and is stalled once it has all
	// arrived.
	space := c.data[(c.received-headerSize)%int64(len(c.data)):]
	return space[:min(int64(len(space)), c.size-c.received)]
}

// Received processes n bytes, at least one, that have been read into Input. After an error
// the stream is out of step, and must be closed.
func (c *Conn) Received(n int, now time.Time) error {
	c.received += int64(n)
	if c.received == headerSize {
		length, err := c.dataLength()
		if err != nil {
			return err
		}
		c.size += length
	}
	if c.received < c.size {
		return nil
	}
	if c.word(commandAt) == cmdUnlink {
		c.unlink()
	} else {
		c.submit(now)
	}
	c.received = 0
	c.size = headerSize
	return nil
}

func (c *Conn) word(at int) uint32 { return binary.BigEndian.Uint32(c.header[at:]) }

// dataLength returns how many bytes follow the header.
func (c *Conn) dataLength() (int64, error) {
	command := c.word(commandAt)
	direction := c.word(directionAt)
	length := int32(c.word(lengthAt))
	switch {
	case command == cmdUnlink:
		return 0, nil
	case command != cmdSubmit:
		return 0, fmt.Errorf("usbip: the kernel has sent the unknown command %d", command)
	case direction > directionIn || length < 0:
		return 0, fmt.Errorf("usbip: the kernel has sent a transfer of %d bytes in direction %d", length, direction)
	case direction == directionIn:
		return 0, nil
	}
	return int64(length), nil
}

func (c *Conn) submit(now time.Time) {
	length := c.size - headerSize
	switch {
	case length > int64(len(c.data)):
		c.stall()
	case c.word(endpointAt) == 0:
		c.control(c.data[:length])
	case c.word(directionAt) == directionOut:
		c.bulkOut(c.data[:length], now)
	default:
		c.stall()
	}
}

func (c *Conn) control(data []byte) {
	packet := c.header[setupAt:]
	setup := Setup{
		RequestType: packet[0], Request: packet[1],
		Value:  binary.LittleEndian.Uint16(packet[2:]),
		Index:  binary.LittleEndian.Uint16(packet[4:]),
		Length: binary.LittleEndian.Uint16(packet[6:]),
	}
	// Linux sends every request that has no data as an out transfer.
	wantsData := setup.In() && setup.Length != 0
	if wantsData != (c.word(directionAt) == directionIn) || uint32(setup.Length) != c.word(lengthAt) {
		c.stall()
		return
	}
	answer, ok := c.device.Control(setup, data)
	switch {
	case !ok:
		c.stall()
	case wantsData:
		answer = answer[:min(len(answer), int(setup.Length))]
		c.answer(retSubmit, c.word(seqnumAt), 0, len(answer))
		c.output = append(c.output, answer...)
	default:
		c.answer(retSubmit, c.word(seqnumAt), 0, len(data))
	}
}

func (c *Conn) bulkOut(data []byte, now time.Time) {
	c.sendHeld() // an endpoint answers in order
	answerAt, ok := c.device.BulkOut(c.word(endpointAt), data, now)
	switch {
	case !ok:
		c.stall()
	case answerAt.After(now):
		c.held = heldAnswer{seqnum: c.word(seqnumAt), length: len(data), until: answerAt}
	default:
		c.answer(retSubmit, c.word(seqnumAt), 0, len(data))
	}
}

// unlink cancels a transfer. A cancelled transfer must get no answer of its own, because
// the kernel would unplug the device.
func (c *Conn) unlink() {
	var status int32
	if !c.held.until.IsZero() && c.held.seqnum == c.word(unlinkAt) {
		c.held = heldAnswer{}
		status = statusCancelled
	}
	c.answer(retUnlink, c.word(seqnumAt), status, 0)
}

func (c *Conn) stall() { c.answer(retSubmit, c.word(seqnumAt), statusStall, 0) }

func (c *Conn) answer(command, seqnum uint32, status int32, length int) {
	var header [headerSize]byte
	binary.BigEndian.PutUint32(header[commandAt:], command)
	binary.BigEndian.PutUint32(header[seqnumAt:], seqnum)
	binary.BigEndian.PutUint32(header[statusAt:], uint32(status))
	binary.BigEndian.PutUint32(header[lengthAt:], uint32(length))
	c.output = append(c.output, header[:]...)
}

func (c *Conn) sendHeld() {
	if !c.held.until.IsZero() {
		c.answer(retSubmit, c.held.seqnum, 0, c.held.length)
		c.held = heldAnswer{}
	}
}

// Due returns the time at which a held answer is added to Output, or zero if none is held.
func (c *Conn) Due() time.Time { return c.held.until }

// Output returns the bytes that are to go to the kernel by now.
func (c *Conn) Output(now time.Time) []byte {
	if !now.Before(c.held.until) {
		c.sendHeld()
	}
	return c.output
}

// Sent takes the first n bytes off Output.
func (c *Conn) Sent(n int) { c.output = c.output[:copy(c.output, c.output[n:])] }
