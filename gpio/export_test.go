package gpio

import (
	"time"

	"github.com/warthog618/go-gpiocdev/uapi"
)

// Kernel stands in for the ioctls of a line request, and for the clock.
type Kernel interface {
	Set(uapi.LineValues) error
	Get(mask uapi.LineBitmap) (uapi.LineBitmap, error)
	Configure(uapi.LineConfig) error
	Delay(time.Duration)
}

type kernelModel struct{ Kernel }

func (k kernelModel) set(v uapi.LineValues) error                    { return k.Set(v) }
func (k kernelModel) get(m uapi.LineBitmap) (uapi.LineBitmap, error) { return k.Get(m) }
func (k kernelModel) configure(c uapi.LineConfig) error              { return k.Configure(c) }
func (k kernelModel) close() error                                   { return nil }

// ChardevOn also returns the offsets of the request's lines.
func ChardevOn(k Kernel, label string, pins Pins) (*Chardev, []int) {
	c, offsets := newChardev(controller{path: "/dev/gpiochip0", label: label}, pins)
	c.request = kernelModel{k}
	c.delay = func(d time.Duration) { k.Delay(d) }
	return c, offsets
}

// Memory stands in for mapped registers.
type Memory interface {
	Load(offset int) uint32
	Store(offset int, value uint32)
}

type memoryModel struct{ Memory }

func (m memoryModel) load(offset int) uint32         { return m.Load(offset) }
func (m memoryModel) store(offset int, value uint32) { m.Store(offset, value) }
func (m memoryModel) close() error                   { return nil }

// RegistersOn uses m, or if that is nil maps the file at path.
func RegistersOn(m Memory, path, label string, kernel Lines, pins Pins) (r *Registers, err error) {
	l, _ := layoutOf(label)
	r, err = newRegisters(l, kernel, pins)
	if err != nil {
		return nil, err
	}
	if m == nil {
		return r, r.mapFile(path)
	}
	r.file = memoryModel{m}
	return r, nil
}

// RunAssemblyOn makes r run its scripts on words, as it would on mapped registers. After
// each run it calls done, with a way to make the same run in Go on another Memory.
func (r *Registers) RunAssemblyOn(words []uint32, done func(inGo func(Memory))) {
	r.base = &words[0]
	r.runner.run = func(r *Registers, first, again *store, data []byte) {
		runMapped(r, first, again, data)
		done(func(m Memory) {
			file := r.file
			r.file = memoryModel{m}
			runInGo(r, first, again, data)
			r.file = file
		})
	}
}

// DropScripts makes p move its pins through Drive and Wait. It reports whether p had any.
func (p *Parallel) DropScripts() bool {
	had := p.cycles != nil
	p.cycles = nil
	return had
}

// modelClock is a Clock as a timeSource.
type modelClock struct{ Clock }

func (c modelClock) now() time.Time                  { return time.Time{}.Add(c.Now()) }
func (c modelClock) since(t time.Time) time.Duration { return c.now().Sub(t) }
func (modelClock) sleep(time.Duration)               {}

// MeasureOn has delays measured as after opening, on another clock.
func (c *Chardev) MeasureOn(clock Clock)   { c.clock = modelClock{clock} }
func (r *Registers) MeasureOn(clock Clock) { r.measure(modelClock{clock}) }
