// Package usbiptest writes the messages of a USB/IP host, and reads a device's.
// It shares no constants with package usbip.
package usbiptest

import "encoding/binary"

// The statuses of an answer other than 0.
const (
	Stalled   = -32
	Cancelled = -104
)

// HeaderSize is the length of a message without its data.
const HeaderSize = 48

func header(words ...uint32) []byte {
	b := make([]byte, HeaderSize)
	for i, word := range words {
		binary.BigEndian.PutUint32(b[4*i:], word)
	}
	return b
}

// ControlIn asks for up to length bytes.
func ControlIn(seqnum uint32, requestType, request byte, value, length uint16) []byte {
	b := header(1, seqnum, 1, 1, 0, 0, uint32(length))
	putSetup(b, requestType, request, value, length)
	return b
}

// ControlOut sends data with a request.
func ControlOut(seqnum uint32, requestType, request byte, value uint16, data []byte) []byte {
	b := header(1, seqnum, 1, 0, 0, 0, uint32(len(data)))
	putSetup(b, requestType, request, value, uint16(len(data)))
	return append(b, data...)
}

func putSetup(b []byte, requestType, request byte, value, length uint16) {
	b[40], b[41] = requestType, request
	binary.LittleEndian.PutUint16(b[42:], value)
	binary.LittleEndian.PutUint16(b[46:], length)
}

// BulkOut sends data to endpoint 1.
func BulkOut(seqnum uint32, data []byte) []byte {
	return append(header(1, seqnum, 1, 0, 1, 0, uint32(len(data))), data...)
}

// Unlink cancels the transfer whose number is victim.
func Unlink(seqnum, victim uint32) []byte { return header(2, seqnum, 1, 0, 0, victim) }

// Answer is the header of a device's message.
type Answer struct {
	ToUnlink bool
	Seqnum   uint32
	Status   int32
	Length   int
}

// ParseAnswer reads the header at the start of b.
func ParseAnswer(b []byte) Answer {
	word := func(at int) uint32 { return binary.BigEndian.Uint32(b[at:]) }
	return Answer{ToUnlink: word(0) == 4, Seqnum: word(4), Status: int32(word(20)), Length: int(word(24))}
}
