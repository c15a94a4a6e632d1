package daemon

import (
	"errors"
	"sync"
	"time"

	"raiofb/chips/emu"
	"raiofb/internal/config"
	"raiofb/internal/panel"
)

// openedPanel is an open panel and, if it is emulated, the means to stop its clock.
type openedPanel struct {
	*panel.Device
	stopClock func() // nil if there is none to stop
}

func openPanel(cfg *config.Config, opts *Options) (*openedPanel, error) {
	if opts.OpenPanel != nil {
		p, err := opts.OpenPanel(cfg)
		if err != nil {
			return nil, err
		}
		return &openedPanel{Device: p}, nil
	}
	p, err := panel.Open(cfg.Name, cfg.Panel, cfg.Bus, opts.Tap)
	if err != nil {
		return nil, err
	}
	if p.Emulator == nil {
		return &openedPanel{Device: p}, nil
	}
	return &openedPanel{p, startEmulatorClock(p.Emulator, cfg.HasInput())}, nil
}

func (p *openedPanel) close() error {
	if p.stopClock != nil {
		p.stopClock()
	}
	return p.Close()
}

// startEmulatorClock moves an emulator's clock along with the real one, so that its keys
// are debounced and its effects run while the bus is at rest.
func startEmulatorClock(module *emu.Panel, input bool) (stop func()) {
	step := 100 * time.Millisecond
	if input {
		step = 4 * time.Millisecond
	}
	stopped := make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		ticker := time.NewTicker(step)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				module.Wait(step)
			}
		}
	})
	return func() {
		close(stopped)
		wg.Wait()
	}
}

// attach makes p the panel of a session that has none. Its init is due at once.
func (s *session) attach(p *openedPanel) error {
	s.panel = p
	s.warned = false
	s.timers.retry = time.Time{}
	s.input.intBroken = false
	if s.cfg.HasInput() {
		s.input.interrupts = p.Interrupts
	}
	return s.presetDriver()
}

// detach leaves the panel, if there is one, as the config asks, and closes it.
func (s *session) detach() error {
	if s.panel == nil {
		return nil
	}
	err := errors.Join(s.shutDown(), s.saveSnapshot(), s.panel.close())
	s.panel = nil
	s.input.interrupts = nil
	return err
}
