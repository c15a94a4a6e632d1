package config

import (
	"image"
	"net"
	"strconv"
	"time"
)

// Sleep is when the panel goes to sleep by itself.
type Sleep struct {
	After        time.Duration // 0 is never
	DrawingWakes bool
}

// Repair is the background repair.
type Repair struct {
	Enabled    bool
	ResetEvery time.Duration // 0 is never
	Burst      bool          // a round rewrites its share of memory in one go
}

// Console is what the service does with the Linux console.
type Console struct {
	Mode string // ConsoleAuto, ConsoleLogin or ConsoleOff
	TTY  int
	Font string // empty for one that suits the size
}

// Cell returns the size of a character on vfb or a device. A font that is not one
// of the package's, which are named by their size, is taken to be the kernel's.
func (c Console) Cell() image.Point {
	size, err := ParseSize(c.Font)
	if err != nil || !size.In(image.Rect(4, 4, 33, 33)) {
		return image.Pt(8, 8)
	}
	return size
}

// The modes of a Console.
const (
	ConsoleAuto  = "auto"
	ConsoleLogin = "login"
	ConsoleOff   = "off"
)

// Control is the control socket. An empty field takes the usual value.
type Control struct{ Socket, Group string }

// Viewer is the web page that shows the glass.
type Viewer struct {
	Enabled bool
	Listen  string
}

func (c *Config) readSleep(t *table) {
	c.Sleep.After = value(t, "after", 0, period(time.Second))
	c.Sleep.DrawingWakes = value(t, "drawing_wakes", true, boolean())
	// A chip cannot cut the supply of LCD drivers that are outside it: with its
	// clock stopped they put DC on the glass (RA8835A §6-2-2).
	c.Panel.LightSleep = !value(t, "deep", !c.Panel.Chip.DCInSleep, boolean())
}

func (c *Config) readRepair(t *table) {
	if c.Repair.Enabled = value(t, "enabled", true, boolean()); c.Repair.Enabled {
		c.Repair.ResetEvery = value(t, "reset_every", 0, period(10*time.Second))
		c.Repair.Burst = value(t, "scrub", false, choice([]string{"spread", "burst"}, false, true))
	} else {
		t.refuse("has no effect with enabled = false", "reset_every", "scrub")
	}
}

func (c *Config) readConsole(t *table) {
	const terminals = 63 // the kernel's MAX_NR_CONSOLES
	if c.Console.Mode = value(t, "mode", ConsoleAuto, word(ConsoleAuto, ConsoleLogin, ConsoleOff)); c.Console.Mode != ConsoleLogin {
		t.refuse(`is for mode = "login"`, "tty", "font")
		return
	}
	c.Console.TTY = value(t, "tty", 1, integer(1, terminals))
	c.Console.Font, _ = optional(t, "font", plainText())
	if c.Framebuffer.Source == File {
		t.fail("mode", `a console needs a framebuffer device, and source is "file"`)
	}
}

func (c *Config) readControl(t *table, dir string) {
	c.Control.Socket, _ = optional(t, "socket", filePath(dir))
	c.Control.Group, _ = optional(t, "group", plainText())
}

// IsAddress reports whether text is a host, which may be empty, and a port number.
func IsAddress(text string) bool {
	_, port, err := net.SplitHostPort(text)
	_, badPort := strconv.ParseUint(port, 10, 16)
	return err == nil && badPort == nil
}

func (c *Config) readViewer(t *table) {
	c.Viewer.Enabled = value(t, "enabled", false, boolean())
	c.Viewer.Listen = offered(t, c.Viewer.Enabled, "listen", "127.0.0.1:0", syntax[string]{func(text string) (string, error) {
		if !IsAddress(text) {
			return "", notA(text, `an address with its port, such as "127.0.0.1:8835"`)
		}
		return plainText().parse(text)
	}, strconv.Quote})
}
