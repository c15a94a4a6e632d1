//go:build vm

package vm

import (
	"os"
	"strings"
	"testing"
)

// These name the folders that setup.sh fills.
var (
	stableKernels = []string{"6.1", "6.12"}
	newestKernels = []string{"newest"}
)

// A check runs in a guest, and leaves it as it found it. One that does not
// depend on the kernel's version runs on a single kernel, to save time.
type check struct {
	name string
	only string // the kernel, or "" for each
	run  func(*testing.T)
}

func TestLinux(t *testing.T) { inGuests(t, stableKernels, buildPrograms, useChecks()) }

func TestFaults(t *testing.T) { inGuests(t, stableKernels, buildPrograms, faultChecks()) }

// TestNewest runs the checks that are for each kernel on the newest of Debian's backports.
func TestNewest(t *testing.T) {
	inGuests(t, newestKernels, buildPrograms, append(useChecks(), faultChecks()...))
}

// TestDRM installs the package under systemd, and gives a panel a DRM screen.
func TestDRM(t *testing.T) {
	inGuests(t, append(stableKernels, newestKernels...), buildPackage, []check{{"service", "", testDRMService}})
}

// TestDRMFigures is for make bench.
func TestDRMFigures(t *testing.T) {
	inGuests(t, []string{"6.12"}, buildPackage, []check{{"figures", "", testDRMFigures}})
}

// useChecks use the daemon as people do.
func useChecks() []check {
	return []check{
		{"missing-module", "6.1", testMissingModule},
		{"line-in-use", "", testLineInUse},
		{"file", "6.1", testFileSource},
		{"vfb", "6.12", testVFB},
		{"events", "", testModuleEvents},
		{"modes", "", testModuleModes},
		{"ownership", "", testModuleOwnership},
		{"reader", "", testModuleReader},
		{"nodes", "", testModuleNodes},
		{"sync", "", testModuleSync},
		{"delay", "6.12", testModuleDelay},
		{"pan", "", testModulePan},
		{"second-page", "", testSecondPage},
		{"drawing", "", testDrawing},
		{"restart", "", testRestart},
		{"console", "", testConsole},
		{"console-events", "", testConsoleEvents},
		{"scroll", "", testScroll},
		{"login", "", testLogin},
		{"monitor", "", testMonitor},
		{"blanked-console", "", testBlankedConsole},
		{"blanking-time", "newest", testBlankingTime},
		{"keys", "6.12", testKeys},
		{"touch", "6.12", testTouch},
		{"programs", "6.1", testPrograms},
		{"chips", "6.12", testChips},
		{"idle", "6.12", testIdle},
	}
}

// faultChecks make things go wrong around the daemon and the kernel module.
func faultChecks() []check {
	return []check{
		{"limits", "", testModuleLimits},
		{"churn", "", testModuleChurn},
		{"rounds", "", testModuleRounds},
		{"unload", "", testUnload},
		{"removal", "", testRemoval},
		{"held", "6.1", testHeldInput},
		{"waking", "6.1", testWakingPress},
		{"mid-frame", "6.1", testKillInMidFrame},
		{"reload", "6.1", testWrongReload},
		{"stop", "6.12", testStop},
		{"second-daemon", "6.12", testSecondDaemon},
		{"lost-file", "6.12", testLostFile},
		{"changed-mode", "6.12", testChangedMode},
		{"lost-device", "", testLostDevice},
	}
}

// guestMark, followed by the kernel's name, is on a guest's kernel command line.
const guestMark = "raiofb_guest="

// inGuests boots each kernel, whose guest calls it again to run the checks.
func inGuests(t *testing.T, kernels []string, build func(*testing.T) string, checks []check) {
	cmdline, err := os.ReadFile("/proc/cmdline")
	must(t, err)
	if _, rest, inGuest := strings.Cut(string(cmdline), guestMark); inGuest {
		name := strings.Fields(rest)[0]
		t.Run(name, func(t *testing.T) { runChecks(t, name, checks) })
		return
	}
	programs := build(t)
	for _, name := range kernels {
		t.Run(name, func(t *testing.T) { boot(t, findKernel(t, name), programs) })
	}
}

func runChecks(t *testing.T, kernel string, checks []check) {
	must(t, os.Unsetenv("GOMAXPROCS")) // it is meant for this program, not for the daemon
	guestLog = openKernelLog(t)
	for _, c := range checks {
		if c.only != "" && c.only != kernel {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Cleanup(func() { guestLog.wantNoneUpTo(t, logWarning) })
			c.run(t)
		})
	}
	guestLog.wantNoneUpTo(t, logWarning)
}
