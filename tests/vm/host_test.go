//go:build vm

package vm

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	checkout = "../.."
	// hostTimeout bounds a build step or a whole guest.
	hostTimeout = 10 * time.Minute
	// wrapperVariable may name a command that QEMU is run under, such as "flock -F FILE".
	wrapperVariable = "RAIOFB_QEMU_WRAPPER"
)

// badShutdown matches a kernel's crash, or systemd's wait for a process that cannot be killed.
var badShutdown = regexp.MustCompile(`Call Trace:|Waiting for process`)

// bootModules are loaded in every guest, with what they depend on.
var bootModules = []string{"virtio_pci", "9pnet_virtio", "9p", "uinput", "evdev", "i2c-dev"}

// kernel is a Debian kernel unpacked under root, with the tools that build its modules.
type kernel struct{ name, root, release string }

func findKernel(t *testing.T, name string) kernel {
	cache, err := os.UserCacheDir()
	must(t, err)
	root := filepath.Join(cache, "raiofb", "linux", name)
	release, err := os.ReadFile(filepath.Join(root, "release"))
	if err != nil {
		t.Fatalf("find Linux %s: %v; run tests/vm/setup.sh %[1]s", name, err)
	}
	return kernel{name, root, strings.TrimSpace(string(release))}
}

// onHost runs a command in dir and returns its output.
func onHost(t *testing.T, dir string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hostTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = dir
	cmd.WaitDelay = time.Second
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return string(out)
}

// buildPrograms returns a folder of what a guest with no systemd has in its root.
func buildPrograms(t *testing.T) string {
	dir := guestFiles(t, "init.sh")
	for arch, name := range map[string]string{"amd64": daemon64, "386": daemon32} {
		onHost(t, checkout, "env", "CGO_ENABLED=0", "GOARCH="+arch, "go", "build", "-o", dir+name, "./cmd/raiofb")
	}
	onHost(t, checkout, "env", "CGO_ENABLED=0", "go", "build", "-o", dir+manual+"/paint", "./docs/examples/paint")
	onHost(t, checkout, "sh", "-c", `cp systemd/*.rules "$0"`, dir+manual)
	onHost(t, ".", "gcc", "-static", "-O1", "-Wall", "-Wextra", "-Werror", "-I", checkout+"/fbdev/kmod", "-o", dir+"/rounds", "testdata/rounds.c")
	copyFile(t, "/etc/ts.conf", dir+"/etc/ts.conf")
	return dir
}

// buildPackage returns a folder of what a guest with systemd has in its root.
func buildPackage(t *testing.T) string {
	dir := guestFiles(t, "init-systemd.sh")
	onHost(t, checkout, "sh", "-ec", `debian/build.sh -o "$0" amd64; mv "$0"/raiofb_*.deb "$1"`, t.TempDir(), dir+debPath)
	return dir
}

// guestFiles returns a folder of what every guest has in its root.
func guestFiles(t *testing.T, init string) string {
	dir := t.TempDir()
	for _, path := range []string{"apps.md", "examples/paint.py", "examples/paint-pygame.py", "examples/lcd-x.sh"} {
		copyFile(t, filepath.Join(checkout, "docs", path), filepath.Join(dir, manual, filepath.Base(path)))
	}
	self, err := os.Executable()
	must(t, err)
	copyFile(t, self, dir+"/vm.test")
	copyFile(t, init, dir+"/init")
	copyFile(t, "/bin/busybox", dir+"/busybox/busybox")
	must(t, os.Symlink("busybox", dir+"/busybox/sh"))
	// The guest runs this test alone, and in it what -run selects.
	pattern := "^" + t.Name() + "$"
	if _, below, ok := strings.Cut(flag.Lookup("test.run").Value.String(), "/"); ok {
		pattern += "/" + below
	}
	must(t, os.WriteFile(dir+"/pattern", []byte(pattern), 0o644))
	return dir
}

func copyFile(t *testing.T, from, to string) {
	t.Helper()
	data, err := os.ReadFile(from)
	must(t, err)
	must(t, os.MkdirAll(filepath.Dir(to), 0o755))
	must(t, os.WriteFile(to, data, 0o755))
}

// buildModule builds a copy of source, fails on any warning, and returns the
// module. That is kept beside the kernel for as long as the source is the same.
func (k kernel) buildModule(t *testing.T, source, name string) string {
	sum := sha256.Sum256([]byte(onHost(t, source, "sh", "-c", "tail -vn+1 Kbuild *.[ch]")))
	kept := filepath.Join(k.root, "built", fmt.Sprintf("%x-%s", sum[:8], name))
	if _, err := os.Stat(kept); err == nil {
		return kept
	}
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(source)))
	// The headers' own programs and compiler need the C library of their Debian release.
	out := onHost(t, dir, "bwrap", "--die-with-parent", "--ro-bind", k.root, "/", "--dev", "/dev", "--ro-bind", "/proc", "/proc", "--bind", dir, "/tmp",
		"--clearenv", "--setenv", "PATH", "/usr/bin",
		"make", "-s", "-j2", "-C", "/usr/src/linux-headers-"+k.release, "M=/tmp", "W=1", "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules")
	if strings.Contains(strings.ToLower(out), "warning") {
		t.Fatalf("%s builds with warnings:\n%s", source, out)
	}
	copyFile(t, filepath.Join(dir, name), kept+".new")
	must(t, os.Rename(kept+".new", kept))
	return kept
}

// moduleFiles returns the files that make up the named modules, in loading order.
func (k kernel) moduleFiles(t *testing.T, names ...string) []string {
	args := []string{"/sbin/modprobe", "-C", os.DevNull, "-d", k.root, "-S", k.release, "--show-depends", "-a"}
	var files []string
	for line := range strings.Lines(onHost(t, ".", append(args, names...)...)) {
		file, ok := strings.CutPrefix(strings.TrimSpace(line), "insmod ")
		if ok && !slices.Contains(files, file) {
			files = append(files, file)
		}
	}
	return files
}

// initramfs returns an archive of the programs and this kernel's modules.
func (k kernel) initramfs(t *testing.T, programs string) string {
	dir := t.TempDir()
	copyFile(t, k.buildModule(t, checkout+"/fbdev/kmod", "raiofb.ko"), dir+"/modules/raiofb/raiofb.ko")
	copyFile(t, k.buildModule(t, "relay/kmod", "relay.ko"), dir+"/modules/relay.ko")
	for folder, names := range map[string][]string{"boot": bootModules, "vfb": {"vfb"}, "bochs": {"bochs"}, "overlay": {"overlay"}} {
		for i, file := range k.moduleFiles(t, names...) {
			copyFile(t, file, fmt.Sprintf("%s/modules/%s/%02d-%s", dir, folder, i, filepath.Base(file)))
		}
	}
	archive := filepath.Join(t.TempDir(), "initramfs")
	for _, part := range []string{programs, dir} {
		onHost(t, part, "sh", "-c", `find . | cpio --quiet -o -H newc -R 0:0 >>"$0"`, archive)
	}
	return archive
}

// boot runs the checks in a guest and passes its output on.
func boot(t *testing.T, k kernel, programs string) {
	out := filepath.Join(checkout, "build", "vm", t.Name())
	must(t, os.RemoveAll(out))
	must(t, os.MkdirAll(out, 0o755))
	kernelLog := filepath.Join(out, "kernel.log")
	initramfs := k.initramfs(t, programs)

	// The guest's time starts inside the wrapper, which may have to wait its turn.
	args := append(strings.Fields(os.Getenv(wrapperVariable)),
		"timeout", "--foreground", "-k", "10", fmt.Sprint(hostTimeout.Seconds()), "qemu-system-x86_64",
		"-nodefaults", "-no-reboot", "-display", "none", "-nic", "none", "-accel", "tcg", "-m", "1024",
		// While the guest computes, its clock counts instructions, one a nanosecond.
		// A busy host then slows the guest's time along with its work.
		"-icount", "shift=0",
		"-kernel", filepath.Join(k.root, "vmlinuz"), "-initrd", initramfs,
		// The timer options keep a host that is short of CPU from looking like broken hardware.
		// With fixed addresses, QEMU translates a program once and not at each of its runs.
		"-append", "console=ttyS0 panic=-1 oops=panic mitigations=off no_timer_check tsc=reliable nowatchdog norandmaps nokaslr "+
			"fbcon=font:VGA8x8 vt.global_cursor_default=0 "+guestMark+k.name,
		"-serial", "file:"+kernelLog, "-serial", "stdio",
		"-virtfs", "local,path=/usr,mount_tag=usr,security_model=none,readonly=on,multidevs=remap",
		// Some of the libraries in /usr are links that lead through this folder.
		"-virtfs", "local,path=/etc/alternatives,mount_tag=alternatives,security_model=none,readonly=on,multidevs=remap",
		"-virtfs", "local,path="+k.root+"/usr/lib/modules,mount_tag=modules,security_model=none,readonly=on,multidevs=remap",
		// A graphics card, which has no framebuffer until a check loads its driver.
		"-device", "bochs-display,xres=640,yres=480,romfile=",
		"-virtfs", "local,path="+out+",mount_tag=out,security_model=none")
	qemu := exec.Command(args[0], args[1:]...)
	var output bytes.Buffer
	qemu.Stdout = io.MultiWriter(&output, t.Output())
	qemu.Stderr = qemu.Stdout
	qemu.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	err := qemu.Run()
	log, _ := os.ReadFile(kernelLog) // there is none if QEMU did not start
	// The checks end before a shutdown does.
	if err != nil || !strings.Contains(output.String(), "guest finished with status 0") || badShutdown.Match(log) {
		t.Fatalf("the guest failed (QEMU: %v); the end of %s:\n%s",
			err, kernelLog, log[max(0, len(log)-1500):])
	}
}
