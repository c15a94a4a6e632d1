package ra8835

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
)

const (
	// timedLines is how many lines of the scan measure times. The resulting line time is off
	// by at most a read's time divided by this.
	timedLines = 32
	// maxPredictedLines is for how many lines after a sync the blankings are predicted.
	maxPredictedLines = 16
	// maxMisses is how many blankings in a row may be missed, as when the host is interrupted,
	// before the driver stops waiting.
	maxMisses = 32
)

// blanking finds the time between two lines of the scan, in which memory can be accessed
// without snow (§7-7).
//
// Turning the bus round from the status read to a write may take longer than a blanking. So
// the flag is used only to synchronise with the scan. The bus is then turned round, and
// accesses wait for the predicted time of a later blanking. Where that cannot work, they do
// not wait at all.
type blanking struct {
	port  chips.Port
	level byte // of D6, between lines
	scan  scan
	// nominalLine is what a line takes by the config's clock.
	nominalLine time.Duration
	maxReads    int // enough reads of the flag to last four lines

	measured    bool
	failure     error         // why waiting cannot work, or nil
	line, cycle time.Duration // the measured times of a line and of a bus cycle
	syncedAt    time.Duration // when a blanking was last seen to begin
	buf         [1]byte
}

// cannotWaitError says why waiting cannot keep accesses out of the scan.
type cannotWaitError struct{ reason error }

func (e cannotWaitError) Error() string {
	return "no_snow cannot help, so writes do not wait: " + e.reason.Error()
}

var errFlagStuck = cannotWaitError{errors.New("the status flag does not change")}

func newBlanking(port chips.Port, p chips.Panel, s scan) *blanking {
	line := limit.Clocks(s.lineLength*clocksPerByte, p.Clock)
	return &blanking{
		port: port, level: byte(statusBlanking.In(p)) * statusD6, scan: s,
		nominalLine: line, maxReads: int(4 * line / BusTiming(p).Cycle),
	}
}

// await waits until memory may be accessed, and returns how many of n accesses fit. Unless the
// accesses are reads, the last bus cycle must have been a write.
func (b *blanking) await(n int, reads bool) (int, error) {
	if b.gaveUp() {
		return n, nil
	}
	fit, err := b.next(reads)
	if reason, ok := errors.AsType[cannotWaitError](err); ok {
		b.failure = reason
		return n, nil
	}
	b.failure = nil
	return min(n, fit), err
}

// gaveUp reports whether waiting has failed since the scan was last set up.
func (b *blanking) gaveUp() bool { return b.measured && b.failure != nil }

// next waits for a blanking with room for an access, and returns how many fit.
func (b *blanking) next(reads bool) (int, error) {
	needSync := reads
	if !b.measured {
		b.measured = true
		needSync = true
		if err := b.measure(); err != nil {
			return 0, err
		}
	}
	for range maxMisses {
		if needSync {
			if err := b.sync(reads); err != nil {
				return 0, err
			}
		}
		since := b.port.Now() - b.syncedAt
		first, last, ok := b.window(since)
		needSync = !ok
		if !ok {
			continue
		}
		if since < first {
			b.port.Bus.Wait(first - since)
			since = b.port.Now() - b.syncedAt
		}
		if since <= last {
			return 1 + int((last-since)/b.cycle), nil
		}
	}
	return 0, cannotWaitError{fmt.Errorf("the host keeps missing the %v between two lines; a lower frame_rate makes that longer", b.safeTime(b.line))}
}

// byteTimes returns how long n byte times last, in a line of the given length.
func (b *blanking) byteTimes(n int, line time.Duration) time.Duration {
	return line * time.Duration(n*clocksPerByte) / time.Duration(b.scan.lineLength*clocksPerByte+1)
}

// safeTime returns the part of a line in which accesses make no snow.
func (b *blanking) safeTime(line time.Duration) time.Duration {
	return b.byteTimes(b.scan.lineLength-b.scan.stride-blankingLead-blankingTail, line).Round(100 * time.Nanosecond)
}

// window returns the first and last times at which an access may start, in the earliest
// blanking that is not over at the time since. All three times count from syncedAt.
func (b *blanking) window(since time.Duration) (first, last time.Duration, ok bool) {
	for lines := since / b.line; lines <= maxPredictedLines; lines++ {
		// The blanking at syncedAt began between half a cycle and two cycles before the flag
		// was seen, and an access takes effect within a cycle of its start.
		drift := b.cycle * lines / timedLines
		first = lines*b.line + b.byteTimes(blankingLead, b.line) - b.cycle/2 + drift
		last = lines*b.line + b.byteTimes(b.scan.lineLength-b.scan.stride-blankingTail, b.line) - 3*b.cycle - drift
		if since <= last {
			return first, last, first <= last
		}
	}
	return 0, 0, false
}

// sync sets syncedAt from the flag. For writes, it then turns the bus round with an MWRITE,
// which is harmless both before data and before another command.
func (b *blanking) sync(reads bool) error {
	if _, err := b.awaitEdge(); err != nil || reads {
		return err
	}
	b.buf[0] = cmdMWrite
	return b.port.Bus.Write(a0Command, b.buf[:])
}

// measure times a read and a line. It takes medians, since the host may be interrupted.
func (b *blanking) measure() error {
	if b.port.Now == nil {
		return cannotWaitError{errors.New("the port has no clock")}
	}
	var took [timedLines]time.Duration
	for i := range took[:5] {
		began := b.port.Now()
		if _, err := b.inBlanking(); err != nil {
			return err
		}
		took[i] = b.port.Now() - began
	}
	if read := median(took[:5]); read > b.nominalLine/8 {
		return b.tooSlow(read, b.nominalLine)
	}
	if _, err := b.awaitEdge(); err != nil {
		return err
	}
	began := b.syncedAt
	var perRead [timedLines]time.Duration
	for i := range took {
		before := b.syncedAt
		reads, err := b.awaitEdge()
		if err != nil {
			return err
		}
		took[i] = b.syncedAt - before
		perRead[i] = took[i] / time.Duration(reads)
	}
	b.cycle = max(median(perRead[:]), 1)
	typical := max(median(took[:]), 1)
	var lines time.Duration // more than timedLines if any blanking was missed
	for _, d := range took {
		lines += max((d+typical/2)/typical, 1)
	}
	b.line = max((b.syncedAt-began)/lines, 1)
	if _, _, ok := b.window(0); !ok {
		return b.tooSlow(b.cycle, b.line)
	}
	return nil
}

func (b *blanking) tooSlow(cycle, line time.Duration) error {
	return cannotWaitError{fmt.Errorf("a bus cycle takes %v, too long for the %v between two lines; that needs the GPIO registers, a shorter pace or a lower frame_rate",
		cycle.Round(100*time.Nanosecond), b.safeTime(line))}
}

func median(all []time.Duration) time.Duration {
	slices.Sort(all)
	return all[len(all)/2]
}

// awaitEdge polls the flag until a blanking begins, sets syncedAt, and returns the number of
// reads.
func (b *blanking) awaitEdge() (int, error) {
	scanning := false
	for reads := 1; reads <= b.maxReads; reads++ {
		blank, err := b.inBlanking()
		if err != nil {
			return 0, err
		}
		if blank && scanning {
			b.syncedAt = b.port.Now()
			return reads, nil
		}
		scanning = !blank
	}
	return 0, errFlagStuck
}

// inBlanking reads the flag, and reports whether the scan is between lines.
func (b *blanking) inBlanking() (bool, error) {
	err := b.port.Reader.Read(a0Status, b.buf[:])
	return b.buf[0]&statusD6 == b.level, err
}
