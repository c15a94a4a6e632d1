//go:build browser

package browser

import (
	"cmp"
	"encoding/json"
	"fmt"
	"image"
	"net/url"
	"testing"
)

// page is the viewer in a tab. The test fails if the page logs anything, throws,
// or asks another origin for anything.
type page struct {
	*testing.T
	target, session string
	host            string
}

var (
	desktop = object{"width": 1040, "height": 800, "deviceScaleFactor": 1, "mobile": false}
	phone   = object{"width": 360, "height": 640, "deviceScaleFactor": 2, "mobile": true}
)

func open(t *testing.T, address string, screen object) *page {
	t.Helper()
	parsed, err := url.Parse(address)
	must(t, err)
	var ids struct{ TargetID, SessionID string }
	browser.call(t, "", "Target.createTarget", object{"url": "about:blank", "newWindow": true}, &ids)
	browser.call(t, "", "Target.attachToTarget", object{"targetId": ids.TargetID, "flatten": true}, &ids)
	p := &page{t, ids.TargetID, ids.SessionID, parsed.Host}
	t.Cleanup(p.close)
	for _, domain := range []string{"Runtime", "Log", "Network"} {
		p.call(domain+".enable", nil)
	}
	p.call("Emulation.setDeviceMetricsOverride", screen)
	p.call("Emulation.setTouchEmulationEnabled", object{"enabled": screen["mobile"]})
	p.call("Emulation.setFocusEmulationEnabled", object{"enabled": true})
	p.call("Page.navigate", object{"url": address})
	p.until(`document.querySelector("#state")?.textContent === "live"`)
	return p
}

func (p *page) call(method string, params object) {
	p.Helper()
	browser.call(p.T, p.session, method, params, nil)
}

func (p *page) close() {
	if p.target == "" {
		return
	}
	for _, problem := range p.problems() {
		p.Error(problem)
	}
	p.discard()
}

func (p *page) discard() {
	browser.call(p.T, "", "Target.closeTarget", object{"targetId": p.target}, nil)
	p.target = ""
}

func (p *page) problems() (list []string) {
	requests := 0
	for _, e := range browser.eventsOf(p.session) {
		switch e.Method {
		case "Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded":
			list = append(list, fmt.Sprintf("%s: %s", e.Method, e.Params))
		case "Network.requestWillBeSent", "Network.webSocketCreated":
			var params struct {
				URL     string
				Request struct{ URL string }
			}
			must(p.T, json.Unmarshal(e.Params, &params))
			to, err := url.Parse(cmp.Or(params.URL, params.Request.URL))
			requests++
			if err != nil || to.Host != p.host {
				list = append(list, fmt.Sprintf("a request left the page's origin, for %v", to))
			}
		}
	}
	if requests == 0 {
		list = append(list, "no request was seen")
	}
	return list
}

func eval[T any](p *page, format string, args ...any) T {
	p.Helper()
	var reply struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	expression := fmt.Sprintf(format, args...)
	browser.call(p.T, p.session, "Runtime.evaluate", object{"expression": expression, "returnByValue": true}, &reply)
	if reply.ExceptionDetails != nil {
		p.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

func (p *page) until(format string, args ...any) {
	p.Helper()
	eventually(p.T, fmt.Sprintf(format, args...), func() bool { return eval[bool](p, format, args...) })
}

func (p *page) text(selector string) string {
	return eval[string](p, `document.querySelector(%q).textContent`, selector)
}

func (p *page) visible(selector string) bool {
	return eval[bool](p, `document.querySelector(%q).checkVisibility()`, selector)
}

// spot is a place in the window.
type spot struct{ X, Y float64 }

// within returns the place at a fraction of an element's width and height.
func (p *page) within(selector string, x, y float64) spot {
	return eval[spot](p, `{
		const element = document.querySelector(%q);
		element.scrollIntoView({block: "nearest"});
		const box = element.getBoundingClientRect();
		({X: box.left + %v * box.width, Y: box.top + %v * box.height});
	}`, selector, x, y)
}

// glass is the size of the panel in most tests.
var glass = image.Pt(320, 240)

// dots returns where the middles of some dots are.
func (p *page) dots(dots ...image.Point) (places []spot) {
	from, to := p.within("#glass", 0, 0), p.within("#glass", 1, 1)
	for _, at := range dots {
		places = append(places, spot{
			from.X + (to.X-from.X)*(float64(at.X)+0.5)/float64(glass.X),
			from.Y + (to.Y-from.Y)*(float64(at.Y)+0.5)/float64(glass.Y),
		})
	}
	return places
}

func key(name string) string { return fmt.Sprintf(`#keypad [title="KEY_%s"]`, name) }

func (p *page) mouse(what string, at spot) {
	p.call("Input.dispatchMouseEvent", object{"type": "mouse" + what, "x": at.X, "y": at.Y, "button": "left", "clickCount": 1})
}

func (p *page) click(selector string) {
	at := p.within(selector, 0.5, 0.5)
	p.mouse("Pressed", at)
	p.mouse("Released", at)
}

func (p *page) drag(dots ...image.Point) {
	places := p.dots(dots...)
	p.mouse("Pressed", places[0])
	for _, at := range places[1:] {
		p.mouse("Moved", at)
	}
	p.mouse("Released", places[len(places)-1])
}

// finger puts a finger down at the first place, and lifts it at the last.
func (p *page) finger(places ...spot) {
	kind := "touchStart"
	for _, at := range places {
		p.call("Input.dispatchTouchEvent", object{"type": kind, "touchPoints": []object{{"x": at.X, "y": at.Y}}})
		kind = "touchMove"
	}
	p.call("Input.dispatchTouchEvent", object{"type": "touchEnd", "touchPoints": []object{}})
}

// keyboard sends keyDown or keyUp.
func (p *page) keyboard(kind, code string) {
	virtual := map[string]int{"Tab": 9, "Enter": 13, "Space": 32}
	p.call("Input.dispatchKeyEvent", object{"type": kind, "code": code, "key": code, "windowsVirtualKeyCode": virtual[code]})
}

func (p *page) typed(codes ...string) {
	for _, code := range codes {
		p.keyboard("keyDown", code)
		p.keyboard("keyUp", code)
	}
}

// ink returns the mean opacity, from 0 to 1, of some dots' part of a canvas. It
// reads a copy, since Chromium warns of reading the same canvas often.
func (p *page) ink(selector string, dots image.Rectangle) float64 {
	return eval[float64](p, `{
		const canvas = document.querySelector(%q), scale = document.querySelector("#glass").width / %d;
		const [x, y, w, h] = [%d, %d, %d, %d].map((n) => n * scale);
		const copy = new OffscreenCanvas(w, h).getContext("2d");
		copy.drawImage(canvas, -x, -y);
		copy.getImageData(0, 0, w, h).data.reduce((sum, value, i) => sum + (i %% 4 === 3) * value, 0) / (255 * w * h);
	}`, selector, glass.X, dots.Min.X, dots.Min.Y, dots.Dx(), dots.Dy())
}

// awaitInk waits until the opacity of part of the glass is within bounds.
func (p *page) awaitInk(what string, dots image.Rectangle, least, most float64) {
	p.Helper()
	eventually(p.T, what, func() bool {
		ink := p.ink("#glass", dots)
		return ink >= least && ink <= most
	})
}

func (p *page) awaitDark(what string, dots image.Rectangle) {
	p.Helper()
	p.awaitInk(what, dots, 0.6, 1)
}

func (p *page) awaitClear(what string, dots image.Rectangle) {
	p.Helper()
	p.awaitInk(what, dots, 0, 0.15)
}

func oneDot(at image.Point) image.Rectangle { return image.Rect(at.X, at.Y, at.X+1, at.Y+1) }

func (p *page) screenshot() []byte {
	var shot struct{ Data []byte }
	browser.call(p.T, p.session, "Page.captureScreenshot", nil, &shot)
	return shot.Data
}
