package host

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/gud"
)

const (
	// namePrefix starts the name of a panel's link in /dev, and of its framebuffer's parent device.
	namePrefix = "raiofb-"
	vfbID      = "Virtual FB"
)

// screen is one /dev/fbN.
type screen struct {
	index  int
	panel  string // the name of the panel that it belongs to, if any
	driver driver
}

// driver is the kernel driver that has made a framebuffer.
type driver int

const (
	otherDriver driver = iota
	moduleDriver
	vfbDriver
	gudDriver // for a panel's DRM screen
)

func (s screen) path() string { return fmt.Sprintf("/dev/fb%d", s.index) }

// linkPath is the stable name of a panel's framebuffer.
func linkPath(name string) string { return "/dev/" + namePrefix + name }

// screens lists the framebuffers of the machine whose root folder is files. It finds the
// panel of the kernel module's framebuffer by its parent device, that of a DRM screen by
// its USB device, and that of vfb by a link in /dev.
func screens(files fs.FS) []screen {
	var all []screen
	folders, _ := fs.Glob(files, "sys/class/graphics/fb[0-9]*") // the patterns are well formed
	links, _ := fs.Glob(files, "dev/"+namePrefix+"*")
	for _, folder := range folders {
		var s screen
		if _, err := fmt.Sscanf(path.Base(folder), "fb%d", &s.index); err != nil {
			continue
		}
		// A framebuffer whose files cannot be read belongs to no panel.
		id, _ := fs.ReadFile(files, folder+"/name")
		parent, _ := fs.ReadLink(files, folder+"/device")
		if strings.TrimSpace(string(id)) == vfbID {
			s.driver = vfbDriver
		} else if name, ok := strings.CutPrefix(path.Base(parent), namePrefix); ok {
			s.panel = name
			s.driver = moduleDriver
		} else if name, ok := drmPanel(files, folder); ok {
			s.panel = name
			s.driver = gudDriver
		}
		for _, link := range links {
			if target, _ := fs.ReadLink(files, link); s.driver == vfbDriver && target == path.Base(folder) {
				s.panel = strings.TrimPrefix(path.Base(link), namePrefix)
			}
		}
		all = append(all, s)
	}
	slices.SortFunc(all, func(a, b screen) int { return a.index - b.index })
	return all
}

// drmPanel returns the panel whose DRM screen has the framebuffer that link leads to.
func drmPanel(files fs.FS, link string) (name string, ok bool) {
	target, _ := fs.ReadLink(files, link) // an unreadable link belongs to no panel
	if !strings.Contains(target, "/vhci_hcd.") {
		return "", false
	}
	device := path.Join(path.Dir(link), target, "../../..") // above INTERFACE/graphics/fbN
	manufacturer, _ := fs.ReadFile(files, device+"/manufacturer")
	serial, _ := fs.ReadFile(files, device+"/serial")
	name = strings.TrimSpace(string(serial))
	return name, name != "" && strings.TrimSpace(string(manufacturer)) == gud.Manufacturer
}

// findScreen returns the first of this machine's framebuffers that matches.
func findScreen(match func(screen) bool) (screen, bool) {
	all := screens(os.DirFS("/"))
	if i := slices.IndexFunc(all, match); i >= 0 {
		return all[i], true
	}
	return screen{}, false
}

// panelScreen finds the framebuffer that a panel shows.
func panelScreen(cfg *config.Config) (screen, bool) {
	switch cfg.Framebuffer.Source {
	case config.Module:
		return findScreen(func(s screen) bool { return s.panel == cfg.Framebuffer.Name && s.driver != gudDriver })
	case config.DRM:
		return drmScreen(cfg.Name)
	}
	target, err := filepath.EvalSymlinks(cfg.Framebuffer.Path)
	return findScreen(func(s screen) bool { return err == nil && s.path() == target })
}

func drmScreen(panel string) (screen, bool) {
	return findScreen(func(s screen) bool { return s.panel == panel && s.driver == gudDriver })
}

// hasMode tells whether s is known to have a size and depth.
func (s screen) hasMode(size image.Point, f fbdev.Format) bool {
	var m fbMode
	return ioctl(s.path(), fbGetMode, &m) == nil && image.Pt(int(m.xres), int(m.yres)) == size && int(m.bitsPerPixel) == f.BitsPerPixel
}

// clear makes all of a framebuffer white, as the module's are at first, unless a
// program is using it.
func (s screen) clear() error {
	if writerOf(s.path(), 0) != 0 {
		return nil
	}
	f, err := os.OpenFile(s.path(), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	white := bytes.Repeat([]byte{0xff}, 64<<10)
	for err == nil {
		_, err = f.Write(white)
	}
	if errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EFBIG) {
		err = nil
	}
	return errors.Join(err, f.Close())
}

// ModuleMissing tells whether an error of [fbdev.OpenModule] means that the
// kernel module is not loaded.
func ModuleMissing(err error) bool {
	return errors.Is(err, unix.ENOENT) || errors.Is(err, unix.ENODEV) || errors.Is(err, unix.ENXIO)
}

// UseVFB gives the kernel's virtual framebuffer a panel's size and depth, and
// returns its path. There is only one, so it fails if another panel has it.
func UseVFB(name string, size image.Point, f fbdev.Format) (string, error) {
	s, ok := findScreen(func(s screen) bool { return s.driver == vfbDriver })
	if !ok {
		return "", errors.New("there is no vfb")
	}
	if s.panel != "" && s.panel != name {
		return "", fmt.Errorf("the only vfb belongs to the panel %q", s.panel)
	}
	if s.hasMode(size, f) {
		return s.path(), nil
	}
	w, h := uint32(size.X), uint32(size.Y)
	depth := uint32(f.BitsPerPixel)
	want := fbMode{xres: w, yres: h, xresVirtual: w, yresVirtual: h, bitsPerPixel: depth, activate: fbActivate}
	if err := ioctl(s.path(), fbPutMode, &want); err != nil {
		return "", fmt.Errorf("vfb cannot be set to %dx%d: %w", w, h, err)
	}
	return s.path(), nil
}
