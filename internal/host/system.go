package host

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	serviceUser = "raiofb"
	// toolTimeout limits the running time of each system tool.
	toolTimeout = 15 * time.Second
)

// grantablePatterns matches every device that the service may be given. The service's unit
// allows the same devices.
var grantablePatterns = []string{"/dev/raiofb", "/dev/uinput", "/dev/gpiochip*", "/dev/gpiomem", "/dev/gpiomem0", "/dev/i2c-*", "/dev/fb[0-9]*"}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// readText returns a small file's contents without surrounding space, or "" if it cannot be
// read.
func readText(path string) string {
	text, _ := os.ReadFile(path)
	return strings.TrimSpace(string(text))
}

// run runs a system tool. If that fails, the error includes its output.
func run(ctx context.Context, args ...string) error { return runWithin(ctx, toolTimeout, args...) }

func runWithin(ctx context.Context, timeout time.Duration, args ...string) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.WaitDelay = time.Second
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", strings.Join(args, " "), err, strings.TrimSpace(string(out)))
	}
	return nil
}

// loadModule loads a kernel module unless it is there.
func loadModule(ctx context.Context, name string, options ...string) error {
	if exists("/sys/module/" + name) {
		return nil
	}
	return run(ctx, append([]string{"modprobe", name}, options...)...)
}

// settle waits for udev, which sets the modes of new devices, links them, and may load a
// console font. A timeout is ignored, since a queue that stays busy is working on other
// devices.
func settle(ctx context.Context) { _ = run(ctx, "udevadm", "settle", "--timeout=10") }

// grantableDevices lists the existing devices that match grantablePatterns.
func grantableDevices() []string {
	var all []string
	for _, pattern := range grantablePatterns {
		found, _ := filepath.Glob(pattern) // the patterns are well formed
		all = append(all, found...)
	}
	return all
}

// grant lets the service's user open the devices that match, by an entry in
// their access lists. Their owners and groups stay as the system has set them.
func grant(ctx context.Context, patterns []string) error {
	var wanted []string
	for _, pattern := range patterns {
		found, _ := filepath.Glob(pattern) // the daemon reports a path that is wrong
		for _, path := range found {
			if target, err := filepath.EvalSymlinks(path); err == nil {
				wanted = append(wanted, target)
			}
		}
	}
	return changeAccess(ctx, "--modify=user:"+serviceUser+":rw",
		slices.DeleteFunc(grantableDevices(), func(d string) bool { return !slices.Contains(wanted, d) }))
}

func revoke(ctx context.Context) error {
	return changeAccess(ctx, "--remove=user:"+serviceUser, grantableDevices())
}

func changeAccess(ctx context.Context, change string, devices []string) error {
	if len(devices) == 0 {
		return nil
	}
	return run(ctx, append([]string{"setfacl", change}, devices...)...)
}
