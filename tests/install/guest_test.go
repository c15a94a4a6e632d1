//go:build install

package install

import (
	"fmt"
	"image"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-systemd/v22/daemon"

	"raiofb/chips/emu"
	"raiofb/gpio"
	"raiofb/tests/vm/relay"
)

const (
	// share is the guest's folder in build on the host.
	share = "/share"
	// before lists the guest's files as they were before the packages came.
	before   = share + "/files-before.txt"
	examples = "/usr/share/raiofb/examples/"
)

// guest is the machine under test, with a module on its GPIO header.
type guest struct {
	module *emu.Panel
	lines  *relay.Relay
}

type step struct {
	name string
	run  func(*testing.T)
}

// steps lists the checks of a boot. Each builds on those before it.
func (g *guest) steps(boot string) []step {
	switch boot {
	case bootFromPC:
		return []step{{"readme", g.installFromPC}, {"more-panels", g.addPanels}}
	case bootREADME:
		return []step{{"readme", g.installOnBoard}, {"kernel-upgrade", g.upgradeKernel}, {"more-panels", g.addPanels}}
	case bootREADMEDesktop:
		return []step{{"desktop-first", g.waitDesktop}, {"readme", g.installOnBoard}, {"desktop", g.besideDesktop}}
	case bootNewKernel:
		return []step{{"new-kernel", g.runsOnNewKernel}, {"desktop", g.besideDesktop}}
	case bootHeadless:
		return []step{{"headless", g.headless}}
	case bootServices:
		return []step{
			{"boot", g.bootsToLogin}, {"two-panels", g.twoPanels}, {"seat", g.touchStaysOffTheDesktop},
			{"sandbox", g.sandbox}, {"hang", g.hangSecondPanel}, {"console-off", g.consoleOffByReload},
			{"crash", g.crash}, {"wrong-config", g.wrongConfig}, {"watchdog", g.watchdog}, {"monitor", g.lateMonitor},
			{"busy-pin", g.busyPin}, {"monitor-after-stop", g.monitorAfterStop}, {"other-calibration", g.otherCalibration},
			{"upgrade", g.upgrade}, {"no-dkms", g.withoutDKMS}, {"i2c", g.i2c}, {"purge", g.purge},
		}
	}
	return nil
}

// inGuest makes the checks of one boot, after which the guest powers off.
func inGuest(t *testing.T, boot string) {
	g := new(guest)
	g.plug(t, emu.Config{Chip: "ra8835a", Width: 320, Height: 240, Clock: 10e6}, relay.Wiring{
		1 << 0: 4, 1 << 1: 17, 1 << 2: 18, 1 << 3: 27, 1 << 4: 22, 1 << 5: 23, 1 << 6: 24, 1 << 7: 25,
		gpio.RS: 16, gpio.WR: 6, gpio.CS: 13, gpio.Reset: 5,
	})
	// A monitor's driver is there before the services start.
	if hasDesktop(boot) {
		sh(t, "modprobe bochs")
	}
	_, err := daemon.SdNotify(true, daemon.SdNotifyReady)
	must(t, err)

	steps := g.steps(boot)
	if steps == nil {
		t.Fatalf("no boot is named %q", boot)
	}
	for _, s := range steps {
		if !t.Run(s.name, s.run) && boot != bootServices {
			break
		}
	}
	g.unplug(t)
	sh(t, "journalctl -b -o short-monotonic >%s/journal-%s.txt", share, boot)
	if !t.Failed() {
		fmt.Println(finished)
	}
}

// throttledModule is a module that takes its time while the bus is at rest. The relay
// queues what happens meanwhile, and would otherwise wake this process at every
// tick of the kernel, which under emulation takes much of a core.
type throttledModule struct {
	*emu.Panel
	idle int // waits since the host last did something
}

func (d *throttledModule) Wait(span time.Duration) {
	d.Panel.Wait(span)
	d.idle++
	if d.idle > 40 {
		time.Sleep(100 * time.Millisecond)
	}
}

func (d *throttledModule) Drive(signals, levels gpio.Signals) error {
	d.idle = 0
	return d.Panel.Drive(signals, levels)
}

// plug connects a module that has just got power.
func (g *guest) plug(t *testing.T, cfg emu.Config, wiring relay.Wiring) {
	var err error
	g.module, err = emu.New(cfg)
	must(t, err)
	var module relay.Panel = g.module
	if cfg.Bus != gpio.BusI2C { // there the host waits for each answer
		module = &throttledModule{Panel: g.module}
	}
	g.lines, err = relay.Connect(module, wiring)
	must(t, err)
}

func (g *guest) unplug(t *testing.T) {
	if err := g.lines.Close(); err != nil {
		t.Error(err)
	}
	for _, v := range g.module.Violations() {
		t.Errorf("violation: %v", v)
	}
}

func (g *guest) glass() (*image.Gray, error) {
	err := g.lines.CatchUp()
	return g.module.Glass(), err
}

// secondGlass is that of the panel that runs examples/emulator.toml.
func secondGlass() (*image.Gray, error) { return loadGlass("/run/raiofb/emulator/glass.png") }

func (g *guest) wantLogin(t *testing.T) {
	t.Helper()
	waitGlass(t, g.glass, showsLine(t, "6x10", "guest login:"))
}

// headless checks a boot with no monitor, where the panel has the terminal in front.
func (g *guest) headless(t *testing.T) {
	waitRunning(t, "panel", "")
	wantOnModule(t)
	waitGlass(t, g.glass, showsLine(t, "6x10", banner(t, 1)))
	g.wantLogin(t)
	must(t, checkFront(t, 1))
}

// wantOnModule checks that the panel's framebuffer comes from the module that DKMS has built.
func wantOnModule(t *testing.T) {
	t.Helper()
	wantIn(t, sh(t, "modinfo -n raiofb"), "/"+sh(t, "uname -r")+"/updates/dkms/")
	wantIn(t, sh(t, "readlink /sys/class/graphics/%s/device", framebuffer(t, "panel")), "/raiofb-panel")
}

// banner returns the line above a terminal's login prompt.
func banner(t *testing.T, tty int) string {
	system, _, _ := strings.Cut(read(t, "/etc/issue"), ` \n`)
	return fmt.Sprintf("%s guest tty%d", system, tty)
}

// properties returns some of what systemd knows of a panel's service.
func properties(t *testing.T, panel string) map[string]string {
	t.Helper()
	all := map[string]string{}
	for line := range strings.Lines(sh(t, "systemctl show -p MainPID,SubState,NRestarts,ExecMainStatus,ActiveEnterTimestampMonotonic raiofb@%s", panel)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		all[key] = value
	}
	return all
}

// waitRunning waits until a panel is ready, in a process other than old, and returns its ID.
func waitRunning(t *testing.T, panel, old string) (pid string) {
	t.Helper()
	eventually(t, func() error {
		p := properties(t, panel)
		pid = p["MainPID"]
		if p["SubState"] != "running" || pid == old {
			return fmt.Errorf("raiofb@%s is %v", panel, p)
		}
		return nil
	})
	return pid
}

// waitLog waits until a panel's daemon, or systemd about it, has said something.
func waitLog(t *testing.T, panel, text string) {
	t.Helper()
	eventually(t, func() error {
		if log := sh(t, "journalctl -b -o cat -u raiofb@%s", panel); !strings.Contains(log, text) {
			return fmt.Errorf("no %q in:\n%s", text, log)
		}
		return nil
	})
}

// edit changes the first panel's config, and returns what changes it back.
func edit(t *testing.T, oldAndNew ...string) (restore func()) {
	const path = "/etc/raiofb/panel.toml"
	was := read(t, path)
	now := strings.NewReplacer(oldAndNew...).Replace(was)
	if now == was {
		t.Fatalf("nothing to replace in:\n%s", was)
	}
	write(t, path, now)
	return func() { write(t, path, was) }
}
