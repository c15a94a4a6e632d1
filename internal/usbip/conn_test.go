package usbip

import (
	"bytes"
	"slices"
	"testing"
	"time"

	host "raiofb/internal/usbip/usbiptest"
)

const limit = 64

var start = time.Unix(1000, 0)

// echo answers request 1 with eight bytes, and holds every bulk transfer back by wait.
type echo struct {
	wait time.Duration
	got  [][]byte
}

func (e *echo) Control(s Setup, data []byte) ([]byte, bool) {
	e.got = append(e.got, bytes.Clone(data))
	return []byte("abcdefgh"), s.Request == 1
}

func (e *echo) BulkOut(_ uint32, data []byte, now time.Time) (time.Time, bool) {
	e.got = append(e.got, bytes.Clone(data))
	return now.Add(e.wait), true
}

// feed gives c a stream in pieces of at most that size.
func feed(c *Conn, stream []byte, piece int) error {
	for len(stream) > 0 {
		n := copy(c.Input(), stream[:min(piece, len(stream))])
		stream = stream[n:]
		if err := c.Received(n, start); err != nil {
			return err
		}
	}
	return nil
}

func take(c *Conn, now time.Time) []byte {
	out := bytes.Clone(c.Output(now))
	c.Sent(len(out))
	return out
}

func with(message []byte, at int, value byte) []byte {
	message[at] = value
	return message
}

func TestEachRequestGetsOneAnswerAndLeavesTheStreamInStep(t *testing.T) {
	stalled := host.Answer{Seqnum: 7, Status: host.Stalled}
	for name, c := range map[string]struct {
		request []byte
		want    host.Answer
		data    string
	}{
		"in":                     {host.ControlIn(7, 0xc1, 1, 0, 100), host.Answer{Seqnum: 7, Length: 8}, "abcdefgh"},
		"in, less than there is": {host.ControlIn(7, 0xc1, 1, 0, 3), host.Answer{Seqnum: 7, Length: 3}, "abc"},
		"in, nothing":            {host.ControlOut(7, 0xc1, 1, 0, nil), host.Answer{Seqnum: 7}, ""},
		"out":                    {host.ControlOut(7, 0x41, 1, 0, []byte("xyz")), host.Answer{Seqnum: 7, Length: 3}, ""},
		"refused":                {host.ControlIn(7, 0xc1, 2, 0, 100), stalled, ""},
		"bulk":                   {host.BulkOut(7, make([]byte, limit)), host.Answer{Seqnum: 7, Length: limit}, ""},
		"oversized bulk":         {host.BulkOut(7, make([]byte, 3*limit+1)), stalled, ""},
		"oversized control":      {host.ControlOut(7, 0x41, 1, 0, make([]byte, limit+1)), stalled, ""},
		"bulk in":                {with(host.ControlIn(7, 0xc1, 1, 0, 8), 19, 1), stalled, ""},
		"lengths that disagree":  {with(host.ControlOut(7, 0x41, 1, 0, []byte("xyz")), 46, 9), stalled, ""},
		"ways that disagree":     {host.ControlIn(7, 0x41, 1, 0, 8), stalled, ""},
		"cancel of nothing":      {host.Unlink(7, 6), host.Answer{ToUnlink: true, Seqnum: 7}, ""},
	} {
		for _, piece := range []int{1, 47, 1000} {
			conn := NewConn(new(echo), limit)
			if err := feed(conn, append(bytes.Clone(c.request), host.BulkOut(8, []byte("next"))...), piece); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			out := take(conn, start)
			last := len(out) - host.HeaderSize
			if got, data := host.ParseAnswer(out), string(out[host.HeaderSize:last]); got != c.want || data != c.data {
				t.Errorf("%s: got %+v with %q, want %+v with %q", name, got, data, c.want, c.data)
			}
			if got := host.ParseAnswer(out[last:]); got != (host.Answer{Seqnum: 8, Length: 4}) {
				t.Errorf("%s: the next request got %+v", name, got)
			}
		}
	}
}

func TestTheDeviceGetsWholeTransfersOnly(t *testing.T) {
	device := new(echo)
	stream := slices.Concat(host.BulkOut(1, []byte("first")), host.BulkOut(2, make([]byte, limit+1)), host.BulkOut(3, []byte("cut short")))
	if err := feed(NewConn(device, limit), stream[:len(stream)-1], 2); err != nil {
		t.Fatal(err)
	}
	if len(device.got) != 1 || string(device.got[0]) != "first" {
		t.Errorf("it got %q", device.got)
	}
}

func TestAStreamOutOfStepIsAnError(t *testing.T) {
	for name, message := range map[string][]byte{
		"command": with(host.Unlink(1, 0), 3, 9), "direction": with(host.BulkOut(1, nil), 15, 2), "length": with(host.BulkOut(1, nil), 24, 0x80),
	} {
		if feed(NewConn(new(echo), limit), message, limit) == nil {
			t.Errorf("a wrong %s is accepted", name)
		}
	}
}

func TestAHeldAnswer(t *testing.T) {
	const wait = 30 * time.Millisecond
	done := host.Answer{Seqnum: 1, Length: 2}
	for name, c := range map[string]struct {
		next          []byte
		atOnce, later []host.Answer
	}{
		"comes in its time":       {nil, nil, []host.Answer{done}},
		"lets control pass":       {host.ControlOut(2, 0x41, 1, 0, nil), []host.Answer{{Seqnum: 2}}, []host.Answer{done}},
		"comes before the next":   {host.BulkOut(2, nil), []host.Answer{done}, []host.Answer{{Seqnum: 2}}},
		"never follows a cancel":  {host.Unlink(2, 1), []host.Answer{{ToUnlink: true, Seqnum: 2, Status: host.Cancelled}}, nil},
		"outlasts another cancel": {host.Unlink(2, 5), []host.Answer{{ToUnlink: true, Seqnum: 2}}, []host.Answer{done}},
	} {
		conn := NewConn(&echo{wait: wait}, limit)
		if err := feed(conn, append(host.BulkOut(1, []byte("ab")), c.next...), limit); err != nil {
			t.Fatal(err)
		}
		if due := conn.Due(); due.Equal(start.Add(wait)) != (c.later != nil) {
			t.Errorf("%s: it is due at %v", name, due)
		}
		for i, want := range [][]host.Answer{c.atOnce, c.later} {
			var got []host.Answer
			for header := range slices.Chunk(take(conn, start.Add(wait-1+time.Duration(i))), host.HeaderSize) {
				got = append(got, host.ParseAnswer(header))
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s: look %d has %+v, want %+v", name, i, got, want)
			}
		}
	}
}

func TestOnlyFreeHighSpeedPortsAreTried(t *testing.T) {
	const status = `hub port sta spd dev      sockfd local_busid
hs  0000 006 003 00000001 000005 1-1
hs  0001 004 000 00000000 000000 0-0
hs  0002 005 000 00000000 000000 0-0
hs  0009 004 000 00000000 000000 0-0
ss  0015 004 000 00000000 000000 0-0
`
	if got := freePorts(status); !slices.Equal(got, []string{"0001", "0009"}) {
		t.Errorf("got %v", got)
	}
}
