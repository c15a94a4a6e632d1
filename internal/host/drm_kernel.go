package host

import (
	"bytes"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

// drmDrivers are the kernel's modules that make a DRM screen, by the names of their files.
var drmDrivers = []string{"gud", "vhci-hcd"}

// version is a kernel's major, minor and patch numbers.
type version [3]int

// versions runs from first up to, but not including, end.
type versions struct{ first, end version }

var (
	// In these kernels, gud oopses when its output is switched off. Linux commit
	// 73cfd166e045 introduced the bug in 6.18, and 7149be786da0 fixed it in 7.0 and
	// 6.18.19. 6.19.9 is assumed to have the fix, as part of the same round of stable
	// releases.
	oopsingKernels = []versions{{version{6, 18, 0}, version{6, 18, 19}}, {version{6, 19, 0}, version{6, 19, 9}}}

	// On 6.12, whichever task frees a DRM framebuffer that was once mapped spins until
	// the next boot. 6.1 and 7.2 are free of that; those between have not been tried.
	spinningKernels = versions{version{6, 2, 0}, version{7, 2, 0}}
)

func (v versions) contain(release string) bool {
	var own version
	_, _ = fmt.Sscanf(release, "%d.%d.%d", &own[0], &own[1], &own[2]) // what is missing stays 0
	return slices.Compare(v.first[:], own[:]) <= 0 && slices.Compare(own[:], v.end[:]) < 0
}

// CheckDRM returns why this machine's kernel cannot have a DRM screen, if it cannot.
func CheckDRM() error { return thisMachine().checkDRM() }

func (m machine) checkDRM() error {
	if missing := slices.DeleteFunc(slices.Clone(drmDrivers), m.hasDriver); len(missing) != 0 {
		return fmt.Errorf("kernel %s has no %s driver", m.release, strings.Join(missing, " and no "))
	}
	for _, v := range oopsingKernels {
		if v.contain(m.release) {
			return fmt.Errorf("the gud driver of kernel %s crashes the kernel; Linux %d.%d.%d has the fix", m.release, v.end[0], v.end[1], v.end[2])
		}
	}
	return nil
}

// hasDriver tells whether a module is loaded, built in or installed.
func (m machine) hasDriver(name string) bool {
	for _, list := range []string{"modules.builtin", "modules.dep"} {
		files, _ := fs.ReadFile(m.files, "lib/modules/"+m.release+"/"+list) // a list that is missing has none
		if bytes.Contains(files, []byte("/"+name+".ko")) {
			return true
		}
	}
	return m.has("sys/module/" + strings.ReplaceAll(name, "-", "_"))
}
