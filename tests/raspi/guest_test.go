//go:build vm

package raspi

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	checkout = "../.."
	// hostTimeout bounds a build step or the guest.
	hostTimeout = 5 * time.Minute
	// wrapperVariable may name a command that QEMU is run under, such as "flock -F FILE".
	wrapperVariable = "RAIOFB_QEMU_WRAPPER"

	// Where the GPIO block and the UART's data register are among the peripherals.
	gpioBase, gpioSize = 0x200000, 0x1000
	uartData           = 0x201000
)

// model is a Raspberry Pi that QEMU has.
type model struct {
	setup, cache string // the script that fills a folder of the user's cache, and that folder
	arch, tree   string // for Go, and the name of the device tree
	init         string
	options      string // for the kernel
	peripherals  uint64 // where the CPU sees them
	qemu         []string
}

var pi3 = model{
	setup: "setup.sh", cache: "raspi", arch: "arm64", tree: "bcm2837-rpi-3-b.dtb", init: "init.sh", peripherals: 0x3f000000,
	// With a thread each, the three cores that Linux does not use would spin.
	qemu: []string{"qemu-system-aarch64", "-M", "raspi3b", "-accel", "tcg,thread=single"},
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func onHost(t *testing.T, dir string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hostTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, out)
	}
}

// files returns the folder with the model's kernel.
func (m model) files(t *testing.T) string {
	cache, err := os.UserCacheDir()
	must(t, err)
	cache = filepath.Join(cache, "raiofb", m.cache)
	if _, err := os.Stat(cache + "/wanted"); err != nil {
		t.Fatalf("%v; run tests/raspi/%s", err, m.setup)
	}
	return cache
}

func (m model) build(t *testing.T, command, path string) {
	onHost(t, checkout, "env", "CGO_ENABLED=0", "GOARCH="+m.arch, "GOARM=6", "go", "build", "-o", path, command)
}

// command returns QEMU and its arguments for a guest with the files of root.
func (m model) command(t *testing.T, root string) []string {
	cache := m.files(t)
	m.build(t, "./cmd/raiofb", root+"/raiofb")
	onHost(t, ".", "install", m.init, root+"/init")
	onHost(t, ".", "install", "-D", cache+"/busybox", root+"/bin/busybox")
	must(t, os.Symlink("busybox", root+"/bin/sh"))

	work := t.TempDir()
	onHost(t, root, "sh", "-c", `find . | cpio --quiet -o -H newc -R 0:0 >"$0"`, work+"/initramfs")
	onHost(t, work, "sh", "-ec", `cp "$0" dtb
		fdtput -c dtb /gpiomem
		fdtput -ts dtb /gpiomem compatible simple-framebuffer
		fdtput -ts dtb /gpiomem format x8r8g8b8
		fdtput -tx dtb /gpiomem reg "$1" 1000
		fdtput dtb /gpiomem width 32
		fdtput dtb /gpiomem height 32
		fdtput dtb /gpiomem stride 128`, filepath.Join(cache, m.tree), fmt.Sprintf("%x", m.peripherals+gpioBase))
	return slices.Concat(m.qemu, []string{
		"-display", "none", "-monitor", "none", "-serial", "null", "-nic", "none",
		"-kernel", cache + "/vmlinuz", "-dtb", work + "/dtb", "-initrd", work + "/initramfs",
		// fbcon=map:9 keeps the console from drawing on the registers.
		"-append", fmt.Sprintf("earlycon=pl011,%#x keep_bootcon console=ttyAMA0 printk.devkmsg=on fbcon=map:9 ", m.peripherals+uartData) +
			"maxcpus=1 nowatchdog loglevel=3 cryptomgr.notests " + m.options,
		"-msg", "timestamp=on", "-trace", "memory_region_ops_write",
	})
}

// write is the CPU's write to a device.
type write struct {
	at      time.Duration // on the host's clock
	address uint64        // among the peripherals
	value   uint32
}

// parseWrite reads a line of QEMU's trace, such as
//
//	12@1700000000.000001:memory_region_ops_write cpu 0 mr 0x1 addr 0x3f20001c value 0x20 size 4 name 'bcm2835_gpio'
func (m model) parseWrite(line string) (w write, ok bool) {
	fields := strings.Fields(line)
	if len(fields) < 9 || fields[5] != "addr" || fields[7] != "value" {
		return w, false
	}
	_, stamp, _ := strings.Cut(strings.TrimSuffix(fields[0], ":memory_region_ops_write"), "@")
	micros, err1 := strconv.ParseInt(strings.Replace(stamp, ".", "", 1), 10, 64)
	address, err2 := strconv.ParseUint(fields[6], 0, 64)
	value, err3 := strconv.ParseUint(fields[8], 0, 64)
	return write{time.Duration(micros) * time.Microsecond, address - m.peripherals, uint32(value)}, err1 == nil && err2 == nil && err3 == nil
}

// record is what happened during one run of the daemon.
type record struct {
	log    string
	writes []write // to the GPIO block
	// before is those of the boot and of earlier runs.
	before []write
}

// boot runs the guest to its end. Its console comes from the same trace as its
// pins, so the two are in order.
func (m model) boot(t *testing.T, root, consolePath string) map[string]record {
	// The guest's time starts inside the wrapper, which may have to wait its turn.
	args := append(strings.Fields(os.Getenv(wrapperVariable)), "timeout", "-k", "10", strconv.Itoa(int(hostTimeout.Seconds())))
	qemu := exec.Command(args[0], append(args[1:], m.command(t, root)...)...)
	qemu.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	trace, err := qemu.StderrPipe()
	must(t, err)
	must(t, qemu.Start())

	var console, line []byte
	defer func() {
		// The guest cannot power itself off, and QEMU's status then tells nothing.
		_ = qemu.Process.Signal(syscall.SIGTERM)
		_ = trace.Close()
		_ = qemu.Wait()
		must(t, os.WriteFile(consolePath, console, 0o644))
	}()
	records := map[string]record{}
	var writes []write
	var name, log string
	var begun int
	for lines := bufio.NewScanner(trace); lines.Scan(); {
		w, ok := m.parseWrite(lines.Text())
		switch {
		case !ok:
			console = append(console, lines.Text()+"\n"...)
		case w.address >= gpioBase && w.address < gpioBase+gpioSize:
			writes = append(writes, w)
		case w.address == uartData:
			console = append(console, byte(w.value))
			line = append(line, byte(w.value))
			if w.value != '\n' {
				continue
			}
			if bytes.Contains(line, []byte("Kernel panic")) {
				t.Fatalf("the guest's kernel has panicked; see %s", consolePath)
			}
			_, text, _ := strings.Cut(strings.TrimSpace(string(line)), "guest: ")
			line = nil
			switch {
			case strings.HasPrefix(text, "begin "):
				name = text[len("begin "):]
				log = ""
				begun = len(writes)
			case text == "end":
				records[name] = record{log, writes[begun:], writes[:begun]}
			case text == "finished":
				return records
			default:
				log += text + "\n"
			}
		}
	}
	t.Fatalf("the guest did not finish; the end of %s:\n%s", consolePath, console[max(0, len(console)-1500):])
	return nil
}
