package wiring

import (
	"fmt"
	"html"
	"strconv"
	"strings"
)

// The drawing has a row for each wire, so that none cross. Lengths are in pixels.
const (
	svgWidth   = 930
	rowHeight  = 20
	partHead   = 42 // a part's name and note, above its first wire
	groupSpace = 12
	boxTop     = 48
	boxHead    = 34

	hostLeft, hostRight     = 16, 176
	partLeft, partRight     = 380, 650
	moduleLeft, moduleRight = 704, 914
)

const (
	textColour  = "#222"
	lcdColour   = "#b000b0"
	mutedColour = "#666"
)

var supplyColours = map[string]string{fiveVolts: "#d02020", threeVolts: "#d07000", ground: textColour}

// drawing writes SVG elements.
type drawing struct{ strings.Builder }

func (d *drawing) text(x, y int, anchor, colour, text string) {
	if text != "" {
		text = strings.ReplaceAll(text, "kOhm", "kΩ")
		fmt.Fprintf(d, "<text x=\"%d\" y=\"%d\" text-anchor=%q fill=%q>%s</text>\n", x, y+4, anchor, colour, html.EscapeString(text))
	}
}

func (d *drawing) heading(x, y int, anchor, text string) {
	d.WriteString(`<g font-weight="bold">`)
	d.text(x, y, anchor, textColour, text)
	d.WriteString("</g>\n")
}

func (d *drawing) line(from, to, y int, colour string) {
	fmt.Fprintf(d, "<path d=\"M%d %dH%d\" stroke=%q stroke-width=\"1.5\"/>\n", from, y, to, colour)
}

func (d *drawing) box(left, right, top, bottom int, fill string) {
	fmt.Fprintf(d, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"4\" fill=%q stroke=%q/>\n", left, top, right-left, bottom-top, fill, mutedColour)
}

// SVG draws the circuit: the host on the left, the parts in the middle, and the module
// on the right.
func (c Circuit) SVG() string {
	var body drawing
	y := boxTop + boxHead
	for _, group := range c.groups() {
		if part := group[0].Part; part != nil {
			body.part(part, y, len(group))
			y += partHead
		}
		for _, w := range group {
			body.wire(w, y+rowHeight/2)
			y += rowHeight
		}
		y += groupSpace
	}

	var d drawing
	height := y + 56
	fmt.Fprintf(&d, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12">`+"\n",
		svgWidth, height)
	fmt.Fprintf(&d, "<title>%s</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n", html.EscapeString(c.Title))
	d.heading(hostLeft, boxTop/3, "start", c.Title)
	d.text(hostLeft, boxTop*3/4, "start", supplyColours[fiveVolts], c.Danger)
	d.box(hostLeft, hostRight, boxTop, y, "#e4f2e4")
	d.heading((hostLeft+hostRight)/2, boxTop+boxHead/2, "middle", c.Host)
	d.box(moduleLeft, moduleRight, boxTop, y, "#e4ecf8")
	d.heading((moduleLeft+moduleRight)/2, boxTop+boxHead/2, "middle", c.Module)
	d.WriteString(body.String())
	d.text(hostLeft, y+20, "start", lcdColour, "Wires of this colour carry the LCD voltage, which destroys any other pin that it touches.")
	d.text(hostLeft, y+40, "start", mutedColour, "A number is a pin of the header, a part or the module. Check the module's pins and its bus strap against its datasheet.")
	d.WriteString("</svg>\n")
	return d.String()
}

func (d *drawing) part(p *Part, top, wires int) {
	const middle = (partLeft + partRight) / 2
	d.box(partLeft, partRight, top, top+partHead+wires*rowHeight+2, "#f6f2e4")
	d.heading(middle, top+14, "middle", p.Ref+": "+p.Name)
	d.text(middle, top+30, "middle", mutedColour, p.Note)
}

func (d *drawing) wire(w Wire, y int) {
	colour := "#2050b0"
	if supplyColour, ok := supplyColours[w.From]; ok {
		colour = supplyColour
	}
	if w.fromLCDSupply() {
		colour = lcdColour
	}
	if w.From != "" {
		d.start(w, y, colour)
	}
	if w.LCD {
		colour = lcdColour
	}
	if w.Part != nil {
		d.text(partLeft+8, y, "start", textColour, w.In)
		d.text(partRight-8, y, "end", textColour, w.Out)
	}
	if w.To == "" {
		return
	}
	switch {
	case w.unconnected():
		d.text(moduleLeft-8, y, "end", colour, setByChip)
	case w.Part != nil:
		d.line(partRight, moduleLeft, y, colour)
	}
	d.text(moduleLeft+22, y, "end", textColour, pinNumber(w.Pin))
	d.text(moduleLeft+32, y, "start", colour, w.To)
}

// start draws a wire from the host's side to its part or the module, and its resistor.
func (d *drawing) start(w Wire, y int, colour string) {
	from, to := hostRight, moduleLeft
	if w.Part != nil {
		to = partLeft
	}
	if w.fromLCDSupply() { // a separate supply is drawn outside the host's box
		from = partLeft - 60
		d.text(from-6, y, "end", colour, w.From)
	} else {
		d.text(hostRight-32, y, "end", colour, w.From)
		d.text(hostRight-8, y, "end", textColour, pinNumber(w.Header))
	}
	d.line(from, to, y, colour)
	if w.Pull == "" {
		return
	}
	const x, rise = hostRight + 24, 9
	fmt.Fprintf(d, "<circle cx=\"%d\" cy=\"%d\" r=\"2.5\" fill=%q/>\n", x, y, colour)
	fmt.Fprintf(d, "<path d=\"M%d %dv%dh10m0 -3h22v6h-22zm22 3h10\" fill=\"none\" stroke=%q/>\n", x, y, -rise, supplyColours[w.Pull])
	d.text(x+48, y-rise, "start", supplyColours[w.Pull], pullResistor+" to "+w.Pull)
}

func pinNumber(pin int) string {
	if pin == 0 {
		return ""
	}
	return strconv.Itoa(pin)
}
