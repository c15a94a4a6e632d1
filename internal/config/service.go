package config

import (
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
	Burst      bool          // each round rewrites its part of display memory all at once
}

// Control is the control socket. An empty Socket or Group takes the usual value.
type Control struct {
	Socket, Group string
	// BorrowTimeout is how long a client that has borrowed the panel may be silent; 0 is for ever.
	BorrowTimeout time.Duration
}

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
	c.Repair.Enabled = value(t, "enabled", true, boolean())
	if c.Repair.Enabled {
		c.Repair.ResetEvery = value(t, "reset_every", 0, period(10*time.Second))
		c.Repair.Burst = value(t, "scrub", false, choice([]string{"spread", "burst"}, false, true))
		c.Panel.DropSpare = value(t, "spare_memory", false, choice([]string{"keep", "drop"}, false, true))
	} else {
		t.refuse("has no effect with enabled = false", "reset_every", "scrub", "spare_memory")
	}
}

func (c *Config) readControl(t *table, dir string) {
	c.Control.Socket, _ = optional(t, "socket", filePath(dir))
	c.Control.Group, _ = optional(t, "group", plainText())
	c.Control.BorrowTimeout = value(t, "borrow_timeout", 15*time.Second, period(5*time.Second))
}

// IsAddress reports whether text is a host, which may be empty, and a port number.
func IsAddress(text string) bool {
	_, port, err := net.SplitHostPort(text)
	_, portErr := strconv.ParseUint(port, 10, 16)
	return err == nil && portErr == nil
}

func (c *Config) readViewer(t *table) {
	c.Viewer.Enabled = value(t, "enabled", false, boolean())
	c.Viewer.Listen = valueIf(t, c.Viewer.Enabled, "listen", "127.0.0.1:0", syntax[string]{func(text string) (string, error) {
		if !IsAddress(text) {
			return "", notA(text, `an address with its port, such as "127.0.0.1:8835"`)
		}
		return plainText().parse(text)
	}, strconv.Quote})
}
