package pattern

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"raiofb/chips"
	"raiofb/internal/mono"
)

// Start returns what a panel shows before anything is drawn: a border, the chip, the size
// that programs see, and the path that they draw in. A small glass gets the short form.
func Start(o mono.Options, chip, path string) *chips.Bitmap {
	const margin = 2
	c := newCanvas(o)
	c.fill(c.bounds(), on)
	c.fill(c.bounds().Inset(1), off)
	room := c.size.Sub(image.Pt(2*margin+1, 2*margin))
	columns, rows := room.X/cellWidth, room.Y/cellHeight
	if columns < 1 || rows < 1 {
		return c.Bitmap
	}
	what := fmt.Sprintf("%s %dx%d", strings.ToUpper(chip), c.size.X, c.size.Y)
	path = strings.Map(printable, path)
	lines := wrap(columns, "raiofb is running", what, "Draw in "+path)
	if len(lines) > rows {
		lines = wrap(columns, what)
		lines = lines[:min(len(lines), rows)]
		lines = append(lines, split(tail(path, columns*(rows-len(lines))), columns)...)
	}
	top := (c.size.Y - len(lines)*cellHeight) / 2
	for i, line := range lines {
		c.label(image.Rect(0, top+i*cellHeight, c.size.X, top+(i+1)*cellHeight), line)
	}
	return c.Bitmap
}

func printable(char rune) rune {
	if char < ' ' || char > '~' {
		return '?'
	}
	return char
}

// wrap breaks each text that is too long at its spaces, and breaks a word that is itself too
// long.
func wrap(columns int, texts ...string) (lines []string) {
	for _, text := range texts {
		for len(text) > columns {
			end := strings.LastIndex(text[:columns+1], " ")
			if end < 1 {
				end = columns
			}
			lines = append(lines, text[:end])
			text = strings.TrimPrefix(text[end:], " ")
		}
		lines = append(lines, text)
	}
	return lines
}

func split(text string, columns int) (lines []string) {
	for line := range slices.Chunk([]byte(text), columns) {
		lines = append(lines, string(line))
	}
	return lines
}

// tail returns the end of a path, in at most n characters.
func tail(path string, n int) string {
	const dots = ".."
	switch {
	case len(path) <= n:
		return path
	case n <= len(dots):
		return ""
	}
	return dots + path[len(path)-n+len(dots):]
}
