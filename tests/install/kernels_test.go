//go:build install

package install

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// kernelUpgrade is where setup.sh names the image and the headers of a newer kernel.
const kernelUpgrade = "/srv/debian/kernel-upgrade"

// wantModuleForEachKernel returns the installed kernels that can have a framebuffer of ours.
func wantModuleForEachKernel(t *testing.T) (kernels []string) {
	t.Helper()
	configs, err := filepath.Glob("/boot/config-*")
	must(t, err)
	for _, config := range configs {
		if strings.Contains(read(t, config), "\nCONFIG_FB_DEFERRED_IO=y") {
			kernel := strings.TrimPrefix(config, "/boot/config-")
			wantIn(t, sh(t, "modinfo -k %s -F vermagic raiofb", kernel), kernel+" ")
			kernels = append(kernels, kernel)
		}
	}
	if kernels == nil {
		t.Fatalf("none of %v has deferred I/O", configs)
	}
	t.Logf("there is a module for each of %v", kernels)
	return kernels
}

// upgradeKernel has apt install a newer kernel, which the next boot runs.
func (g *guest) upgradeKernel(t *testing.T) {
	had := wantModuleForEachKernel(t)
	if len(had) < 2 {
		t.Errorf("the packages came to a guest with only the kernel %v", had)
	}
	old := inventory(t)
	slices.Sort(old)
	t.Log(asUser(t, "sudo apt install --no-install-recommends "+read(t, kernelUpgrade)))
	if has := wantModuleForEachKernel(t); len(has) != len(had)+1 {
		t.Errorf("the kernels were %v and are %v", had, has)
	}

	// What came with the kernel is not for the purge to remove.
	kept := strings.Split(read(t, before), "\n")
	for _, item := range inventory(t) {
		if _, known := slices.BinarySearch(old, item); !known && !strings.Contains(item, "raiofb") {
			kept = append(kept, item)
		}
	}
	write(t, before, strings.Join(kept, "\n"))
}

func (g *guest) runsOnNewKernel(t *testing.T) {
	running := sh(t, "uname -r")
	wantIn(t, read(t, kernelUpgrade), "linux-image-"+running)
	t.Logf("Linux %s, %s", running, sh(t, "systemctl --version | head -n 1"))
	waitRunning(t, "panel", "")
	wantOnModule(t)
	g.wantLogin(t)
}
