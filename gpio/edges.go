package gpio

import (
	"fmt"
	"os"

	"github.com/warthog618/go-gpiocdev/uapi"
)

// edgeWatch turns the falling edges of one line into wake-ups.
type edgeWatch struct {
	request *os.File
	edges   chan struct{}
}

func watchFalling(chip requester, offset int) (*edgeWatch, error) {
	request, err := chip.request([]int{offset}, uapi.LineConfig{
		Flags: uapi.LineFlagInput | uapi.LineFlagEdgeFalling | uapi.LineFlagBiasPullUp,
	})
	if err != nil {
		return nil, fmt.Errorf("%w (%v needs a pin that can raise interrupts)", err, Int)
	}
	w := &edgeWatch{request: request, edges: make(chan struct{}, 1)}
	go w.forward()
	return w, nil
}

func (w *edgeWatch) forward() {
	defer close(w.edges)
	var events [1024]byte // the kernel hands over whole 48-byte records
	for {
		if _, err := w.request.Read(events[:]); err != nil {
			return
		}
		select {
		case w.edges <- struct{}{}:
		default:
		}
	}
}

func (w *edgeWatch) close() error { return w.request.Close() }
