//go:build install

package install

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	// bootTimeout bounds one boot with its checks.
	bootTimeout = 30 * time.Minute
	// wrapperVariable may name a command that QEMU is run under, such as "flock -F FILE".
	wrapperVariable = "RAIOFB_QEMU_WRAPPER"
)

// machine is a guest as the host sees it.
type machine struct {
	architecture string
	cache        string   // what setup.sh has made
	share        string   // the guest's /share
	disks        []string // which keep their changes from one boot to the next
}

func newMachine(t *testing.T, release, architecture, folder string) *machine {
	cache, err := os.UserCacheDir()
	must(t, err)
	m := &machine{architecture: architecture, cache: filepath.Join(cache, "raiofb", "guests", release+"-"+architecture)}
	if _, err := os.Stat(m.cache + "/stamp"); err != nil {
		t.Fatalf("%v; run tests/install/setup.sh %s %s", err, release, architecture)
	}
	m.share = newShare(t, folder, architecture)
	sh(t, "cp guest/* %s", m.share)
	if architecture == "arm64" { // its kernel logs to another kind of port
		sh(t, "sed -i s/ttyS1/ttyS0/ %s/checks.service", m.share)
	}
	sh(t, "qemu-img create -q -f qcow2 -F raw -b %s/root.img %s", m.cache, m.addDisk(t, "root", "qcow2"))
	return m
}

// addDisk returns the path of a further disk, which is removed when the test ends.
// It is not in /tmp, which may be in memory.
func (m *machine) addDisk(t *testing.T, name, format string) string {
	path := m.share + "/" + name + "." + format
	m.disks = append(m.disks, "file="+path+",format="+format+",if=virtio,cache=unsafe")
	t.Cleanup(func() { must(t, os.RemoveAll(path)) })
	return path
}

// buildNewer starts to build the packages to upgrade to, which the guest needs only in its last boot.
func (m *machine) buildNewer(t *testing.T) {
	built := make(chan error, 1)
	next := version(t) + newer
	go func() {
		_, err := try(t, "%s/debian/build.sh -v %s -o %s/building %s; mv %[3]s/building %[3]s/newer", checkout, next, m.share, m.architecture)
		built <- err
	}()
	t.Cleanup(func() { must(t, <-built) })
}

// seed gives the guest what it would download or compile, for it has no network
// and compiling under emulation takes too long: the source, and on a second disk
// Go with the caches that a build of the packages on the host has filled.
func (m *machine) seed(t *testing.T) {
	source := bundleSource(t, m.share)
	seed := m.cache + "-seed"
	sh(t, `mkdir -p %[1]s; rm -rf %[1]s/go; go=$(%s/debian/fetch-go.sh %s); cp -al "$go" %[1]s/go`, seed, checkout, m.architecture)
	// Through make, the build has the compiler flags that it has in the guest.
	sh(t, `cd %s; go=$(debian/fetch-go.sh amd64); env -u MAKELEVEL -u MAKEFLAGS PATH="$go/bin:$PATH" GOFLAGS=-modcacherw `+
		"GOCACHE=%s/build GOMODCACHE=%[2]s/modules make --eval 'seed: ; debian/build.sh %s' seed", source, seed, m.architecture)
	sh(t, "/sbin/mke2fs -q -t ext4 -O ^has_journal,^metadata_csum -d %s %s 4G", seed, m.addDisk(t, "seed", "raw"))
}

// boot starts the guest once for each name, and stops at the first failure.
func (m *machine) boot(t *testing.T, names ...string) {
	for _, name := range names {
		// The guest's time starts inside the wrapper, which may have to wait its turn.
		args := append(strings.Fields(os.Getenv(wrapperVariable)), "timeout", "--foreground", "-k", "10", fmt.Sprint(bootTimeout.Seconds()))
		args = append(args, m.qemu(name)...)
		qemu := exec.Command(args[0], args[1:]...)
		var output bytes.Buffer
		qemu.Stdout = io.MultiWriter(&output, t.Output())
		qemu.Stderr = qemu.Stdout
		qemu.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
		if err := qemu.Run(); err != nil || !strings.Contains(output.String(), finished) {
			t.Fatalf("the boot %q failed (QEMU: %v); its logs are in %s", name, err, m.share)
		}
		// The checks end before the shutdown does.
		if log := read(t, m.kernelLog(name)); strings.Contains(log, "Call Trace:") || strings.Contains(log, "Call trace:") {
			t.Fatalf("in the boot %q the kernel has said:\n%s", name, log)
		}
	}
}

func (m *machine) kernelLog(boot string) string { return m.share + "/kernel-" + boot + ".log" }

// qemu returns the command for one boot. The kernel logs to the first serial port, and the tests to the second.
func (m *machine) qemu(boot string) []string {
	// The timer options keep a host that is short of CPU from looking like broken hardware.
	// With fixed addresses, QEMU translates a program once and not at each of its runs.
	options := "rw quiet panic=-1 mitigations=off norandmaps nokaslr init_on_alloc=0 no_timer_check tsc=reliable nowatchdog " +
		"cryptomgr.notests apparmor=0 audit=0 systemd.show_status=no systemd.crash_action=poweroff systemd.wants=checks.service " + guestMark + boot
	if hasDesktop(boot) {
		options += " systemd.wants=desktop.service"
	}
	kernel := m.cache + "/installed"
	if boot == bootNewKernel {
		kernel = m.cache + "/upgraded"
	}
	args := []string{"qemu-system-x86_64", "-append", "console=ttyS0 " + options, "-device", "isa-serial,index=1,chardev=tests"}
	if m.architecture == "arm64" {
		args = []string{"qemu-system-aarch64", "-M", "virt", "-cpu", "cortex-a53", "-append", "console=ttyAMA0 " + options, "-device", "pci-serial,chardev=tests"}
	}
	for _, disk := range m.disks {
		args = append(args, "-drive", disk)
	}
	return append(args,
		"-nodefaults", "-no-reboot", "-display", "none", "-nic", "none", "-accel", "tcg,thread=multi", "-smp", "2", "-m", "1024",
		"-kernel", kernel+"/vmlinuz", "-initrd", kernel+"/initramfs",
		"-device", "bochs-display,romfile=,xres=640,yres=480",
		"-serial", "file:"+m.kernelLog(boot), "-chardev", "stdio,id=tests",
		"-virtfs", "local,path="+m.share+",mount_tag=share,security_model=none")
}
