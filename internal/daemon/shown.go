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

// maxNameLength is in characters. No file has a longer one.
const maxNameLength = 255

// shownPicture is a picture that a client has put in place of the app's or, with a mix,
// over it on the chip's spare layer.
type shownPicture struct {
	control.Shown
	original picture.Converted
	dots     *chips.Bitmap // the original's dots, adapted if a reload has turned or changed the glass
}

func (p *shownPicture) mixed() bool { return p != nil && p.Mix != "" }

// preparePicture checks a picture request, and returns the function that shows it. The request
// carries dots, because colours would add megabytes to the daemon's resident size.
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
	p := &shownPicture{
		Shown:    control.Shown{Name: fmt.Sprintf("%.*s", maxNameLength, r.Name)},
		original: picture.Converted{Dots: s.toBitmap(r.Picture), Mask: r.Mask, Options: s.cfg.Picture},
	}
	if r.Mix != chips.Alone { // chips.Alone needs no layer
		p.Mix = r.Mix
	}
	if err := s.convertPicture(p); err != nil {
		return nil, err
	}
	return func() error { return s.setPicture(p, r.For) }, nil
}

// convertPicture sets p.dots from the original, for this session's glass.
func (s *session) convertPicture(p *shownPicture) (err error) {
	p.dots, err = p.original.For(s.cfg.Picture, p.Mix)
	return err
}

func (s *session) mixer() (chips.Mixer, error) {
	mixer, ok := s.panel.Display.(chips.Mixer)
	if !ok {
		return nil, chips.Refusef("the %s has no spare layer on which to mix a picture", s.cfg.Panel.Chip.Name)
	}
	return mixer, nil
}

// setPicture shows p in place of any earlier picture, and of any message, which
// on some chips would hide it.
func (s *session) setPicture(p *shownPicture, duration time.Duration) error {
	var err error
	if p.mixed() {
		err = s.setLayer(p)
	} else {
		err = s.clear()
	}
	if err != nil {
		return err
	}
	s.settings.shown = p
	s.timers.picture = deadlineAfter(duration)
	s.pending.draw = true
	return nil
}

func (s *session) setLayer(p *shownPicture) error {
	mixer, err := s.mixer()
	if err != nil {
		return err
	}
	if err := mixer.SetLayer(p.dots, p.Mix, s.pause); err != nil {
		return err
	}
	s.forgetMessage()
	s.pending.draw = true
	s.clearStartPicture()
	return nil
}

// restoreLayer sends a mixed picture again, if that is due. After a reload, the chip
// may no longer have a layer for it.
func (s *session) restoreLayer() error {
	isDue := s.pending.layer && s.settings.shown.mixed()
	s.pending.layer = false
	if !isDue {
		return nil
	}
	err := s.setLayer(s.settings.shown)
	if s.logIfRefused("show", err) {
		s.forgetPicture()
		return nil
	}
	return err
}

// clear removes the message and the shown picture.
func (s *session) clear() error {
	if s.settings.message != nil {
		if err := s.setMessage(nil, 0); err != nil {
			return err
		}
	}
	return s.endPicture()
}

// endPicture removes the shown picture, and leaves any message that was put over it.
func (s *session) endPicture() error {
	if s.settings.shown.mixed() {
		return s.setMessage(nil, 0) // this frees the layer
	}
	s.forgetPicture()
	return nil
}

func (s *session) forgetPicture() {
	s.settings.shown = nil
	s.timers.picture = time.Time{}
	s.pending.draw = true
}

// sentPicture returns a copy of what the chip has been given to show, without its text and effects.
func (s *session) sentPicture() *chips.Bitmap {
	b := new(*s.currentPicture())
	b.Pix = slices.Clone(b.Pix)
	b.Fine = slices.Clone(b.Fine)
	shown := s.settings.shown
	if !shown.mixed() {
		return b
	}
	for i, layer := range shown.dots.Pix {
		switch shown.Mix {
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
