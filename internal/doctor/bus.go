package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"raiofb/chips"
	"raiofb/chips/family"
	"raiofb/gpio"
	"raiofb/internal/config"
	"raiofb/internal/driver"
	"raiofb/internal/panel"
)

// A busTest looks for the fault that keeps the host from talking to the chip.
type busTest struct {
	ctx    context.Context
	link   *panel.Link
	spec   chips.Panel
	facts  family.Facts
	wiring config.Bus
	err    error // the first error of the host, as opposed to the chip or the wiring
}

// Bus tests the chip through its link, and leaves it reset, with its display off.
// Where the wiring cannot read, no pin moves.
func Bus(ctx context.Context, link *panel.Link, spec chips.Panel, wiring config.Bus) []Finding {
	if link.Port.Reader == nil {
		return []Finding{writeOnly()}
	}
	chipFamily, err := driver.For(spec.Chip)
	if err != nil {
		return []Finding{{Fail, "bus", "not tested: " + err.Error(), ""}}
	}
	t := &busTest{ctx: ctx, link: link, spec: spec, facts: chipFamily.Facts, wiring: wiring}
	t.spec.Clock = chipFamily.ResetClock(spec)
	t.reconnect()
	p := t.newProbe(link.Port, spec, t.facts)
	var findings []Finding
	if t.passes(p) {
		findings = t.inspectChip(p)
	} else {
		findings = []Finding{t.diagnose()}
	}
	last := t.newProbe(link.Port, spec, t.facts)
	last.Reset()
	last.commands.Wake(last)
	t.recordErr(p.err)
	if t.err != nil {
		return []Finding{{Fail, "bus", "the test did not finish: " + t.err.Error(), ""}}
	}
	return findings
}

func writeOnly() Finding {
	return Finding{Skip, "bus", "not tested: this wiring is write-only, so the chip cannot answer", "raiofb pattern shows faults on the glass"}
}

func (t *busTest) newProbe(port chips.Port, spec chips.Panel, facts family.Facts) *probe {
	return &probe{port: port, spec: spec, commands: facts.Probe(spec), startUp: facts.StartUp, err: cmp.Or(t.err, t.ctx.Err())}
}

// recordErr keeps the first error, except one that only says that nothing answered.
func (t *busTest) recordErr(err error) {
	if !errors.Is(err, chips.ErrAbsent) {
		t.err = cmp.Or(t.err, err)
	}
}

func (t *busTest) passes(p *probe) bool {
	ok := p.err == nil && p.linesWork()
	t.recordErr(p.err)
	return ok
}

// inspectChip runs the checks that need a working bus.
func (t *busTest) inspectChip(p *probe) []Finding {
	findings := []Finding{{OK, "bus", fmt.Sprintf("a chip with the commands of the %s answers, on every data line and in order", t.spec.Chip.Name), ""}}
	for _, f := range p.commands.Inspect(p) {
		level := OK
		if f.Fix != "" {
			level = Fail
		}
		findings = append(findings, Finding{level, f.Subject, f.Text, f.Fix})
	}
	return findings
}

// diagnose finds out why the bus does not work. It runs the safest trials first. The last ones
// may drive the data lines against the chip, so they are skipped if the chip has responded.
func (t *busTest) diagnose() Finding {
	p := t.newProbe(t.link.Port, t.spec, t.facts)
	readbacks := p.readBackAll()
	t.recordErr(p.err)
	responds := slices.ContainsFunc(readbacks, func(e readback) bool { return slices.Equal(e.got, testValues) })
	var found []fault
	var proven bool
	if f, ok := t.firstThatWorks(t.slowerPace()); ok {
		return f
	}
	if t.spec.Bus.Parallel() {
		width := cmp.Or(t.spec.BusBits, 8)
		found, proven = matchingFaults(width, readbacks, p.seen)
		for _, f := range orderFaults(width) {
			trial := t.newProbe(t.link.Port, t.spec, t.facts)
			trial.unscramble = f.corrupt
			if t.passes(trial) {
				return Finding{Fail, "bus", f.name, f.fix}
			}
		}
	}
	if f, ok := t.firstThatWorks(slices.Concat(t.otherAssumptions(), t.otherChips())); ok {
		return f
	}
	if proven {
		return Finding{Fail, "bus", found[0].name, found[0].fix}
	}
	if responds {
		return Finding{Fail, "bus", "registers hold what is written, but display memory does not work as it should. " +
			"These cannot be told apart: more than two data lines out of order, bad memory, a chip that differs from its datasheet",
			"check the order of every data line; if raiofb pattern looks right, please report this"}
	}
	if f, ok := t.firstThatWorks(t.otherBuses()); ok {
		return f
	}
	return t.unprovenFinding(found, p.seen)
}

// unprovenFinding describes the case in which the chip accepted no command.
func (t *busTest) unprovenFinding(found []fault, seen []byte) Finding {
	var names []string
	for _, f := range found {
		names = append(names, f.name)
	}
	const fix = "compare each wire with raiofb wiring, and measure the module's supply"
	// An unconnected bus with pull-ups or pull-downs reads the same as a chip that returns
	// only ones or zeros.
	pulled := slices.Max(seen) == 0x00 || slices.Min(seen) == 0xff
	switch {
	case len(found) == 1 && !pulled:
		return Finding{Fail, "bus", "the chip takes no command, and every read suggests that " + names[0], found[0].fix}
	case len(found) > 1 && !pulled:
		return Finding{Fail, "bus", "the chip takes no command. These cannot be told apart: " + strings.Join(names, "; "), fix}
	}
	causes := "no module, no power, no clock, a chip held in reset, a bad control line"
	switch {
	case t.spec.Bus == gpio.BusI2C:
		causes = "no module, no power, a chip held in reset, SDA and SCL swapped, another address (i2cdetect lists them), a chip strapped for another bus"
	case !t.spec.Bus.Parallel():
		causes += ", a bad data line, a chip strapped for another bus"
	case t.spec.BusBits == 4:
		causes += ", a chip strapped for 8 bits, several bad data lines"
	default:
		causes += ", several bad data lines"
	}
	if len(found) > 0 {
		causes += ", one bad data line that garbles every command"
	}
	return Finding{Fail, "bus", "no chip answers. These cannot be told apart: " + causes, fix}
}
