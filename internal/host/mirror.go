package host

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"os"
	"slices"
	"strconv"

	"golang.org/x/sys/unix"

	"raiofb/internal/vcs"
)

// mirror draws a terminal on its screen while Linux does not. Like Linux, it leaves a
// program's picture in place until the terminal changes. Unlike Linux, it then also waits
// until the program has closed the framebuffer.
type mirror struct {
	screen   screen
	terminal terminal
	cells    []byte // the terminal as it was last drawn
	page     []byte // the pixels of that drawing
	current  []byte // a buffer for the framebuffer's present pixels
	program  int    // the process that the drawing waits for, or 0
}

// update draws the terminal, given the contents of its /dev/vcsaN.
func (m *mirror) update(cells []byte) (err error) {
	const cursorEnd = 4 // the cursor, which is not drawn, is the last of the header
	if m.program == 0 && len(cells) > cursorEnd && len(cells) == len(m.cells) && bytes.Equal(cells[cursorEnd:], m.cells[cursorEnd:]) {
		return nil
	}
	fb, err := os.OpenFile(m.screen.path(), os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, fb.Close()) }()
	var mode fbMode
	if err := ioctlOn(int(fb.Fd()), fbGetMode, &mode); err != nil {
		return err
	}
	page, err := m.screen.pageLayout(mode)
	if err != nil {
		return err
	}
	size := page.Stride * page.Size.Y
	offset := int64(mode.yoffset) * int64(page.Stride)
	m.current = slices.Grow(m.current[:0], size)[:size]
	if _, err := fb.ReadAt(m.current, offset); err != nil {
		return err
	}
	if m.program != 0 || !bytes.Equal(m.current, m.page) {
		m.program = writerOf(m.screen.path(), m.program)
	}
	if m.program != 0 {
		return nil
	}
	if m.page == nil {
		// Linux unblanks only the screen of the terminal in front. Some cannot blank at all.
		_ = unix.IoctlSetInt(int(fb.Fd()), fbBlank, fbUnblank)
	}
	m.page = slices.Grow(m.page[:0], size)[:size]
	page.Pix = m.page
	if err := m.terminal.draw(page, cells); err != nil {
		return err
	}
	m.cells = append(m.cells[:0], cells...)
	top, bottom := changedRows(m.current, m.page, page.Stride)
	_, err = fb.WriteAt(m.page[top*page.Stride:bottom*page.Stride], offset+int64(top*page.Stride))
	return err
}

// pageLayout returns the size, stride and depth of s, as a page without pixels.
func (s screen) pageLayout(mode fbMode) (vcs.Page, error) {
	page := vcs.Page{Size: image.Pt(int(mode.xres), int(mode.yres)), PixelSize: int(mode.bitsPerPixel / 8)}
	page.Stride, _ = strconv.Atoi(readText(fmt.Sprintf("/sys/class/graphics/fb%d/stride", s.index))) // 0 is refused below
	if page.PixelSize < 2 || page.PixelSize > 4 || page.Stride < page.Size.X*page.PixelSize {
		return page, fmt.Errorf("cannot draw in %s, which has %d bits a pixel and %d bytes a row", s.path(), mode.bitsPerPixel, page.Stride)
	}
	return page, nil
}

// draw uses the font and the colours that the terminal has now.
func (t terminal) draw(page vcs.Page, cells []byte) error {
	font, err := t.font()
	if err != nil {
		return err
	}
	var palette vcs.Palette
	if err := ioctl(t.path(), kdGetPalette, &palette); err != nil {
		return err
	}
	return vcs.Draw(page, cells, font, &palette)
}

// changedRows returns the rows top <= y < bottom outside which two pages are the same.
func changedRows(a, b []byte, stride int) (top, bottom int) {
	same := func(y int) bool { return bytes.Equal(a[y*stride:][:stride], b[y*stride:][:stride]) }
	bottom = len(a) / stride
	for top < bottom && same(top) {
		top++
	}
	for top < bottom && same(bottom-1) {
		bottom--
	}
	return top, bottom
}
