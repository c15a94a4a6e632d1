// Command converter converts frames for the benchmark, which runs it in qemu-arm
// with count.c. For each conversion it prints what kind of picture and change it
// is, and brackets it with two system calls that make the plugin print its count.
package main

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"os"
	"runtime"
	"runtime/debug"
	"slices"

	"raiofb/fbdev"
	"raiofb/internal/mono"
	"raiofb/internal/vcs"
	"raiofb/tests/screens"
)

func main() {
	runtime.LockOSThread()
	debug.SetGCPercent(-1)
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "converter:", err)
		os.Exit(1)
	}
}

func run() error {
	samples, err := screens.Samples()
	if err != nil {
		return err
	}
	photos, err := screens.Photos()
	if err != nil {
		return err
	}
	text := samples[len(samples)-1]
	text.Name = "text"
	text.RGBA = mapped(text.RGBA, func(pixel []byte, _ int) byte { return pixel[1] >> 7 * 255 })
	settings := []setting{
		{name: "XRGB", format: fbdev.XRGB8888()},
		{name: "RGB565", format: fbdev.RGB565()},
		{name: "XRGB, turned", format: fbdev.XRGB8888(), options: mono.Options{Rotate: 90}},
		{name: "XRGB, four grays", format: fbdev.XRGB8888(), options: mono.Options{Gray: true}},
		{name: "XRGB, ordered", format: fbdev.XRGB8888(), options: mono.Options{Dither: mono.Ordered}},
		{name: "XRGB, ten times", format: fbdev.XRGB8888(), tenfold: true},
	}
	for _, s := range settings {
		s.measure("black and white", text)
		for _, sample := range samples {
			kind := "colour interface"
			if sample.Name == "gradient-buttons" {
				kind = "dithered gradients"
			}
			s.measure(kind, sample)
		}
		for _, photo := range photos {
			s.measure("photograph", photo)
		}
	}
	return measureTerminal()
}

// measureTerminal draws a terminal that is not in front, full of characters that have a third of their dots set.
func measureTerminal() error {
	const rows, columns = 24, 53
	font := vcs.Font{Width: 6, Height: 10, Count: 256, Glyphs: bytes.Repeat([]byte{0b1000_1000}, 256*vcs.GlyphRows)}
	cells := append([]byte{rows, columns, 0, 0}, bytes.Repeat([]byte{'H', 7}, rows*columns)...)
	page := vcs.Page{Pix: make([]byte, 320*240*4), Size: image.Pt(320, 240), Stride: 320 * 4, PixelSize: 4}
	fmt.Print("XRGB\tterminal from its cells\tfull of text\twhole\n")
	os.Getppid()
	err := vcs.Draw(page, cells, font, &vcs.Palette{7: {170, 170, 170}})
	os.Getppid()
	return err
}

// mapped returns a picture with a new value for each channel of each pixel.
func mapped(picture *image.RGBA, value func(pixel []byte, channel int) byte) *image.RGBA {
	result := image.NewRGBA(picture.Rect)
	for i := range result.Pix {
		result.Pix[i] = value(picture.Pix[i&^3:], i&3)
	}
	return result
}

type setting struct {
	name    string
	format  fbdev.Format
	options mono.Options
	tenfold bool
}

// repeated returns a screen five times across and twice down, without labels.
func repeated(screen screens.Screen) screens.Screen {
	size := screen.Rect.Size()
	large := image.NewRGBA(image.Rect(0, 0, 5*size.X, 2*size.Y))
	for i := range 10 {
		draw.Draw(large, screen.Rect.Add(image.Pt(i%5*size.X, i/5*size.Y)), screen, image.Point{}, draw.Src)
	}
	return screens.Screen{Name: screen.Name, RGBA: large}
}

// measure converts a screen after its negative, and then changes a character in each label.
func (s setting) measure(kind string, screen screens.Screen) {
	if s.tenfold {
		screen = repeated(screen)
	}
	o := s.options
	o.Width, o.Height = screen.Rect.Dx(), screen.Rect.Dy()
	if o.Rotate%180 != 0 {
		o.Width, o.Height = o.Height, o.Width
	}
	c := mono.New(o)
	frame := screens.Frame(screen.RGBA, s.format)
	negative := mapped(screen.RGBA, func(pixel []byte, channel int) byte { return ^pixel[channel] })
	convert(c, screens.Frame(negative, s.format))
	fmt.Printf("%s\t%s\t%s\twhole\n", s.name, kind, screen.Name)
	counted(c, frame)
	for _, label := range screen.Labels {
		fmt.Printf("%s\t%s\t%s\tcharacter\n", s.name, kind, screen.Name)
		counted(c, s.retyped(screen, frame, label.Place))
		convert(c, frame)
	}
}

// retyped returns frame with the eight columns in the middle of a label replaced by its first eight.
func (s setting) retyped(screen screens.Screen, frame fbdev.Frame, label image.Rectangle) fbdev.Frame {
	rows := image.NewRGBA(image.Rect(0, label.Min.Y, frame.Width, label.Max.Y))
	draw.Draw(rows, rows.Rect, screen, rows.Rect.Min, draw.Src)
	middle := (label.Min.X + label.Max.X) / 2
	draw.Draw(rows, image.Rect(middle, label.Min.Y, middle+8, label.Max.Y), screen, label.Min, draw.Src)
	frame.Pix = slices.Clone(frame.Pix)
	frame.Top, frame.Bottom = label.Min.Y, label.Max.Y
	copy(frame.Pix[frame.Top*frame.Stride:], screens.Frame(rows, s.format).Pix)
	return frame
}

func counted(c *mono.Converter, f fbdev.Frame) {
	os.Getppid()
	convert(c, f)
	os.Getppid()
}

func convert(c *mono.Converter, f fbdev.Frame) {
	if _, err := c.Convert(f); err != nil {
		fmt.Fprintln(os.Stderr, "converter:", err)
		os.Exit(1)
	}
}
