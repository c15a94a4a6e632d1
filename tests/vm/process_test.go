//go:build vm

package vm

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"testing"
	"time"
)

// process is a program running in the guest.
type process struct {
	cmd     *exec.Cmd
	logPath string
	matched int // bytes of output that expect has passed
	exited  chan struct{}
}

// start runs cmd until the test ends. If the test fails, its output is logged.
func start(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	log, err := os.CreateTemp("", "output")
	must(t, err)
	closeAtEnd(t, log)
	if cmd.Stdout == nil {
		cmd.Stdout, cmd.Stderr = log, log
	}
	must(t, cmd.Start())
	p := &process{cmd: cmd, logPath: log.Name(), exited: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // the result is in cmd.ProcessState
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.signal(t, syscall.SIGKILL)
		if t.Failed() {
			t.Logf("output of %v:\n%s", cmd, p.output(t))
		}
	})
	return p
}

func (p *process) output(t *testing.T) string {
	t.Helper()
	out, err := os.ReadFile(p.logPath)
	must(t, err)
	return string(out)
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// expect waits for output that matches pattern and follows the last match, and
// returns the submatches.
func (p *process) expect(t *testing.T, pattern string) (match []string) {
	t.Helper()
	re := regexp.MustCompile(pattern)
	eventually(t, func() error {
		t.Helper()
		running := p.running()
		out := p.output(t)[p.matched:]
		match = re.FindStringSubmatch(out)
		if match != nil {
			p.matched += re.FindStringIndex(out)[1]
			return nil
		}
		if !running {
			t.Fatalf("%v ended (%v) without printing %q", p.cmd, p.cmd.ProcessState, pattern)
		}
		return fmt.Errorf("%v has not printed %q", p.cmd, pattern)
	})
	return match
}

// wait returns the exit status, or -1 after a fatal signal.
func (p *process) wait(t *testing.T) int {
	t.Helper()
	select {
	case <-p.exited:
	case <-time.After(waitTimeout):
		t.Fatalf("%v is still running after %v", p.cmd, waitTimeout)
	}
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) wantSuccess(t *testing.T) {
	t.Helper()
	if status := p.wait(t); status != 0 {
		t.Fatalf("%v: exit status %d", p.cmd, status)
	}
}

// signal sends sig and waits for the exit.
func (p *process) signal(t *testing.T, sig syscall.Signal) int {
	t.Helper()
	_ = p.cmd.Process.Signal(sig) // it may have ended already
	return p.wait(t)
}

// run runs a program that must succeed, and returns its output.
func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	p := start(t, exec.Command(name, args...))
	p.wantSuccess(t)
	return p.output(t)
}
