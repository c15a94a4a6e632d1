package viewer

import (
	"crypto/rand"
	"errors"
	"sync"

	"raiofb/internal/config"
)

// Service starts, moves and stops a viewer as the config changes from one reload to the next.
// In the zero value, the viewer is off.
type Service struct {
	mu      sync.Mutex
	current endpoint
	server  *Server
}

// endpoint is the viewer's config, with the address that was bound and the token in use.
type endpoint struct {
	setting      config.Viewer
	bound, token string
}

// Announce is called after each change. The address is empty when the viewer is off.
type Announce func(address string, exposed bool)

// Apply starts, moves or stops the viewer. After an error, or a call of undo, it
// is back at the address that it had.
func (s *Service) Apply(panel Daemon, setting config.Viewer, announce Announce) (undo func(), err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	old := s.current
	if setting.Enabled == old.setting.Enabled && (!setting.Enabled || setting.Listen == old.setting.Listen) {
		return func() {}, nil
	}
	announceCurrent := func() {
		if s.server == nil {
			announce("", false)
		} else {
			announce(s.server.Address(), s.server.Exposed())
		}
	}
	if err := s.move(panel, endpoint{setting, setting.Listen, rand.Text()}); err != nil {
		if restoreErr := s.move(panel, old); restoreErr != nil {
			announceCurrent()
			err = errors.Join(err, restoreErr)
		}
		return nil, err
	}
	announceCurrent()
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		_ = s.move(panel, old) // if its port has been taken meanwhile, it is announced as off
		announceCurrent()
	}, nil
}

// move restarts the viewer at another endpoint. It closes the old listener first, because the
// new address may overlap the old one.
func (s *Service) move(panel Daemon, to endpoint) error {
	s.stop()
	if !to.setting.Enabled {
		return nil
	}
	listener, err := bind(to.bound)
	if err != nil {
		return err
	}
	to.bound = listener.Addr().String()
	s.server = serve(listener, to.setting.Listen, to.token, panel)
	s.current = to
	return nil
}

func (s *Service) stop() {
	if s.server != nil {
		s.server.Close()
	}
	s.server = nil
	s.current = endpoint{}
}

// Close stops the viewer.
func (s *Service) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop()
}
