//go:build browser

package browser

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"
)

// What all tests share, one after another.
var (
	binary  string
	browser *chromium
)

func TestMain(m *testing.M) {
	status, err := run(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(status)
}

func run(m *testing.M) (status int, err error) {
	dir, err := os.MkdirTemp("", "raiofb-browser-")
	if err != nil {
		return 1, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // Chromium's helpers may still be writing
	binary = filepath.Join(dir, "raiofb")
	if out, err := exec.Command("go", "build", "-o", binary, "raiofb/cmd/raiofb").CombinedOutput(); err != nil {
		return 1, fmt.Errorf("build raiofb: %w\n%s", err, out)
	}
	browser, err = startChromium(dir)
	if err != nil {
		return 1, fmt.Errorf("start Chromium, which Debian's chromium package has: %w", err)
	}
	status = m.Run()
	log := browser.stop()
	if status != 0 {
		return status, fmt.Errorf("the end of Chromium's log:\n%s", log[max(len(log)-1500, 0):])
	}
	return 0, nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for end := time.Now().Add(waitTimeout); !done(); time.Sleep(30 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("never happened: %s", what)
		}
	}
}

// program is a running raiofb, which must exit with status 0.
type program struct {
	*testing.T
	output string // a file
}

func start(t *testing.T, args ...string) program {
	t.Helper()
	p := program{t, filepath.Join(t.TempDir(), "output")}
	out, err := os.Create(p.output)
	must(t, err)
	cmd := exec.Command(binary, args...)
	cmd.Stdout, cmd.Stderr = out, out
	must(t, cmd.Start())
	must(t, out.Close())
	t.Cleanup(func() {
		must(t, cmd.Process.Signal(syscall.SIGTERM))
		defer time.AfterFunc(waitTimeout, func() { _ = cmd.Process.Kill() }).Stop()
		if err := cmd.Wait(); err != nil || t.Failed() {
			t.Errorf("raiofb %v ended with %v, and printed:\n%s", args, err, p.printed())
		}
	})
	return p
}

func (p program) printed() string {
	text, err := os.ReadFile(p.output)
	must(p.T, err)
	return string(text)
}

// await waits for output that matches a pattern, and returns its last group.
func (p program) await(pattern string) string {
	p.Helper()
	var groups []string
	eventually(p.T, "raiofb prints "+pattern, func() bool {
		groups = regexp.MustCompile(pattern).FindStringSubmatch(p.printed())
		return groups != nil
	})
	return groups[len(groups)-1]
}

func (p program) address() string { return p.await(`http://127\.0\.0\.1:\d+/\w+/`) }
