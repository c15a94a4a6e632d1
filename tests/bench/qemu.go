package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// processor is a kind of core whose instructions are counted.
type processor struct {
	name, qemu, model string
	build             []string // the compiler's environment
	getppid           int      // the number of that system call
	plugin            []string // further flags for the plugin
}

var (
	armv6 = processor{"ARMv6", "qemu-arm", "arm1176", []string{"GOARCH=arm", "GOARM=6"}, 64, nil}
	arm64 = processor{"arm64", "qemu-aarch64", "cortex-a53", []string{"GOARCH=arm64"}, 173, nil}
)

// inAllThreads returns p, set to count the whole process and not only the thread that calls
// getppid.
func (p processor) inAllThreads() processor {
	p.plugin = []string{"-DALL_THREADS"}
	return p
}

// count builds a command and the plugin, and returns what the two print in QEMU.
func (p processor) count(command string, args ...string) (string, error) {
	dir, err := os.MkdirTemp("", "raiofb-bench")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(dir) }() // a temporary folder
	plugin, binary := filepath.Join(dir, "count.so"), filepath.Join(dir, "command")
	if err := p.buildPlugin(plugin); err != nil {
		return "", err
	}
	if _, err := outputOf(p.build, "go", "build", "-tags", "bench", "-o", binary, command); err != nil {
		return "", err
	}
	return outputOf([]string{"GODEBUG=asyncpreemptoff=1"}, p.qemu, append([]string{"-cpu", p.model, "-plugin", plugin, binary}, args...)...)
}

func (p processor) buildPlugin(path string) error {
	about, err := outputOf(nil, p.qemu, "--version")
	if err != nil {
		return err
	}
	var version int
	if _, err := fmt.Sscanf(about, p.qemu+" version %d", &version); err != nil {
		return fmt.Errorf("no version in %q: %w", about, err)
	}
	api := "-DAPI_VERSION=2"
	if version < 9 {
		api = "-DAPI_VERSION=1"
	}
	flags := []string{"-O2", "-Wall", "-Werror", "-shared", "-fPIC", api, fmt.Sprint("-DGETPPID=", p.getppid)}
	_, err = outputOf(nil, "gcc", slices.Concat(flags, p.plugin, []string{"-o", path, "tests/bench/plugin/count.c"})...)
	return err
}

func outputOf(environment []string, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = append(os.Environ(), environment...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(output), nil
}
