package daemon

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/picture"
)

// longestName is in characters. No file has a longer one.
const longestName = 255

// shown is a picture that a client has put in place of the app's or, with a mix,
// over it on the chip's spare layer.
type shown struct {
	control.Shown
	given picture.Converted
	dots  *chips.Bitmap // those given, unless a reload has turned or changed the glass
	ends  time.Time     // zero if it stays until it is cleared
}

func (p *shown) mixed() bool { return p != nil && p.Mix != "" }

func (p *shown) endsAt() time.Time {
	if p == nil {
		return time.Time{}
	}
	return p.ends
}

// preparePicture takes dots, and not colours, which would add megabytes to the
// daemon's resident size.
func (s *session) preparePicture(r control.Request) (apply func() error, err error) {
	if err := s.checkSize(r.Picture); err != nil {
		return nil, err
	}
	if r.Mask != nil && r.Mask.Bounds() != r.Picture.Bounds() {
		return nil, errors.New("the mask must have the picture's size")
	}
	if r.For < 0 {
		return nil, errors.New("a picture cannot stay for a negative time")
	}
	p := &shown{
		Shown: control.Shown{Name: fmt.Sprintf("%.*s", longestName, r.Name)},
		given: picture.Converted{Dots: s.fit(r.Picture), Mask: r.Mask, Options: s.cfg.Picture},
	}
	if r.Mix != chips.Alone { // which needs no layer
		p.Mix = r.Mix
	}
	if err := s.adapt(p); err != nil {
		return nil, err
	}
	return func() error { return s.setPicture(p, r.For) }, nil
}

// adapt gives p its dots for this session's panel.
func (s *session) adapt(p *shown) (err error) {
	if _, canMix := s.screen.panel.Display.(chips.Mixer); p.mixed() && !canMix {
		return fmt.Errorf("the %s has no spare layer on which to mix a picture", s.cfg.Panel.Chip.Name)
	}
	p.dots, err = p.given.For(s.cfg.Picture, p.Mix)
	return err
}

// setPicture shows p in place of any earlier picture, and of any message, which
// on some chips would hide it.
func (s *session) setPicture(p *shown, lasts time.Duration) error {
	var err error
	if p.mixed() {
		err = s.setLayer(p, s.pause)
	} else {
		err = s.clear()
	}
	if err != nil {
		return err
	}
	if lasts > 0 {
		p.ends = time.Now().Add(lasts)
	}
	s.shown = p
	s.screen.drawDue = true
	return nil
}

func (s *session) setLayer(p *shown, pause func() error) error {
	if err := s.screen.panel.Display.(chips.Mixer).SetLayer(p.dots, p.Mix, pause); err != nil {
		return err
	}
	s.screen.message = nil
	s.screen.messageEnds = time.Time{}
	s.blankStart()
	return nil
}

// clear removes the message and the shown picture.
func (s *session) clear() error {
	if s.screen.message != nil {
		if err := s.setMessage(nil, 0); err != nil {
			return err
		}
	}
	return s.endPicture()
}

// endPicture leaves any message that was put over it.
func (s *session) endPicture() error {
	if s.shown.mixed() {
		return s.setMessage(nil, 0) // which frees the layer
	}
	s.shown = nil
	s.screen.drawDue = true
	return nil
}

// inherit takes over the picture of the session before a reload.
func (s *session) inherit(p *shown) {
	if p == nil {
		return
	}
	s.shown = p
	if err := s.adapt(p); err != nil {
		s.dropPicture(err)
	}
}

// restoreLayer gives a mixed picture back to a chip that has been initialised. After
// a reload, the chip may no longer have a layer for it.
func (s *session) restoreLayer() error {
	if !s.shown.mixed() {
		return nil
	}
	err := s.setLayer(s.shown, nil)
	if errors.Is(err, chips.ErrRefused) {
		s.dropPicture(err)
		return nil
	}
	return err
}

func (s *session) dropPicture(cause error) {
	s.log.Warn("the picture of ctl show is cleared", "cause", cause)
	s.shown = nil
}

// sent returns a copy of what the chip has been given to show, without its text and effects.
func (s *session) sent() *chips.Bitmap {
	b := new(*s.wanted())
	b.Pix = slices.Clone(b.Pix)
	b.Fine = slices.Clone(b.Fine)
	if !s.shown.mixed() {
		return b
	}
	for i, layer := range s.shown.dots.Pix {
		switch s.shown.Mix {
		case chips.Or:
			b.Pix[i] |= layer
		case chips.Xor:
			b.Pix[i] ^= layer
		case chips.And:
			b.Pix[i] &= layer
		case chips.Nor:
			b.Pix[i] = ^(b.Pix[i] | layer)
		}
	}
	return b
}
