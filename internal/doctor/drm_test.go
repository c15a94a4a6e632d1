package doctor

import (
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/internal/config"
	"raiofb/internal/drm"
	"raiofb/internal/drm/drmtest"
	"raiofb/internal/gud"
)

func TestADRMScreen(t *testing.T) {
	cfg := must(config.Parse("lcd.toml", strings.NewReader(parallel+"[framebuffer]\nsource = \"drm\"\n")))
	for _, c := range []struct {
		running *gud.Config
		kernel  error
		want    string
	}{
		{nil, nil, "ok the kernel has the drivers"},
		{nil, errors.New("it has no gud"), "FAIL it has no gud | take another kernel"},
		{&gud.Config{Size: image.Pt(320, 240)}, nil, "ok the screen is plugged in"},
		{&gud.Config{Size: image.Pt(240, 320)}, nil, "FAIL the screen is 240x320, as an earlier config had it | end the programs"},
		{&gud.Config{Size: image.Pt(320, 240), Backlight: true}, nil, "warn /sys/class/backlight"},
	} {
		socket := filepath.Join(t.TempDir(), "s")
		if c.running != nil {
			drmtest.Start(t, socket, *c.running, drm.Options{})
		}
		f := drmFinding(cfg, socket, c.kernel)
		if got := fmt.Sprintf("%s %s | %s", f.Level, f.Text, f.Fix); !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
