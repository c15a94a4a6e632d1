package config

import (
	"fmt"
	"regexp"
	"strconv"
	"time"

	"raiofb/fbdev"
	"raiofb/internal/mono"
)

// The sources of frames.
const (
	Module = "module"
	DRM    = "drm"
	Device = "device"
	File   = "file"
)

// DefaultPoll is the time between polls of a source, unless poll is set.
const DefaultPoll = 40 * time.Millisecond

// defaultConsoleWait is a third of the time that the glass takes to respond.
const defaultConsoleWait = 50 * time.Millisecond

// Framebuffer is where frames come from.
type Framebuffer struct {
	Source   string
	Name     string        // of a Module or a DRM screen
	Pages    int           // in a Module, until a program asks for another number
	Path     string        // of a Device or a File
	Format   fbdev.Format  // of all but a Device
	Interval time.Duration // between polls of a Device or a File
	// ConsoleWait is the longest that a frame of a Module waits for the console to finish it.
	ConsoleWait time.Duration
}

var (
	notInName = regexp.MustCompile(`[^A-Za-z0-9._-]`)
	// drmName matches a name that is also valid for a systemd seat and unit.
	drmName = regexp.MustCompile(fmt.Sprintf(`^[A-Za-z0-9_-]{1,%d}$`, maxName))
)

// maxName is the longest name that the kernel module takes.
const maxName = 63

func framebufferName() syntax[string] {
	return syntax[string]{func(text string) (string, error) {
		if text == "" || len(text) > maxName || notInName.MatchString(text) {
			return "", notA(text, "a name of up to %d letters, digits and any of -_.", maxName)
		}
		return text, nil
	}, strconv.Quote}
}

// secondPage gives the number of pages that a program finds.
func secondPage() syntax[int] { return choice([]string{"always", "on-request"}, 2, 1) }

func (c *Config) readFramebuffer(t *table, dir string) {
	f := &c.Framebuffer
	f.Source = value(t, "source", Module, word(Module, DRM, Device, File))
	if f.Source != Module {
		t.refuse(`is for source = "module"`, "name", "console_wait")
		// Every example has "on-request", and must stay valid when a source is added to it.
		if pages, _ := optional(t, "second_page", secondPage()); pages == 2 {
			t.fail("second_page", `"always" is for source = "module"; leave it out`)
		}
	}
	switch f.Source {
	case Module:
		name := notInName.ReplaceAllString(c.Name, "_")
		if name == "" {
			name = "panel"
		}
		f.Name = value(t, "name", name[:min(len(name), maxName)], framebufferName())
		f.Pages = value(t, "second_page", 2, secondPage())
		f.ConsoleWait = value(t, "console_wait", defaultConsoleWait, duration(0, time.Second))
		t.refuse(`is for source = "device" or "file"`, "path", "poll")
	case DRM:
		f.Name = c.Name
		if !drmName.MatchString(f.Name) {
			t.fail("source", "a DRM screen is named after its config, so rename this file to at most %d letters, digits, - and _", maxName)
		}
		t.refuse(`is for source = "device" or "file"`, "path", "poll")
	default:
		t.require("path", map[string]string{Device: `"/dev/fb0"`, File: `"/dev/shm/panel.raw"`}[f.Source])
		f.Path, _ = optional(t, "path", filePath(dir))
		f.Interval = value(t, "poll", DefaultPoll, duration(time.Millisecond, 10*time.Second))
	}
	if f.Source == Device {
		t.refuse("cannot be set for a device, which has its own", "format")
		c.Picture.Scale = value(t, "fit", false, choice([]string{"crop", "scale"}, false, true))
		c.Picture.Crop, _ = optional(t, "crop", area())
		return
	}
	f.Format = value(t, "format", fbdev.XRGB8888(), choice([]string{"xrgb8888", "rgb565"}, fbdev.XRGB8888(), fbdev.RGB565()))
	if f.Source == DRM && f.Format != fbdev.XRGB8888() {
		t.fail("format", `a DRM screen has only the format "xrgb8888"; leave format out`)
	}
	t.refuse(`is for source = "device"; the other sources have the panel's size`, "fit", "crop")
}

func (c *Config) readPicture(t *table) {
	o := &c.Picture
	o.Width, o.Height = c.Panel.Width, c.Panel.Height
	o.Gray = c.Panel.Gray
	o.Rotate = value(t, "rotate", 0, choice([]string{"0", "90", "180", "270"}, 0, 90, 180, 270))
	o.Mirror = value(t, "mirror", mono.NoMirror,
		choice([]string{"none", "horizontal", "vertical"}, mono.NoMirror, mono.Horizontal, mono.Vertical))
	if !c.Panel.Chip.TurnsScan {
		c.refuseUnsupported(t, "cannot turn its scan", "turn_scan")
	} else if value(t, "turn_scan", true, boolean()) {
		c.Panel.FlipX, c.Panel.FlipY = o.Flips()
	}
	o.Invert = value(t, "invert", false, boolean())
	o.Dither = value(t, "dither", mono.Auto,
		choice([]string{"auto", "ordered", "threshold", "console"}, mono.Auto, mono.Ordered, mono.Threshold, mono.Console))
	o.Threshold = value(t, "threshold", mono.DefaultThreshold, integer(1, 255))
	c.StartPicture = value(t, "start_picture", true, boolean())
}
