package host

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"raiofb/internal/config"
)

func TestScreensKnowTheirPanels(t *testing.T) {
	link := func(target string) *fstest.MapFile {
		return &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
	}
	text := func(s string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(s + "\n")} }
	const usb = "sys/devices/platform/vhci_hcd.0/usb1/"
	got := screens(fstest.MapFS{
		"sys/class/graphics/fb0/name":    text("vc4drmfb"),
		"sys/class/graphics/fb0/device":  link("../../../gpu"),
		"sys/class/graphics/fb10/name":   text("raiofb"),
		"sys/class/graphics/fb10/device": link("../../../raiofb-front.left"),
		"sys/class/graphics/fb2/name":    text("Virtual FB"),
		"sys/class/graphics/fb2/device":  link("../../../vfb.0"),
		"sys/class/graphics/fbcon/name":  text(""),
		"sys/class/graphics/fb3":         link("../../devices/platform/vhci_hcd.0/usb1/1-1/1-1:1.0/graphics/fb3"),
		"sys/class/graphics/fb4":         link("../../devices/platform/vhci_hcd.0/usb1/1-2/1-2:1.0/graphics/fb4"),
		usb + "1-1/manufacturer":         text("raiofb"),
		usb + "1-1/serial":               text("side"),
		usb + "1-2/manufacturer":         text("another maker"),
		usb + "1-2/serial":               text("0001"),
		"dev/raiofb-back":                link("fb2"),
		"dev/raiofb-stale":               link("fb0"),
	})
	if want := []screen{{0, "", otherDriver}, {2, "back", vfbDriver}, {3, "side", gudDriver}, {4, "", otherDriver}, {10, "front.left", moduleDriver}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAPanelGetsOnlyTheDevicesItNeeds(t *testing.T) {
	const (
		ra8806 = "[panel]\nchip='ra8806'\nsize='320x240'\nclock='8MHz'\n[bus]\n"
		pins   = "type='8080'\ndata=[4,17,18,27,22,23,24,25]\nrs=5\nwr=6\n"
	)
	for _, c := range []struct{ name, config, framebuffer, want string }{
		{"write-only", ra8806 + pins, "/dev/fb1", "/dev/raiofb /dev/fb1 /dev/gpiochip* /dev/gpiomem*"},
		{"touch", ra8806 + pins + "rd=12\naccess='chardev'\n[touch]\n", "/dev/fb1", "/dev/raiofb /dev/fb1 /dev/uinput /dev/gpiochip*"},
		{"emulated, from a file", ra8806 + "type='emulator'\n[framebuffer]\nsource='file'\npath='x'\n", "", ""},
		{"emulated, as a DRM screen", ra8806 + "type='emulator'\n[framebuffer]\nsource='drm'\n", "", ""},
		{"I2C", "[panel]\nchip='ra8816'\nsize='128x64'\n[bus]\ntype='i2c'\ni2c=1\naddress=31\n", "", "/dev/raiofb /dev/i2c-1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			cfg, err := config.Parse("panel.toml", strings.NewReader(c.config))
			if err != nil {
				t.Fatal(err)
			}
			if got := strings.Join(neededDevices(cfg, c.framebuffer), " "); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

// No guest has /dev/gpiomem, so only this would notice it missing from the unit.
func TestTheUnitAllowsEveryGrantableDevice(t *testing.T) {
	unit, err := os.ReadFile("../../systemd/raiofb@.service")
	if err != nil {
		t.Fatal(err)
	}
	classes := map[string]string{"/dev/gpiochip*": "char-gpiochip", "/dev/i2c-*": "char-i2c", "/dev/fb[0-9]*": "char-fb"}
	for _, device := range grantablePatterns {
		if class, ok := classes[device]; ok {
			device = class
		}
		if !strings.Contains(string(unit), fmt.Sprintf("\nDeviceAllow=%s r", device)) {
			t.Errorf("the unit does not allow %s", device)
		}
	}
}
