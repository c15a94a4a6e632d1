package host

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestDRMIsAdvisedOnlyWhereItWorks(t *testing.T) {
	const (
		vhci   = "kernel/drivers/usb/usbip/vhci-hcd.ko.xz: kernel/drivers/usb/usbip/usbip-core.ko.xz\n"
		both   = "kernel/drivers/gpu/drm/gud/gud.ko.xz: kernel/drivers/gpu/drm/drm.ko.xz\n" + vhci
		useDRM = `set source = "drm"`
	)
	for _, c := range []struct{ release, installed, builtIn, loaded, want string }{
		{release: "6.12.47+rpt-rpi-v8", installed: both, want: useDRM},
		{release: "6.1.21-v8+", installed: vhci, builtIn: "kernel/drivers/gpu/drm/gud/gud.ko\n", want: useDRM},
		{release: "7.2.1", builtIn: "kernel/drivers/gpu/drm/gud/gud.ko\n", loaded: "vhci_hcd", want: useDRM},
		{release: "6.12.122+deb13-amd64", installed: vhci, want: "kernel 6.12.122+deb13-amd64 has no gud driver"},
		{release: "6.18.2-cloud", want: "has no gud and no vhci-hcd driver"},
		{release: "6.17.13", installed: both, want: useDRM},
		{release: "6.18-rc3", installed: both, want: "kernel 6.18-rc3 crashes the kernel; Linux 6.18.19 has"},
		{release: "6.18.2-current-sunxi", installed: both, want: "6.18.19"},
		{release: "6.18.18+rpt-rpi-2712", installed: both, want: "6.18.19"},
		{release: "6.18.19+rpt-rpi-2712", installed: both, want: useDRM},
		{release: "6.18.100", installed: both, want: useDRM},
		{release: "6.19.8", installed: both, want: "6.19.9"},
		{release: "7.0.0-14-generic", installed: both, want: useDRM},
	} {
		files := fstest.MapFS{
			"lib/modules/" + c.release + "/modules.dep":     {Data: []byte(c.installed)},
			"lib/modules/" + c.release + "/modules.builtin": {Data: []byte(c.builtIn)},
		}
		if c.loaded != "" {
			files["sys/module/"+c.loaded] = &fstest.MapFile{}
		}
		got := machine{files, c.release, "arm"}.otherSources()
		if !strings.Contains(got, c.want) || strings.Contains(got, useDRM) != (c.want == useDRM) {
			t.Errorf("%s: got %q, want %q", c.release, got, c.want)
		}
	}
}

func TestOnlyKernelsKnownToBeCleanGoWithoutAHold(t *testing.T) {
	for release, want := range map[string]bool{
		"5.15.93": false, "6.1.0-59-amd64": false, "6.1.195": false, "6.6.51+rpt-rpi-v8": true, "6.12.47+rpt-rpi-v6": true,
		"6.18.30": true, "7.2.12+deb13-amd64": false, "7.10": false,
	} {
		if got := spinningKernels.contain(release); got != want {
			t.Errorf("%s: got %v", release, got)
		}
	}
}
