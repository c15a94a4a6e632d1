//go:build vm

package vm

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func testLostFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "screen.raw")
	b := newBoard(t, ra8835WriteOnly)
	daemon := b.serve(t, fmt.Sprintf("[framebuffer]\nsource = \"file\"\npath = %q", path))
	picture := pattern(glassWidth, glassHeight, 9)
	must(t, os.WriteFile(path, pixels(picture, 32), 0o644))
	b.wantGlass(t, "", picture)
	for i, c := range []struct {
		damage func() error
		cause  string
	}{
		{func() error { return os.Truncate(path, 1000) }, "has 1000 bytes"},
		{func() error { return os.Remove(path) }, "no such file"},
	} {
		must(t, c.damage())
		daemon.expect(t, "no frames.*"+c.cause)
		must(t, compare(b.panel.Glass(), picture))
		picture = pattern(glassWidth, glassHeight, uint64(i))
		must(t, os.WriteFile(path, pixels(picture, 32), 0o644))
		daemon.expect(t, "frames are back")
		b.wantGlass(t, "", picture)
	}
}

// testChangedMode gives vfb a mode that cannot be used, and one smaller than the glass.
func testChangedMode(t *testing.T) {
	loadModule(t, "vfb", fmt.Sprintf("vfb_enable=1 videomemorysize=%d", vfbMemory))
	a := openApp(t, fbPath, vfbMemory)
	setMode(t, a, 16, 0)
	b := newBoard(t, ra8835WriteOnly)
	daemon := b.serve(t, vfbConfig)

	setMode(t, a, 8, 0)
	daemon.expect(t, "no frames.*8 bits")
	for _, divisor := range []int{2, 1} {
		picture := pattern(glassWidth/divisor, glassHeight/divisor, 1)
		setSize(t, a, picture.Rect.Max, 32, 0)
		copy(a.memory, pixels(picture, 32))
		b.waitGlass(t, fmt.Sprint(picture.Rect.Dx()), corner(picture))
	}
	daemon.expect(t, "frames are back")
}

// testLostDevice takes the driver of a graphics card away and brings it back, as
// happens to the firmware's framebuffer while a Raspberry Pi boots.
func testLostDevice(t *testing.T) {
	const driver = "/sys/bus/pci/drivers/bochs-drm/"
	loadModule(t, "bochs", "")
	cards, err := filepath.Glob(driver + "0000:*")
	if err != nil || len(cards) != 1 {
		t.Fatalf("the cards are %v (%v), want one", cards, err)
	}
	card := []byte(filepath.Base(cards[0]))
	b := newBoard(t, ra8835WriteOnly)
	show := func(seed uint64) {
		eventually(t, func() error { return exist(fbPath) })
		picture := pattern(vfbWidth, vfbHeight, seed)
		must(t, os.WriteFile(fbPath, pixels(picture, 32), 0))
		b.wantGlass(t, "card", remap(picture, glassWidth, glassHeight, rotations[0].pixelAt))
	}
	daemon := b.serve(t, vfbConfig)
	show(1)
	must(t, os.WriteFile(driver+"unbind", card, 0))
	daemon.expect(t, "no frames")
	must(t, os.WriteFile(driver+"bind", card, 0))
	show(2)
	daemon.expect(t, "frames are back")
	b.stop(t, daemon)
	must(t, os.WriteFile(driver+"unbind", card, 0))
}
