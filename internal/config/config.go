// Package config reads and checks a panel's TOML file. docs/config.md is its
// reference.
package config

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"raiofb/chips"
	"raiofb/internal/input"
	"raiofb/internal/modules"
	"raiofb/internal/mono"
	"raiofb/internal/textfile"
)

// maxSize is the longest config, in bytes.
const maxSize = 64 << 10

// Config is one panel's settings, all checked.
type Config struct {
	Name        string // of the panel: the file's base name
	Path        string // of the file, as it was given
	Panel       chips.Panel
	Module      *modules.Module // nil unless the config names one
	Supply      float64         // the module's VDD, in volts
	OnStop      string          // StopOff, StopKeep or StopSleep
	Bus         Bus
	Framebuffer Framebuffer
	Picture     mono.Options
	// StartPicture is shown until something is drawn.
	StartPicture bool

	Contrast, Backlight Level

	Keypad *Keypad // nil if there are neither keys nor key pins
	// KeyScan is the timing in effect, or zero if there is no key matrix.
	KeyScan chips.KeyScan
	// Touch is nil if there is no touch panel. A calibration that is saved at
	// CalibrationPath takes its place; see Calibration.
	Touch           *input.Calibration
	CalibrationPath string

	Sleep   Sleep
	Repair  Repair
	Console Console
	Control Control
	Viewer  Viewer

	effective string
}

// HasInput reports whether there are keys or a touch panel.
func (c *Config) HasInput() bool { return c.Keypad != nil || c.Touch != nil }

// String returns the settings in effect, defaults included, as a config.
func (c *Config) String() string { return c.effective }

// Load reads a config file. Each line of an error about its contents starts
// with FILE:LINE.
func Load(path string) (_ *Config, err error) {
	// O_NONBLOCK keeps a FIFO that nobody writes from hanging the open.
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	return Parse(path, f)
}

// Parse reads a config that came from path.
func Parse(path string, r io.Reader) (*Config, error) {
	data, err := io.ReadAll(io.LimitReader(textfile.UTF8(r), maxSize+1))
	if err != nil {
		return nil, err
	}
	rep := &report{file: path}
	if len(data) > maxSize {
		rep.add(1, "the file is longer than %d KB, which no config is", maxSize>>10)
		return nil, rep.err()
	}
	top := parseDocument(data, rep)
	if top == nil {
		return nil, rep.err()
	}
	root := &table{node: top, report: rep}
	c := &Config{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Path: path}
	c.read(root, filepath.Dir(path))
	root.reportUnknown(root)
	root.reportMissing()
	if err := rep.err(); err != nil {
		return nil, err
	}
	var effective strings.Builder
	fmt.Fprintf(&effective, "# %s: settings in effect\n", c.Name)
	root.print(&effective)
	c.effective = effective.String()
	return c, nil
}

// read reads each table after those that it depends on. Relative paths start at dir.
func (c *Config) read(root *table, dir string) {
	t := map[string]*table{}
	for _, name := range []string{
		"panel", "bus", "framebuffer", "picture", "contrast", "backlight", "lcd_power", "keypad", "pins", "touch",
		"sleep", "repair", "console", "control", "viewer", "assume",
	} {
		t[name] = root.table(name)
	}
	c.readBusType(t["bus"])
	complete := c.readPanel(t["panel"])
	c.readFramebuffer(t["framebuffer"], dir)
	c.readPicture(t["picture"])
	c.readKeypad(t["keypad"], t["pins"])
	c.readTouch(t["touch"], dir)
	pins := c.readBus(t["bus"], dir)
	c.readMemory(t["panel"])
	c.readPower(t["lcd_power"])
	c.readContrast(t["contrast"])
	c.readBacklight(t["backlight"], pins)
	c.readSleep(t["sleep"])
	c.readRepair(t["repair"])
	c.readConsole(t["console"])
	c.readControl(t["control"], dir)
	c.readViewer(t["viewer"])
	c.readAssumptions(t["assume"])
	if !complete {
		return
	}
	valid := c.checkPanel(t)
	if valid {
		c.checkReads(t)
	}
}

// filePath reads a path, which if relative starts at dir, the config's folder.
func filePath(dir string) syntax[string] {
	s := plainText()
	parse := s.parse
	s.parse = func(text string) (string, error) {
		path, err := parse(text)
		if err != nil || filepath.IsAbs(path) {
			return path, err
		}
		return filepath.Abs(filepath.Join(dir, path))
	}
	return s
}
