//go:build vm

package vm

import (
	"image"
	"os"
	"testing"
	"time"
)

func (b board) tapGlass(t *testing.T) {
	b.touch(t, image.Pt(100, 100))
	time.Sleep(300 * time.Millisecond)
	must(t, b.panel.Lift())
}

// testBlankedConsole wants the present text after one touch or key.
func testBlankedConsole(t *testing.T) {
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8806Int)
	b.serve(t, keypadConfig+"[touch]")
	c := openConsole(t)
	for text, wake := range map[string]func(*testing.T){
		"touch": b.tapGlass,
		"key": func(t *testing.T) {
			b.flip(t, 's', true)
			time.Sleep(300 * time.Millisecond)
			b.flip(t, 's', false)
		},
	} {
		c.print(t, "\033cold")
		b.wantGlass(t, "", c.render("old"))
		fb := app{File: open(t, fbPath, os.O_RDONLY)}
		fb.blank(t, fbBlankPowerdown)
		b.wantGlass(t, "", white(glassWidth, glassHeight))
		c.print(t, "\r\n"+text)
		time.Sleep(300 * time.Millisecond)
		wake(t)
		b.wantGlass(t, text, c.render("old", text))
	}
}

// testBlankingTime takes real time, and the console's shortest is a minute.
func testBlankingTime(t *testing.T) {
	loadModule(t, "raiofb", "")
	b := newBoard(t, ra8806Int)
	b.serve(t, "[touch]")
	c := openConsole(t)
	c.print(t, "\033[9;1]temperature 20\r\n")
	defer c.print(t, "\033[9;0]")
	time.Sleep(20 * time.Second)
	b.tapGlass(t)
	time.Sleep(45 * time.Second)
	must(t, compare(b.panel.Glass(), c.render("temperature 20")))

	b.wantGlass(t, "", white(glassWidth, glassHeight))
	b.tapGlass(t)
	c.print(t, "ALARM")
	b.wantGlass(t, "alarm", c.render("temperature 20", "ALARM"))
}
