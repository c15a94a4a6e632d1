package control

import (
	"bufio"
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

const testTimeout = 5 * time.Second

// lendFor reports whether a loan, which lend takes, is still running after so long.
func lendFor(t *testing.T, timeout, wait time.Duration, lend func(pipes)) (running bool) {
	synctest.Test(t, func(t *testing.T) {
		l := make(pipes)
		fake := newFake()
		s := serve(l, fake, timeout)
		lend(l)
		time.Sleep(wait)
		synctest.Wait()
		select {
		case <-fake.closed:
		default:
			running = true
		}
		must(t, s.Close())
		time.Sleep(time.Minute) // for the client to notice
	})
	return running
}

func TestASilentBorrowerLosesThePanel(t *testing.T) {
	var received string
	listen := func(op string) func(pipes) {
		return func(l pipes) {
			c := l.connect()
			exchange(c, `{"op":"`+op+`"}`+"\n")
			go func() {
				received, _ = bufio.NewReader(c).ReadString('\n')
				_, _ = io.Copy(io.Discard, c)
			}()
		}
	}
	if !lendFor(t, testTimeout, testTimeout-time.Millisecond, listen(opBorrow)) {
		t.Error("the loan has ended early")
	}
	if lendFor(t, testTimeout, testTimeout, listen(opBorrow)) || !strings.Contains(received, "silent for 5s") {
		t.Errorf("the loan goes on, or the borrower is told %q", received)
	}
	if lendFor(t, testTimeout, testTimeout+ioTimeout, func(l pipes) { exchange(l.connect(), `{"op":"borrow"}`+"\n") }) {
		t.Error("a borrower that does not listen keeps the panel")
	}
	if !lendFor(t, testTimeout, time.Hour, listen(opWatch)) {
		t.Error("a watcher is dropped")
	}
	if !lendFor(t, 0, time.Hour, listen(opBorrow)) {
		t.Error("a borrower is dropped with no timeout")
	}
}

func TestAClientKeepsItsLoanWhileItWaits(t *testing.T) {
	if !lendFor(t, testTimeout, time.Hour, func(l pipes) { must(t, newClient(l.connect()).Lend(true)) }) {
		t.Error("the loan has ended")
	}
}

func TestAClientIsToldWhyItsLoanHasEnded(t *testing.T) {
	lendFor(t, testTimeout, 0, func(l pipes) {
		c := newClient(l.connect())
		_, err := c.Do(Request{Op: opBorrow}) // and then it is stopped
		must(t, err)
		_, err = c.Next(context.Background())
		wantError(t, err, "gone back to its apps")
	})
}

func TestAnOlderDaemonsRefusalOfATrialIsExplained(t *testing.T) {
	ours, theirs := net.Pipe()
	go func() {
		_, _ = bufio.NewReader(theirs).ReadString('\n')
		_ = writeLine(theirs, Reply{Error: `unknown op "try_setting"`}) // the client reports any failure
	}()
	c := newClient(ours)
	wantError(t, c.TrySetting("split_screen"), "older raiofb")
	must(t, c.Close())
}
