package ra8816

import (
	"bytes"
	"cmp"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
	"raiofb/gpio"
)

// speed is the bus time of each step of an update.
type speed struct {
	data     time.Duration // a byte of memory
	register time.Duration // an index and its value
	check    time.Duration // reading a register, with the bus turnarounds
	move     time.Duration // setting X-CUR or Y-CUR for a picture, and any check of it
}

// busTimes returns the port's speed or, if it gives none, about what BusTiming asks for.
func busTimes(port chips.Port, p chips.Panel) gpio.Times {
	if port.Times.Data > 0 {
		return port.Times
	}
	t := BusTiming(p)
	times := gpio.Times{
		Data:     max(t.Cycle, t.Gap, cmp.Or(t.Paces.Graphics, max(t.Pace, t.Margin.Gap))),
		Register: max(t.RegisterCycle, t.Gap, cmp.Or(t.Paces.Register, max(t.RegisterPace, t.Margin.RegisterGap))),
	}
	if !p.Bus.Parallel() { // a frame holds both the index and the value
		times.Register /= 2
	}
	return times
}

// newPlanner creates the planner, with cursor costs for the bus in use. wraps says that the
// cursor goes from the end of a scanned row to the start of the next.
func (d *Driver) newPlanner(wraps bool) {
	const (
		betweenPauses = 2300 * time.Microsecond // six bytes of a serial bus
		maxBytes      = 32                      // between pauses, on a faster one
	)
	m := &d.memory
	times := busTimes(d.port, d.panel)
	s := speed{data: times.Data, register: 2 * times.Register, check: 2 * (times.Register + times.Turn)}
	d.skipsCursorCheck = m.tracksCursor && d.rewritingIsQuicker(s)
	s.move = s.register
	if m.tracksCursor && !d.skipsCursorCheck {
		s.move += s.check
	}
	// Rounded down, a cost is the longest gap that is quicker to write than to move past.
	move := int(s.move / s.data)
	c := plan.Costs{
		Low: move, High: move, Both: max(int(2*s.move/s.data), move+1),
		Wrap: wraps && m.rowBytes == d.stride, Pause: min(int(betweenPauses/s.data), maxBytes),
	}
	m.joinsRows = c.Wrap || m.tracksCursor
	d.speed = s
	d.planner = plan.New(m, c, d.stride, d.panel.Height)
}

// rewritingIsQuicker reports whether writing all of memory takes less time than the cursor
// checks for one keystroke. It is false for a module whose pins are in use, since a bus that
// is out of step could drive them until repair notices.
func (d *Driver) rewritingIsQuicker(s speed) bool {
	whole := time.Duration(d.stride*d.panel.Height) * s.data
	return whole <= keystrokeBytes*s.check && d.panel.KeyPins|d.panel.OutputPins == 0
}

// updateTime estimates the time to send what differs from a picture whose top is in a given
// row of memory. It stops once the total exceeds limit. The planner's own costs are whole
// bytes, which is too coarse for this comparison.
func (d *Driver) updateTime(picture []byte, top int, limit time.Duration) time.Duration {
	have := d.page.Bytes()
	at := top * d.stride
	estimate := d.newEstimator()
	for y := 0; y < d.panel.Height && estimate.total <= limit; y++ {
		row := picture[y*d.stride:][:d.stride]
		if d.page.Trusted(at + d.stride - 1) { // an untrusted range extends to the end of its row
			estimate.addDiff(y, have[at:][:d.stride], row)
		} else {
			estimate.addRun(0, y, d.stride)
		}
		at += d.stride
		if at == len(have) {
			at = 0
		}
	}
	return estimate.total
}

// drawTime is updateTime for memory that is blank.
func (d *Driver) drawTime(picture []byte, limit time.Duration) time.Duration {
	var blank [maxColumns]byte
	estimate := d.newEstimator()
	for y := 0; y < d.panel.Height && estimate.total <= limit; y++ {
		estimate.addDiff(y, blank[:d.stride], picture[y*d.stride:][:d.stride])
	}
	return estimate.total
}

// estimator adds up the time of runs, as the planner would join them.
type estimator struct {
	speed
	rowBytes  int // as in memory
	joinsRows bool
	x, y      int // of the cursor; y is negative before the first run
	total     time.Duration
}

func (d *Driver) newEstimator() estimator {
	return estimator{speed: d.speed, rowBytes: d.memory.rowBytes, joinsRows: d.memory.joinsRows, y: -1}
}

// addDiff adds the runs in which row y differs from what it should be.
func (w *estimator) addDiff(y int, have, want []byte) {
	if bytes.Equal(have, want) {
		return
	}
	have = have[:len(want)]
	for x := 0; x < len(want); x++ {
		start := x
		for x < len(want) && have[x] != want[x] {
			x++
		}
		if x > start {
			w.addRun(start, y, x-start)
		}
	}
}

func (w *estimator) addRun(x, y, length int) {
	seek := 2 * w.move
	if w.y >= 0 {
		if x == w.x || y == w.y {
			seek = w.move
		}
		if y == w.y || w.joinsRows {
			gap := (y-w.y)*w.rowBytes + x - w.x
			seek = min(seek, time.Duration(gap)*w.data)
		}
	}
	w.total += seek + time.Duration(length)*w.data
	w.x, w.y = x+length, y
}
