//go:build tools

package gpio_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"raiofb/gpio"
)

// sharedVariable names the file that the plugin and the tests in QEMU both map.
const sharedVariable = "RAIOFB_ACCESSES"

// shared is that file, as testdata/accesses.c has it.
type shared struct {
	registers      [0x30000 / 4]uint32
	address        uint64
	count, padding uint32
	log            [1 << 16]registerAccess
}

type registerAccess struct{ offset, bytes, write, value uint32 }

type accessLog []registerAccess

func (l *accessLog) Load(offset int) uint32 {
	*l = append(*l, registerAccess{uint32(offset), 4, 0, 0})
	return 0
}

func (l *accessLog) Store(offset int, value uint32) {
	*l = append(*l, registerAccess{uint32(offset), 4, 1, value})
}

// TestAssembly runs itself in qemu-user for each processor. There a plugin logs the
// assembly's accesses, which must be those of the Go version, and which go on to the
// models of the registers and the emulator.
func TestAssembly(t *testing.T) {
	if path := os.Getenv(sharedVariable); path != "" {
		runs := useAssembly(t, path)
		t.Run("scripts", TestScriptsMoveThePinsAsDriveAndWaitDo)
		t.Run("panels", func(t *testing.T) { showOnEveryBus(t, viaRegisters) })
		if *runs == 0 {
			t.Error("no script was run")
		}
		return
	}
	for _, p := range []struct{ arch, qemu, cpu string }{{"arm", "qemu-arm", "arm1176"}, {"arm64", "qemu-aarch64", "cortex-a53"}} {
		t.Run(p.arch, func(t *testing.T) {
			dir := t.TempDir()
			plugin := filepath.Join(dir, "accesses.so")
			binary := filepath.Join(dir, "gpio.test")
			file := filepath.Join(dir, "shared")
			var version int
			_, err := fmt.Sscanf(command(t, p.qemu, "--version"), p.qemu+" version %d", &version)
			must(t, err)
			api := "-DAPI_VERSION=2"
			if version < 9 {
				api = "-DAPI_VERSION=1"
			}
			command(t, "gcc", "-O2", "-Wall", "-Werror", "-shared", "-fPIC", api, "-o", plugin, "testdata/accesses.c")
			command(t, "env", "CGO_ENABLED=0", "GOARCH="+p.arch, "GOARM=6", "go", "test", "-c", "-vet=off", "-tags", "tools", "-o", binary)
			must(t, os.WriteFile(file, make([]byte, unsafe.Sizeof(shared{})), 0o600))
			// Clearing an RA8835A's memory is most of the time, so one bus will do for it.
			command(t, "env", sharedVariable+"="+file, p.qemu, "-cpu", p.cpu, "-plugin", plugin, binary,
				"-test.run", "^TestAssembly$", "-test.skip", "TestAssembly/panels/ra8835a/6800")
		})
	}
}

func command(t *testing.T, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.WaitDelay = time.Second
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, output)
	}
	return string(output)
}

// useAssembly puts the assembly between every Registers and its model, and counts its runs.
func useAssembly(t *testing.T, path string) (runs *int) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	must(t, err)
	bytes, err := unix.Mmap(int(file.Fd()), 0, int(unsafe.Sizeof(shared{})), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	must(t, err)
	must(t, file.Close())
	s := (*shared)(unsafe.Pointer(&bytes[0]))
	s.address = uint64(uintptr(unsafe.Pointer(s)))
	for i := range s.registers {
		s.registers[i] = ^uint32(0) // what a wait reads must not move a later access
	}
	runs = new(int)
	inGo := registersOn
	var want accessLog
	registersOn = func(t testing.TB, m gpio.Memory, label string, kernel gpio.Lines, pins gpio.Pins) *gpio.Registers {
		r := inGo(t, m, label, kernel, pins)
		r.RunAssemblyOn(s.registers[:], func(runInGo func(gpio.Memory)) {
			*runs++
			got := s.log[:s.count]
			s.count = 0
			want = want[:0]
			runInGo(&want)
			if !slices.Equal(got, want) {
				t.Fatalf("the accesses are not those of the Go version: %s", difference(got, want))
			}
			for _, a := range got {
				if a.write != 0 {
					m.Store(int(a.offset), a.value)
				} else {
					m.Load(int(a.offset))
				}
			}
		})
		return r
	}
	return runs
}
