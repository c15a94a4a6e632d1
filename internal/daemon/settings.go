package daemon

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/gpio"
)

// elRefreshEvery is how often an EL backlight's level is sent again. It is within the limit
// that chips.Dimmer sets.
const elRefreshEvery = 10 * time.Second

// settings is what clients have set. It lasts through sleep, inits and reloads.
type settings struct {
	contrast, backlight int  // percent
	brightness          int  // the source's brightness when followBrightness last ran
	trialContrast       *int // a borrower's contrast, used in place of contrast
	message             *chips.Message
	shown               *shownPicture // nil unless a client has put a picture up
	effects             chips.Effects
	icons, pins         []int // those that are on, in order
}

// presetDriver gives a new driver the levels and pins that its first Init is to send, so that
// the glass never gets the chip's default contrast.
func (s *session) presetDriver() error {
	backlight := s.settings.backlight
	if s.sleep.shouldSleep() {
		backlight = 0
	}
	if err := errors.Join(s.sendContrast(), s.sendBacklight(backlight)); err != nil {
		return err
	}
	return s.restoreSwitches("pin", &s.settings.pins, chips.Indicator.SetPin)
}

// restoreSettings sends the message, effects and icons again after Init has cleared them.
// After a reload the driver may refuse some of them, which are then dropped.
func (s *session) restoreSettings() error {
	set := &s.settings
	if set.message != nil {
		err := s.sendMessage(set.message)
		if s.logIfRefused("message", err) {
			s.forgetMessage()
		} else if err != nil {
			return err
		}
	}
	if set.effects != (chips.Effects{}) {
		err := s.panel.SetEffects(set.effects)
		if s.logIfRefused("effects", err) {
			set.effects = chips.Effects{}
		} else if err != nil {
			return err
		}
	}
	s.pending.layer = true
	return s.restoreSwitches("icon", &set.icons, chips.Indicator.SetIcon)
}

// restoreSwitches switches the listed icons or pins on.
func (s *session) restoreSwitches(verb string, on *[]int, set func(chips.Indicator, int, bool) error) error {
	indicator, ok := s.panel.Display.(chips.Indicator)
	for _, index := range slices.Clone(*on) {
		err := chips.Refusef("the %s has no %ss", s.cfg.Panel.Chip.Name, verb)
		if ok {
			err = set(indicator, index, true)
		}
		if s.logIfRefused(verb, err) {
			setListed(on, index, false)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// logIfRefused reports whether err is the driver's refusal of a setting that the given verb of
// ctl has made. It logs such a refusal.
func (s *session) logIfRefused(verb string, err error) bool {
	refused := errors.Is(err, chips.ErrRefused)
	if refused {
		s.logDropped(verb, err)
	}
	return refused
}

func (s *session) logDropped(verb string, cause error) {
	s.log.Warn("the new config has no place for what ctl "+verb+" has set", "cause", cause)
}

// setListed adds index to a sorted list of the icons or pins that are on, or removes it.
func setListed(list *[]int, index int, on bool) {
	i, found := slices.BinarySearch(*list, index)
	if on && !found {
		*list = slices.Insert(*list, i, index)
	} else if !on && found {
		*list = slices.Delete(*list, i, i+1)
	}
}

// followBrightness sets the backlight to the source's brightness, but only when that has
// changed. A level that a client has set lasts until then.
func (s *session) followBrightness() {
	percent := s.frames.brightness
	if percent == s.settings.brightness {
		return
	}
	s.settings.brightness = percent
	if percent == noBrightness { // a new screen, which starts at the config's level
		percent = s.cfg.Backlight.Percent
	}
	if s.cfg.Backlight.Present {
		s.settings.backlight = percent
		s.pending.backlight = true
	}
}

// updateLevels sends a lit panel the levels that are due.
func (s *session) updateLevels() error {
	if s.pending.contrast {
		if err := s.sendContrast(); err != nil {
			return err
		}
	}
	if !s.pending.backlight && !due(s.timers.elRefresh, time.Now()) {
		return nil
	}
	s.pending.backlight = false
	return s.sendBacklight(s.settings.backlight)
}

func (s *session) sendContrast() error {
	s.pending.contrast = false
	dimmer, ok := s.panel.Display.(chips.Dimmer)
	if !ok || s.cfg.Panel.Contrast == "" {
		return nil
	}
	percent := *cmp.Or(s.settings.trialContrast, &s.settings.contrast)
	return dimmer.SetContrast(s.cfg.Contrast.Drive(percent))
}

func (s *session) sendBacklight(percent int) error {
	s.timers.elRefresh = time.Time{}
	if s.cfg.Bus.Wired&gpio.Backlight != 0 {
		return s.panel.SetBacklightLine(percent > 0)
	}
	dimmer, ok := s.panel.Display.(chips.Dimmer)
	if !ok || s.cfg.Panel.Backlight == "" {
		return nil
	}
	if s.cfg.Panel.Backlight == chips.EL && percent > 0 {
		s.timers.elRefresh = time.Now().Add(elRefreshEvery)
	}
	return dimmer.SetBacklight(s.cfg.Backlight.Drive(percent))
}

// setMessage shows m for the duration or, if that is 0, until it is cleared. A nil m clears
// the message.
func (s *session) setMessage(m *chips.Message, duration time.Duration) error {
	if err := s.sendMessage(m); err != nil {
		return err
	}
	s.settings.message = m
	s.timers.message = deadlineAfter(duration)
	s.pending.draw = true
	if s.settings.shown.mixed() { // the message has taken that picture's layer
		s.forgetPicture()
	}
	if m != nil {
		s.clearStartPicture()
	}
	return nil
}

func (s *session) sendMessage(m *chips.Message) error {
	if err := s.panel.SendMessage(m, s.pause); err != nil {
		return err
	}
	if m != nil && m.Ticker {
		s.timers.ticker = time.Now()
	}
	return nil
}

// stepTicker moves a ticker message by one step, if a step is due.
func (s *session) stepTicker() error {
	began := time.Now()
	if !due(s.timers.ticker, began) {
		return nil
	}
	s.timers.ticker = time.Time{}
	ticker, ok := s.panel.Display.(chips.Ticker)
	if !ok {
		return nil
	}
	next, err := ticker.StepTicker(s.pause)
	if next != 0 {
		s.timers.ticker = began.Add(next)
		s.pending.snapshot = true
	}
	return err
}

func (s *session) forgetMessage() {
	s.settings.message = nil
	s.timers.message = time.Time{}
}

func (s *session) setEffects(e chips.Effects) error {
	if err := s.panel.SetEffects(e); err != nil {
		return err
	}
	s.settings.effects = e
	s.pending.draw = true
	if e != (chips.Effects{}) {
		s.clearStartPicture()
	}
	return nil
}

// deadlineAfter returns the time at which a duration that starts now ends. A duration of 0 has
// no end, and gives the zero time.
func deadlineAfter(duration time.Duration) time.Time {
	if duration == 0 {
		return time.Time{}
	}
	return time.Now().Add(duration)
}

// expire removes a message or a picture whose time is up.
func (s *session) expire() error {
	now := time.Now()
	if due(s.timers.message, now) {
		if err := s.setMessage(nil, 0); err != nil {
			return err
		}
	}
	if due(s.timers.picture, now) {
		return s.endPicture()
	}
	return nil
}
