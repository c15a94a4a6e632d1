package config

import (
	"fmt"
	"image"
	"path/filepath"
	"strings"

	"raiofb/internal/fontfile"
)

// Console is what the service does with the Linux console.
type Console struct {
	Mode string // ConsoleAuto, ConsoleLogin or ConsoleOff
	TTY  int    // 0 leaves the choice to the service
	Font string // empty for one that suits the size

	fontLine int
}

// The modes of a Console.
const (
	ConsoleAuto  = "auto"
	ConsoleLogin = "login"
	ConsoleOff   = "off"
)

// Cell returns the size of a character on vfb, a DRM screen or a device. A font that is not one
// of the package's, which are named by their size, is taken to be the kernel's.
func (c Console) Cell() image.Point {
	size, err := ParseSize(c.Font)
	if err != nil || !size.In(image.Rect(4, 4, 33, 33)) {
		return image.Pt(8, 8)
	}
	return size
}

func (c *Config) readConsole(t *table) {
	const terminals = 63 // the kernel's MAX_NR_CONSOLES
	c.Console.Mode = value(t, "mode", ConsoleAuto, word(ConsoleAuto, ConsoleLogin, ConsoleOff))
	if c.Console.Mode != ConsoleLogin {
		t.refuse(`is for mode = "login"`, "tty", "font")
		return
	}
	c.Console.TTY, _ = optional(t, "tty", integer(1, terminals))
	if c.Console.TTY == 0 {
		t.comment("tty is 1, or with a monitor the first free one from 9")
	}
	c.Console.Font, _ = optional(t, "font", plainText())
	if c.Console.Font != "" {
		c.Console.fontLine = t.line("font")
	}
	if c.Framebuffer.Source == File {
		t.fail("mode", `a console needs a framebuffer device, and source is "file"`)
	}
}

// FontFile returns the file of the console's font, or "" if the config names none. Load does
// not look for the file, so that a panel starts even if it is missing. An error starts with
// FILE:LINE.
func (c *Config) FontFile() (string, error) {
	if c.Console.Font == "" {
		return "", nil
	}
	path, err := c.findFont()
	if err != nil {
		return "", fmt.Errorf("%s:%d: font: %w", c.Path, c.Console.fontLine, err)
	}
	return path, nil
}

func (c *Config) findFont() (string, error) {
	path, err := fontfile.Find(c.Console.Font, filepath.Dir(c.Path), fontfile.SystemFolders())
	if err == nil {
		return path, fontfile.Check(path, c.Picture.View())
	}
	if size, sizeErr := ParseSize(strings.TrimSuffix(c.Console.Font, ".psf")); sizeErr == nil {
		return fontfile.BySize(size)
	}
	return "", err
}
