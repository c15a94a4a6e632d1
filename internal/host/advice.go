// Package host inspects and sets up the machine around the daemon: its kernel, its
// framebuffers and its console. docs/service.md describes what it does to them.
package host

import (
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

// machine is what the advice depends on.
type machine struct {
	files   fs.FS  // the root folder
	release string // as uname -r prints it
	arch    string // of the programs, by Go's name
}

var (
	raspberryRelease    = regexp.MustCompile(`-rpi-(v6|v7|v7l|v8|v8-rt|2712)$`)
	oldRaspberryRelease = regexp.MustCompile(`^[0-9.]+(-v7|-v7l|-v8|-v8-16k)?\+$`)
	raspberry64Release  = regexp.MustCompile(`-(rpi-(v8|v8-rt|2712)|v8\+|v8-16k\+)$`)
	armbianRelease      = regexp.MustCompile(`-((legacy|vendor|current|edge)-[a-z0-9-]+)$`)
)

// ModuleAdvice says how to get the raiofb kernel module loaded on this machine.
func ModuleAdvice() string { return thisMachine().advice() }

// OtherSources says how to do without the raiofb kernel module on this machine.
func OtherSources() string { return thisMachine().otherSources() }

func thisMachine() machine {
	var name unix.Utsname
	_ = unix.Uname(&name) // fails only for a bad pointer
	return machine{os.DirFS("/"), unix.ByteSliceToString(name.Release[:]), runtime.GOARCH}
}

func (m machine) has(pattern string) bool {
	found, _ := fs.Glob(m.files, pattern) // a release that is no pattern matches nothing
	return len(found) != 0
}

func (m machine) advice() string {
	modules := "lib/modules/" + m.release
	headers := m.has(modules + "/build/Makefile")
	source := m.has("usr/src/raiofb-*/dkms.conf")
	switch {
	case m.has(modules+"/*/raiofb.ko*") || m.has(modules+"/updates/dkms/raiofb.ko*"):
		return `run "sudo modprobe raiofb"; if Secure Boot refuses it, enrol the key of DKMS with "sudo mokutil --import /var/lib/dkms/mok.pub"`
	case m.arch == "arm" && raspberry64Release.MatchString(m.release):
		return m.mixedImageAdvice()
	case !m.has(modules) && m.has("lib/modules/*/kernel"):
		return fmt.Sprintf("reboot, since the running kernel, %s, is no longer installed", m.release)
	case headers && source:
		return `build it with "sudo dkms autoinstall", which names its log if it fails`
	case headers:
		return "install the package raiofb-dkms"
	case source:
		return fmt.Sprintf(`install the headers of kernel %s with "sudo apt install %s", and DKMS builds it`, m.release, m.headersPackage())
	}
	return fmt.Sprintf(`install the headers of kernel %s with "sudo apt install %s", and the package raiofb-dkms`, m.release, m.headersPackage())
}

func (m machine) otherSources() string {
	if err := m.checkDRM(); err != nil {
		return fmt.Sprintf(`set source = "device" or "file" in [framebuffer]; "drm" will not do, since %v`, err)
	}
	return `set source = "drm" in [framebuffer], for which this kernel has the drivers`
}

// mixedImageAdvice is for 32-bit Raspberry Pi OS on a Pi 4 or 5, where it boots
// a 64-bit kernel for which it has no headers.
func (m machine) mixedImageAdvice() string {
	const cause = " (this 32-bit system runs a 64-bit kernel, for which it cannot build modules)"
	model, _ := fs.ReadFile(m.files, "sys/firmware/devicetree/base/compatible") // unknown is taken for a Pi 4
	if strings.Contains(string(model), "bcm2712") || !m.has("lib/modules/*-v7l*") {
		return "install the 64-bit Raspberry Pi OS" + cause
	}
	settings := "/boot/config.txt"
	if m.has("boot/firmware/config.txt") {
		settings = "/boot/firmware/config.txt"
	}
	return "add arm_64bit=0 to " + settings + ", reboot and install raiofb-dkms, or install the 64-bit Raspberry Pi OS" + cause
}

// headersPackage prefers a package that follows the kernel's upgrades.
func (m machine) headersPackage() string {
	if match := raspberryRelease.FindStringSubmatch(m.release); match != nil {
		return "linux-headers-rpi-" + match[1]
	}
	if match := armbianRelease.FindStringSubmatch(m.release); match != nil && m.has("etc/armbian-release") {
		return "linux-headers-" + match[1]
	}
	if oldRaspberryRelease.MatchString(m.release) && m.has("etc/rpi-issue") {
		return "raspberrypi-kernel-headers"
	}
	return "linux-headers-" + m.release
}
