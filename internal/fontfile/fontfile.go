// Package fontfile finds the file of a console font, and checks that Linux can load it.
package fontfile

import (
	"errors"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const packageFolder = "/usr/share/raiofb/fonts"

// packaged lists the fonts of debian/rules, largest first, each with the
// smallest terminal, in characters, for which it is chosen.
var packaged = []struct{ cell, terminal image.Point }{
	{image.Pt(8, 13), image.Pt(40, 24)},
	{image.Pt(6, 10), image.Pt(40, 16)},
	{image.Pt(5, 8), image.Pt(24, 4)},
	{image.Pt(4, 6), image.Pt(0, 0)},
}

// ErrNoFonts means that this machine has no fonts for setfont at all, so a font's name may
// be valid on another machine.
var ErrNoFonts = errors.New("this machine has no console fonts; on Debian they come with console-setup-linux")

// SystemFolders returns the folders in which setfont looks for a name.
func SystemFolders() []string {
	return []string{"/usr/share/consolefonts", "/usr/share/kbd/consolefonts", "/usr/lib/kbd/consolefonts"}
}

func sizeName(cell image.Point) string { return fmt.Sprintf("%dx%d", cell.X, cell.Y) }

func packagedPath(cell image.Point) string {
	return filepath.Join(packageFolder, sizeName(cell)+".psf")
}

// Default returns the largest packaged font that leaves a useful terminal on a screen.
func Default(screen image.Point) string {
	i := 0
	for screen.X/packaged[i].cell.X < packaged[i].terminal.X || screen.Y/packaged[i].cell.Y < packaged[i].terminal.Y {
		i++
	}
	return packagedPath(packaged[i].cell)
}

// BySize returns the packaged font whose characters have a size.
func BySize(cell image.Point) (string, error) {
	var names []string
	for _, f := range slices.Backward(packaged) {
		if f.cell == cell {
			return packagedPath(cell), nil
		}
		names = append(names, sizeName(f.cell))
	}
	return "", fmt.Errorf("no packaged font has the size %s; there are %s", sizeName(cell), strings.Join(names, ", "))
}

// Find returns the file that a path or a name stands for, with or without its extension. It
// looks in dir, and then in the other folders.
func Find(name, dir string, others []string) (string, error) {
	folders := slices.Concat([]string{dir}, others)
	if filepath.IsAbs(name) {
		folders = []string{"/"}
	}
	for _, folder := range folders {
		for _, extension := range []string{"", ".psfu", ".psf", ".cp", ".fnt"} {
			for _, compression := range []string{"", ".gz"} {
				path := filepath.Join(folder, name+extension+compression)
				if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
					return filepath.Abs(path)
				}
			}
		}
	}
	if strings.Contains(name, "/") || strings.Contains(name, ".psf") {
		return "", fmt.Errorf("there is no file %s", filepath.Join(folders[0], name))
	}
	installed := slices.IndexFunc(others, func(folder string) bool {
		_, err := os.Stat(folder)
		return err == nil
	})
	if installed < 0 {
		return "", fmt.Errorf("cannot look up %q: %w", name, ErrNoFonts)
	}
	return "", fmt.Errorf("there is no font %q in %s or %s", name, dir, others[installed])
}
