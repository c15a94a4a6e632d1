//go:build browser

package browser

import (
	"bytes"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Parts of the sample app at 320x240.
var (
	titleBar = image.Rect(180, 2, 250, 14) // where it has no text
	keyLine  = image.Rect(4, 219, 316, 236)
	keycap   = image.Rect(304, 220, 315, 222) // dark while a digit is held
	stroke   = []image.Point{{20, 120}, {150, 125}, {300, 180}}
)

func TestAClickOnAKeyChangesThePicture(t *testing.T) {
	p := open(t, start(t, "demo").address(), desktop)
	p.awaitDark("the title bar shows", titleBar)
	before := p.ink("#glass", keyLine)
	p.click(key("7"))
	eventually(t, "the app answers the key", func() bool { return p.ink("#glass", keyLine) != before })

	at := p.within(key("5"), 0.5, 0.5)
	p.mouse("Pressed", at)
	p.awaitDark("the app shows a held key", keycap)
	p.mouse("Released", spot{1, 1})
	p.awaitClear("the key is let go, though the mouse has left it", keycap)
}

func TestADragOnTheGlassChangesThePicture(t *testing.T) {
	p := open(t, start(t, "demo").address(), desktop)
	first, last := oneDot(stroke[0]), oneDot(stroke[2])
	p.awaitClear("the pad is empty", first)
	p.awaitClear("the pad is empty", last)
	p.drag(stroke...)
	p.awaitDark("ink where the drag began", first)
	p.awaitDark("ink where it ended", last)
	p.click(key("ESC"))
	p.awaitClear("Esc wipes the ink", last)
}

func TestAFingerOnAPhone(t *testing.T) {
	p := open(t, start(t, "demo").address(), phone)
	if width := eval[int](p, `document.documentElement.scrollWidth`); width != phone["width"] {
		t.Errorf("the page is %d pixels wide", width)
	}
	p.finger(p.dots(stroke...)...)
	p.awaitDark("ink where the finger landed", oneDot(stroke[0]))
	p.awaitDark("ink where it was lifted", oneDot(stroke[2]))
	p.finger(p.within(key("ESC"), 0.5, 0.5))
	p.awaitClear("a tap on Esc wipes the ink", oneDot(stroke[2]))
}

// takeOver draws in the demo's file as it advises, after which it prints the input.
func takeOver(demo program) {
	demo.Helper()
	must(demo.T, exec.Command("sh", "-c", demo.await(`(head -c .*)\n`)).Run())
	demo.await("the sample app has stopped")
}

func TestTheKeyboardAloneWorksKeysAndTouch(t *testing.T) {
	demo := start(t, "demo")
	p := open(t, demo.address(), desktop)
	takeOver(demo)
	p.typed("Digit4", "ArrowUp", "Escape")
	p.typed("Tab", "ArrowRight", "ArrowRight", "ArrowDown", "Space") // on the glass
	p.typed("Tab", "Space", "Tab", "Enter", "Digit0")                // on keys 1 and 2
	demo.await("here.\nKEY_4 down\nKEY_4 up\nKEY_UP down\nKEY_UP up\nKEY_ESC down\nKEY_ESC up\n(touch 168,124\n)+lift\n" +
		"KEY_1 down\nKEY_1 up\nKEY_2 down\nKEY_2 up\nKEY_0 down\nKEY_0 up\n")
}

func TestAClosedPageLetsGo(t *testing.T) {
	demo := start(t, "demo")
	p := open(t, demo.address(), desktop)
	takeOver(demo)
	p.keyboard("keyDown", "Digit9")
	p.mouse("Pressed", p.dots(stroke[0])[0])
	demo.await("KEY_9 down\ntouch 20,120\n")
	p.close()
	demo.await("KEY_9 up\n")
	demo.await("lift\n")
}

func TestADrawingShowsWithItsGrays(t *testing.T) {
	demo := start(t, "demo", "--gray")
	p := open(t, demo.address(), desktop)
	var row []byte
	for _, shade := range []byte{255, 170, 85, 0} {
		row = append(row, bytes.Repeat([]byte{shade}, glass.X)...)
	}
	must(t, os.WriteFile(demo.await(`framebuffer: (.*)\n`), bytes.Repeat(row, glass.Y), 0o600))
	p.awaitDark("the drawing shows", image.Rect(240, 0, 320, 240))
	p.awaitClear("the drawing shows", image.Rect(0, 0, 80, 240))
	for lighter, x := -1.0, 0; x < glass.X; x += 80 {
		ink := p.ink("#glass", oneDot(image.Pt(x+40, 100)))
		if ink < lighter+0.15 || ink != p.ink("#glass", oneDot(image.Pt(x+41, 100))) {
			t.Errorf("the band at %d has an opacity of %.2f after %.2f, or is dithered", x, ink, lighter)
		}
		lighter = ink
	}
}

func TestOutlinesAndPlot(t *testing.T) {
	p := open(t, start(t, "demo").address(), desktop)
	chart, pad := image.Rect(4, 21, 200, 100), image.Rect(4, 115, 316, 185)
	if p.ink("#outlines", chart) != 0 {
		t.Error("there are outlines before they are asked for")
	}
	p.click("#outline")
	eventually(t, "the moving chart is outlined", func() bool { return p.ink("#outlines", chart) > 0 })
	if p.ink("#outlines", pad) != 0 {
		t.Error("the still pad is outlined")
	}
	p.until(`/^last [1-9]\d{0,2} .*%% of a full redraw$/.test(document.querySelector("#cost").textContent)`)
	p.until(`{
		const plot = document.querySelector("#plot"), copy = new OffscreenCanvas(plot.width, 1).getContext("2d");
		copy.drawImage(plot, 0, 1 - plot.height);
		copy.getImageData(0, 0, plot.width, 1).data.some(Boolean);
	}`)
}

func TestContrastBacklightAndSleep(t *testing.T) {
	p := open(t, start(t, "demo").address(), desktop)
	p.awaitDark("the title bar shows", titleBar)
	const ground = `getComputedStyle(document.querySelector("#window")).backgroundColor`
	lit := eval[string](p, ground)
	p.click("#light")
	p.until(ground+` !== %q`, lit)
	p.click("#light")
	p.until(ground+` === %q`, lit)

	p.click("#sleep")
	p.awaitClear("the glass goes blank", titleBar)
	p.until(ground+` !== %q && document.querySelector("#state").textContent === "asleep"`, lit)
	p.click(key("1"))
	p.awaitDark("a key wakes the panel", titleBar)
	p.until(`!document.querySelector("#sleep").checked`)

	slide := func(to float64) {
		p.mouse("Pressed", p.within("#contrast", to, 0.5))
		p.mouse("Released", p.within("#contrast", to, 0.5))
	}
	slide(0.25)
	p.awaitInk("low contrast fades the dots", titleBar, 0.15, 0.5)
	slide(0.99)
	p.awaitDark("high contrast darkens the ground", oneDot(stroke[0]))
}

func TestThePageSaysWhatAChipLacks(t *testing.T) {
	for chip, note := range map[string]string{"ra8835a": "The RA8835A has no keypad or touch input.", "ra8816": "The RA8816 has no touch input."} {
		t.Run(chip, func(t *testing.T) {
			p := open(t, start(t, "demo", "--chip", chip).address(), desktop)
			if got := p.text("#note"); got != note || !p.visible("#note") || p.visible("#touch-hint") {
				t.Errorf("the note is %q, or is hidden, or touch is offered", got)
			}
			if has := chip == "ra8816"; p.visible("#keypad") != has || p.visible("#icons") != has {
				t.Errorf("the keypad and the icon row should be shown: %v", has)
			}
			if spare := eval[int](p, `document.querySelector("#window").offsetWidth - document.querySelector("#glass").offsetWidth`); spare != 20 {
				t.Errorf("the glass has margins of %d pixels together", spare)
			}
		})
	}
}

func TestAHostileNameStaysText(t *testing.T) {
	const name = `<img src=x onerror="window.hit=1"><script>window.hit=1&amp;`
	config := filepath.Join(t.TempDir(), name+".toml")
	must(t, os.WriteFile(config, []byte(`
		panel = {chip = "ra8835a", size = "320x240", clock = "10MHz"}
		bus = {type = "emulator"}
		framebuffer = {source = "file", path = "fb"}
		control = {socket = "s"}
		viewer = {enabled = true}
	`), 0o600))
	p := open(t, start(t, "run", "--config", config).address(), desktop)
	if got, title := p.text("#name"), eval[string](p, `document.title`); got != name || title != "raiofb "+name {
		t.Errorf("the name reads %q, and the title %q", got, title)
	}
	if eval[bool](p, `"hit" in window || document.images.length > 0 || document.scripts.length > 1`) {
		t.Error("the name has become markup")
	}
}

// This also shows that the other tests would notice a problem.
func TestThePolicyStopsMarkupAndOtherOrigins(t *testing.T) {
	other := start(t, "demo", "--chip", "ra8815").address()
	p := open(t, start(t, "demo", "--chip", "ra8815").address(), desktop)
	defer p.discard()
	if !eval[bool](p, `try { document.body.innerHTML = "<b>"; false } catch { true }`) {
		t.Error("a script can write markup")
	}
	eval[any](p, `new Image().src = %q`, other+"icon.svg")
	eventually(t, "the policy refuses another origin", func() bool {
		all := strings.Join(p.problems(), "\n")
		return strings.Contains(all, "img-src 'self'") && strings.Contains(all, "left the page's origin")
	})
}
