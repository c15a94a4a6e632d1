//go:build install

package install

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

const (
	// commandTimeout bounds one command, the longest of which builds the packages under emulation.
	commandTimeout = 20 * time.Minute
	// waitTimeout bounds a wait for something to happen.
	waitTimeout = 60 * time.Second
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// try runs a shell command, and returns all that it printed.
func try(t *testing.T, format string, args ...any) (string, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), commandTimeout)
	defer cancel()
	script := fmt.Sprintf(format, args...)
	cmd := exec.CommandContext(ctx, "sh", "-ec", script)
	cmd.WaitDelay = time.Second
	out, err := cmd.CombinedOutput()
	// The command has succeeded. DKMS 3.2 leaves a sleep behind that has the output open.
	if errors.Is(err, exec.ErrWaitDelay) {
		err = nil
	}
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", script, err, out)
	}
	return strings.TrimSpace(string(out)), err
}

// sh is try for a command that must succeed.
func sh(t *testing.T, format string, args ...any) string {
	t.Helper()
	out, err := try(t, format, args...)
	must(t, err)
	return out
}

// asUser runs a command line as a user who may sudo, and answers yes if asked.
func asUser(t *testing.T, line string) string {
	t.Helper()
	return sh(t, "cd %s; echo y | runuser -u newcomer -- env PATH=/usr/bin:/bin bash -ec %s", share, quote(line))
}

// quote makes text one word for the shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o644))
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// eventually waits until check passes.
func eventually(t *testing.T, check func() error) {
	t.Helper()
	deadline := time.Now().Add(waitTimeout)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			t.Fatalf("after %v: %v", waitTimeout, err)
		}
		time.Sleep(500 * time.Millisecond)
	}
}
