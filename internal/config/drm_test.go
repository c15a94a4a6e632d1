package config

import (
	"strings"
	"testing"

	"raiofb/fbdev"
)

func TestADRMScreen(t *testing.T) {
	const drm = plain + "[framebuffer]\nsource = \"drm\"\n"
	if got := parse(t, drm).Framebuffer; got != (Framebuffer{Source: DRM, Name: "lcd", Format: fbdev.XRGB8888()}) {
		t.Errorf("got %+v", got)
	}
	for _, c := range []struct{ file, more, want string }{
		{"lcd.toml", `format = "rgb565"`, `lcd.toml:15: a DRM screen has only the format "xrgb8888"`},
		{"lcd.toml", `name = "other"`, `is for source = "module"`},
		{"lcd.toml", `second_page = "always"`, `"always" is for source = "module"`},
		{"lcd.toml", `path = "/dev/fb0"`, `is for source = "device" or "file"`},
		{"lcd.toml", `fit = "scale"`, `is for source = "device"`},
		{"my lcd.toml", "", ":14: a DRM screen is named after its config"},
		{"front.left.toml", "", "rename this file"},
	} {
		if _, err := Parse(c.file, strings.NewReader(drm+c.more)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want %q", c.file, c.more, err, c.want)
		}
	}
}
