package gud

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"raiofb/internal/usbip"
	host "raiofb/internal/usbip/usbiptest"
)

// session has each kind of message, and ends with a cancel of pixels whose answer is held.
func session() []byte {
	frame := bytes.Repeat([]byte{7}, 8*6*4)
	return slices.Concat(
		host.ControlIn(1, 0x80, 6, 0x100, 64), host.ControlOut(2, 0, 9, 1, nil), host.ControlIn(3, 0xc1, 0x01, 0, 30),
		host.ControlOut(4, 0x41, 0x61, 0, state(8, 6, 0x80, uint16(12), uint64(5))), host.ControlOut(5, 0x41, 0x62, 0, nil),
		host.ControlOut(6, 0x41, 0x64, 0, []byte{1}), host.ControlIn(7, 0xc1, 0, 0, 1),
		host.ControlOut(8, 0x41, 0x60, 0, rectangle(0, 0, 8, 6, 192)), host.BulkOut(9, frame),
		host.ControlOut(10, 0x41, 0x60, 0, rectangle(7, 5, 1, 1, 4)), host.BulkOut(11, frame[:4]), host.Unlink(12, 11))
}

// request is what the kernel remembers of a message until it is answered.
type request struct {
	unlink, in bool
	length     int
	victim     uint32
}

// requestsIn numbers the whole messages of a stream from 1, as a kernel would, and lists them.
func requestsIn(stream []byte) (all []request) {
	for len(stream) >= host.HeaderSize {
		word := func(at int) uint32 { return binary.BigEndian.Uint32(stream[at:]) }
		r := request{unlink: word(0) == 2, in: word(12) == 1, length: int(int32(word(24))), victim: word(20)}
		size := 0
		if !r.unlink && !r.in {
			size = r.length
		}
		if !r.unlink && (word(0) != 1 || word(12) > 1 || r.length < 0) || size > len(stream)-host.HeaderSize {
			break
		}
		binary.BigEndian.PutUint32(stream[4:], uint32(len(all)+1))
		all = append(all, r)
		stream = stream[host.HeaderSize+size:]
	}
	return all
}

// checkStream fails unless every whole request is answered or cancelled once, within
// a frame's time, and with no more than it asked for.
func checkStream(t *testing.T, stream []byte, piece uint8) {
	stream = bytes.Clone(stream)
	open := map[uint32]request{}
	for i, r := range requestsIn(stream) {
		open[uint32(i+1)] = r
	}
	r := newRig()
	conn := usbip.NewConn(r, r.cfg.LongestTransfer())
	for len(stream) > 0 {
		n := copy(conn.Input(), stream[:min(int(piece)+1, len(stream))])
		stream = stream[n:]
		if conn.Received(n, start) != nil {
			break
		}
	}
	for out := conn.Output(start.Add(time.Second / 30)); len(out) > 0; {
		answer := host.ParseAnswer(out)
		out = out[host.HeaderSize:]
		asked, ok := open[answer.Seqnum]
		if !ok || answer.ToUnlink != asked.unlink || answer.Length > max(asked.length, 0) {
			t.Fatalf("%+v answers %+v (open: %v)", answer, asked, ok)
		}
		delete(open, answer.Seqnum)
		if answer.Status == host.Cancelled {
			delete(open, asked.victim)
		}
		if asked.in {
			out = out[answer.Length:]
		}
	}
	if len(open) != 0 {
		t.Fatalf("not answered: %+v", open)
	}
	if top, bottom := r.TakeChanges(); top < 0 || bottom > 6 || r.Brightness() < NotSet || r.Brightness() > 100 {
		t.Fatalf("rows %d to %d have changed, and the brightness is %d", top, bottom, r.Brightness())
	}
}

func FuzzStream(f *testing.F) {
	f.Add(session(), uint8(255))
	f.Add(append(host.BulkOut(1, make([]byte, 2000)), session()...), uint8(0))
	f.Fuzz(checkStream)
}

func TestDamagedStreams(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		stream := session()
		for range 1 + random.IntN(4) {
			stream[random.IntN(len(stream))] = []byte{0, 1, 2, 9, 0x80, 0xff}[random.IntN(6)]
		}
		checkStream(t, stream, uint8(random.UintN(256)))
	}
}
