// Package screens has colour interfaces and photographs of 320x240 pixels, for
// tests and benchmarks of the conversion to dots.
package screens

import (
	"bytes"
	"embed"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // the photographs
	_ "image/png"  // the interfaces
	"io/fs"
	"path"
	"strings"

	"raiofb/fbdev"
)

//go:embed samples photos
var files embed.FS

// Screen is a picture, and the text in it.
type Screen struct {
	Name string
	*image.RGBA
	Labels []Label
}

// Label is one line of text.
type Label struct {
	Place image.Rectangle
	Words []string
}

// Samples returns six interfaces.
func Samples() ([]Screen, error) { return Read(files, "samples/*.png") }

// Photos returns three photographs.
func Photos() ([]Screen, error) { return Read(files, "photos/*.jpg") }

// Read returns the pictures that match a pattern. NAME.png has its labels in
// NAME.txt, one a line: left, top, right, bottom, and the words.
func Read(folder fs.FS, pattern string) ([]Screen, error) {
	names, err := fs.Glob(folder, pattern)
	if err != nil || len(names) == 0 {
		return nil, fmt.Errorf("no pictures match %s", pattern)
	}
	all := make([]Screen, len(names))
	for i, name := range names {
		stem := strings.TrimSuffix(name, path.Ext(name))
		all[i].Name = path.Base(stem)
		all[i].RGBA, err = readPicture(folder, name)
		if err == nil && path.Ext(name) == ".png" {
			all[i].Labels, err = readLabels(folder, stem+".txt")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return all, nil
}

func readPicture(folder fs.FS, name string) (*image.RGBA, error) {
	data, err := fs.ReadFile(folder, name)
	if err != nil {
		return nil, err
	}
	decoded, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	picture := image.NewRGBA(decoded.Bounds())
	draw.Draw(picture, picture.Rect, decoded, image.Point{}, draw.Src)
	return picture, nil
}

func readLabels(folder fs.FS, name string) ([]Label, error) {
	text, err := fs.ReadFile(folder, name)
	if err != nil {
		return nil, err
	}
	var labels []Label
	for line := range strings.Lines(string(text)) {
		var r image.Rectangle
		if _, err := fmt.Sscan(line, &r.Min.X, &r.Min.Y, &r.Max.X, &r.Max.Y); err != nil {
			return nil, fmt.Errorf("label %q: %w", line, err)
		}
		labels = append(labels, Label{r, strings.Fields(line)[4:]})
	}
	return labels, nil
}

// Frame returns a picture as an app would draw it in a format. Short channels lose their low bits.
func Frame(picture *image.RGBA, format fbdev.Format) fbdev.Frame {
	size := picture.Rect.Size()
	depth := format.BitsPerPixel / 8
	f := fbdev.Frame{Stride: size.X * depth, Width: size.X, Height: size.Y, Format: format, Bottom: size.Y}
	for y := range size.Y {
		for x := range size.X {
			values := picture.Pix[y*picture.Stride+4*x:]
			var pixel uint32
			for i, channel := range [...]fbdev.Channel{format.Red, format.Green, format.Blue} {
				pixel |= uint32(values[i]) << channel.Length >> 8 << channel.Offset
			}
			for i := range depth {
				f.Pix = append(f.Pix, byte(pixel>>(8*i)))
			}
		}
	}
	return f
}
