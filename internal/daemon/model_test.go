package daemon_test

import (
	"errors"
	"flag"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

var (
	sequences = flag.Int("sequences", 28, "how many random sequences the model goes through")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first")
)

// options is the part of a config that the model's reloads change.
type options struct {
	contrast, backlight int
	key                 string // at 0,0
	idle, resetEvery    string
	deep                bool
	threshold           int
}

func (o options) config(m daemontest.Module) string {
	m.More = fmt.Sprintf("[backlight]\npin = 50\nlevel = %d\n[sleep]\nafter = %q\ndeep = %t\n[repair]\nreset_every = %q\n[picture]\nthreshold = %d\n",
		o.backlight, o.idle, o.deep && !m.Chip.DCInSleep, o.resetEvery, o.threshold)
	if len(m.Chip.Contrast) != 0 {
		m.More += fmt.Sprintf("[contrast]\nlevel = %d\n", o.contrast)
	}
	if m.Chip.Pins != 0 {
		m.More += "[pins]\nio2 = \"output\"\nio5 = \"KEY_F1\"\n"
	}
	return strings.Replace(m.Config(), `"A"`, fmt.Sprintf("%q", o.key), 1)
}

// model is what a user may expect of a daemon after a series of events.
type model struct {
	*rig
	module    daemontest.Module
	random    *rand.Rand
	generator *daemontest.PictureGenerator
	history   []string

	options  options
	picture  *image.Gray
	text     *image.Gray // the glass with the message, over a white picture
	blank    bool
	loan     control.Loan
	faulty   bool // a fault may not have been healed yet
	asleep   bool // nothing has happened that may wake it
	contacts []stuckContact
	closed   map[string]bool // by the contact's name

	contrast, backlight int
	message, icon, pin  bool
}

var alarm = request{Op: control.OpMessage, Message: &chips.Message{Text: "ALARM"}}

func modelModule(n uint64) daemontest.Module {
	names := []string{"ra8806", "ra8816", "ra8803", "ra8806a", "ra8816", "ra8835a", "ra8816"}
	m := daemontest.DefaultModule(names[n%7], []gpio.Signals{gpio.Reset | gpio.Int, gpio.Reset | gpio.Int, gpio.Reset, gpio.Int}[n%4])
	m.Size = "64x32"
	switch n % 7 {
	case 4:
		m.Bus = gpio.ThreeWire
	case 6:
		m.Keypad = `scan = "manual"`
	}
	return m
}

func TestAnySequenceOfEventsLeavesAWorkingPanel(t *testing.T) {
	for n := range uint64(*sequences) {
		seed := *firstSeed + n
		module := modelModule(seed)
		t.Run(fmt.Sprint(seed, ",", module), func(t *testing.T) {
			t.Parallel()
			first := options{contrast: 40, backlight: 100, key: "A", idle: "never", resetEvery: "never", deep: true, threshold: 128}
			daemontest.Run(t, setup{Config: first.config(module), Seed: seed}, func(r *rig) {
				m := newModel(r, module, first, seed)
				defer m.logHistory()
				for range 6 {
					for range 1 + m.random.IntN(8) {
						m.step()
					}
					m.check()
				}
			})
		})
	}
}

func newModel(r *rig, module daemontest.Module, o options, seed uint64) *model {
	m := &model{
		rig: r, module: module, random: rand.New(rand.NewPCG(seed, 2)), generator: r.NewPictureGenerator(seed), closed: map[string]bool{},
		options: o, contrast: o.contrast, backlight: o.backlight, picture: daemontest.White(r.Config.Picture.View()),
	}
	r.MustDo(alarm)
	m.text = r.Module.Glass()
	if r.GlassEmpty() {
		r.Fatal("the message does not show")
	}
	r.MustDo(clearAll)
	if module.HasKeys() {
		m.contacts = append(m.contacts, stuckContact{name: "keys[3][3] KEY_Z", set: setStuckKey})
	}
	if module.HasTouch() {
		m.contacts = append(m.contacts, stuckContact{name: "touch", set: setStuckTouch})
	}
	if module.Chip.Pins != 0 {
		m.contacts = append(m.contacts, stuckContact{name: "io5 KEY_F1", set: setStuckPin})
	}
	return m
}

func (m *model) logHistory() {
	if m.Failed() {
		m.Module.ForgetViolations()
		m.Logf("after:\n%s", strings.Join(m.history, "\n"))
	}
}

func (m *model) record(format string, args ...any) {
	m.history = append(m.history, time.Now().Format("04:05.000 ")+fmt.Sprintf(format, args...))
}

func oneOf[T any](m *model, choices ...T) T { return choices[m.random.IntN(len(choices))] }

func (m *model) step() {
	oneOf(m, m.draw, m.toggleBlank, m.sleep, m.sleep, m.wake, m.toggleLoan, m.reload, m.reload, m.refusedReload,
		m.fault, m.toggleContact, m.toggleContact, m.set, m.set)()
	m.Advance(oneOf(m, 0, 0, 5*time.Millisecond, 50*time.Millisecond, shortWait, 4*time.Second, 12*time.Second))
	if m.asleep && m.Status().Sleep == "" {
		m.Fatal("the panel has woken by itself")
	}
	if m.asleep && !m.faulty && (m.Module.State().On || m.Module.State().BacklightLine) {
		m.Fatalf("the panel is said to sleep, but the chip is %+v", m.Module.State())
	}
	m.wantNoPress()
}

func (m *model) wantNoPress() {
	m.Helper()
	for event := range strings.SplitSeq(m.Events.Take(), ", ") {
		release := event == "lift" || strings.HasPrefix(event, "KEY_") && strings.HasSuffix(event, " 0")
		if event != "" && !release {
			m.Fatalf("nobody has caused %q", event)
		}
	}
}

// succeeded allows a request to fail only during a fault.
func (m *model) succeeded(err error) bool {
	m.Helper()
	if !m.faulty {
		m.Must(err)
	}
	return err == nil
}

func (m *model) draw() {
	m.record("draw")
	m.picture = m.generator.Next()
	m.App.Draw(m.picture)
}

func (m *model) toggleBlank() {
	m.blank = !m.blank
	m.record("blank %v", m.blank)
	m.App.Blank(m.blank)
	m.Settle()
	m.asleep = m.blank
}

func (m *model) sleep() {
	m.record("sleep")
	m.MustDo(request{Op: control.OpSleep})
	m.asleep = true
}

func (m *model) wake() {
	op := oneOf(m, control.OpWake, control.OpReset)
	m.record("%s", op)
	_, err := m.Do(request{Op: op})
	m.succeeded(err)
	m.asleep = false
}

func (m *model) toggleLoan() {
	m.record("loan %v", m.loan == nil)
	if m.loan != nil {
		m.Must(m.loan.Close())
		m.loan = nil
		return
	}
	loan, err := m.Daemon.Lend(m.Context(), true)
	if !m.succeeded(err) {
		return
	}
	m.loan = loan
	m.asleep = false
	m.Must(loan.Show(chips.NewBitmap(64, 32)))
	if m.Config.Contrast.Present {
		m.Must(loan.(control.Dimmer).TryContrast(3))
	}
}

func (m *model) otherOptions() options {
	o := m.options
	for range 1 + m.random.IntN(2) {
		oneOf(m,
			func() { o.contrast = oneOf(m, 20, 40, 60) },
			func() { o.backlight = oneOf(m, 0, 100) },
			func() { o.key = oneOf(m, "A", "Q") },
			func() { o.idle = oneOf(m, "never", "3s", "1m") },
			func() { o.resetEvery = oneOf(m, "never", "11s") },
			func() { o.deep = !o.deep },
			func() { o.threshold = oneOf(m, 100, 128) },
		)()
	}
	return o
}

func (m *model) reload() {
	o := m.otherOptions()
	m.record("reload %+v", o)
	m.Must(m.Rewrite(o.config(m.module)))
	if o.contrast != m.options.contrast {
		m.contrast = o.contrast
	}
	if o.backlight != m.options.backlight {
		m.backlight = o.backlight
	}
	m.options = o
}

// refusedReload has a mistake in the text, or a panel that cannot be opened.
func (m *model) refusedReload() {
	text := m.otherOptions().config(m.module) + oneOf(m, "[oops]", "")
	m.record("refused reload")
	m.RefusePanel = errors.New("no such pins")
	if m.Rewrite(strings.Replace(text, "pin = 50", "pin = 51", 1)) == nil {
		m.Fatal("the reload was accepted")
	}
	m.RefusePanel = nil
}

func (m *model) fault() {
	m.faulty = true
	m.Settle()
	if m.random.IntN(3) != 0 {
		m.record("brown-out")
		m.Must(m.Module.Inject(emu.BrownOut{LoseMemory: true}))
		return
	}
	m.record("unplugged")
	m.Must(m.Module.Inject(emu.Unplug{}))
	m.Advance(oneOf(m, shortWait, 4*time.Second))
	m.Must(m.Module.Inject(emu.Plug{}))
}

func (m *model) awaitRepair() {
	if m.faulty {
		m.Advance(5 * time.Second)
		m.Settle()
	}
}

func (m *model) toggleContact() {
	if len(m.contacts) == 0 {
		return
	}
	c := oneOf(m, m.contacts...)
	closed := !m.closed[c.name]
	if closed {
		m.awaitRepair() // otherwise the press would arrive later, and look uncaused
		m.wantNoPress()
	}
	m.record("%s closed %v", c.name, closed)
	m.closed[c.name] = closed
	c.set(m.rig, closed)
	if closed {
		m.Advance(time.Second)
		m.Settle()
		m.Events.Take()
		m.asleep = false
	}
}

func (m *model) set() {
	level := oneOf(m, 0, 30, 90)
	on := oneOf(m, true, true, false)
	type setting struct {
		request request
		keep    func()
	}
	settings := []setting{
		{request{Op: control.OpBacklight, Level: level}, func() { m.backlight = level }},
		{alarm, func() { m.message = true }},
		{clearAll, func() { m.message = false }},
	}
	if m.Config.Contrast.Present {
		settings = append(settings, setting{request{Op: control.OpContrast, Level: level}, func() { m.contrast = level }})
	}
	if m.module.Chip.Pins != 0 {
		settings = append(settings,
			setting{request{Op: control.OpPin, Index: 2, On: on}, func() { m.pin = on }},
			setting{request{Op: control.OpIcon, Index: 9, On: on}, func() { m.icon = on }})
	}
	s := oneOf(m, settings...)
	_, err := m.Do(s.request)
	m.record("%s %d %v %v: %v", s.request.Op, level, on, s.request.Message != nil, err)
	if m.succeeded(err) {
		s.keep()
		m.asleep = false
	}
}

// check wakes the panel as a user would. Then drawing must show, a new key must arrive,
// and what ctl has set must hold.
func (m *model) check() {
	m.record("check")
	if m.loan != nil {
		m.toggleLoan()
	}
	m.awaitRepair()
	m.Advance(2 * time.Second) // since the last contact closed
	m.wantNoPress()
	if m.module.HasKeys() {
		m.tap()
		m.Events.Take() // it may only have woken the panel
	} else {
		m.MustDo(request{Op: control.OpWake})
	}
	m.asleep = false
	m.draw()
	m.Settle()
	m.WantGlass(m.glass())
	if m.module.HasKeys() {
		m.tap()
		key := "KEY_" + m.options.key
		if events := strings.Split(m.Events.Take(), ", "); !slices.Contains(events, key+" 1") || !slices.Contains(events, key+" 0") {
			m.Fatalf("a tap gives %q", events)
		}
	}
	m.checkSettings()
	if m.faulty {
		m.Module.ForgetViolations()
	}
	m.faulty = false
}

// tap tries again after a periodic reset, during which the chip sees no key.
func (m *model) tap() {
	for range 2 {
		m.Settle()
		resets := m.Module.Stats().Resets
		tap(m.rig)
		m.Settle()
		if m.Module.Stats().Resets == resets {
			return
		}
	}
}

func (m *model) glass() *image.Gray {
	if !m.message {
		return m.picture
	}
	if m.module.Chip.Family == chips.RA8816 { // which has no spare layer
		return m.text
	}
	both := daemontest.White(m.picture.Rect.Max)
	for i := range both.Pix {
		both.Pix[i] = m.picture.Pix[i] & m.text.Pix[i]
	}
	return both
}

func (m *model) checkSettings() {
	status := m.Status()
	chip := m.Module.State()
	if status.Panel != control.PanelOK || (status.Message != "") != m.message || *status.Backlight != m.backlight || chip.BacklightLine != (m.backlight > 0) {
		m.Fatalf("the status is %+v, and the chip %+v", status, chip)
	}
	if m.Config.Contrast.Present {
		drive := max(chip.Contrast, chip.PWM)
		if *status.Contrast != m.contrast || math.Abs(100*drive-float64(m.contrast)) > 4 {
			m.Fatalf("the contrast is %d, and %.2f at the chip; want %d", *status.Contrast, drive, m.contrast)
		}
	}
	if m.module.Chip.Pins != 0 && (chip.Icons[9] != m.icon || chip.PinOutputs != 4 || (chip.PinLevels&4 != 0) != m.pin) {
		m.Fatalf("the chip is %+v; want the icon %v and the pin %v", chip, m.icon, m.pin)
	}
	closed := 0
	for _, c := range m.contacts {
		if m.closed[c.name] {
			closed++
		} else if slices.Contains(status.Stuck, c.name) {
			m.Fatalf("%s is open, but said to be stuck", c.name)
		}
	}
	if m.Events.Down() > closed {
		m.Fatalf("%d keys are down, with %d contacts closed", m.Events.Down(), closed)
	}
}
