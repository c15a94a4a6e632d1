//go:build vm

package vm

import (
	"os"
	"path/filepath"
	"testing"

	"raiofb/fbdev"
)

// testRemoval has a login switch the console on after another framebuffer has been
// removed with it off. Linux has then listed every terminal for the panel already.
func testRemoval(t *testing.T) {
	t.Run("after-panel", func(t *testing.T) { checkLoginAndRemoval(t, addAndRemovePanel) })
	t.Run("after-monitor", func(t *testing.T) { checkLoginAndRemoval(t, addAndRemoveMonitor) })
}

func createFramebuffer(t *testing.T, name string) {
	module, err := fbdev.OpenModule(name, glassWidth, glassHeight, fbdev.XRGB8888())
	must(t, err)
	must(t, module.Close())
}

func addAndRemovePanel(t *testing.T) {
	createFramebuffer(t, "other")
	setConsoleMode(t, kdText)
	unbindConsole(t)
	must(t, fbdev.DestroyModule("other"))
}

func addAndRemoveMonitor(t *testing.T) {
	plugMonitor(t)
	start(t, asService(t, "prepare", "--monitor")).wantSuccess(t)
	wantOnMonitor(t)
	cards, err := filepath.Glob("/sys/bus/pci/drivers/bochs*/0000:*")
	must(t, err)
	must(t, os.WriteFile(filepath.Dir(cards[0])+"/unbind", []byte(filepath.Base(cards[0])), 0))
}

func checkLoginAndRemoval(t *testing.T, before func(*testing.T)) {
	t.Cleanup(func() { must(t, os.RemoveAll("/run/raiofb-prepare")) })
	loadModule(t, "raiofb", "")
	createFramebuffer(t, "panel")
	before(t)

	consoleService := start(t, asService(t, "console", "--config", saveConfig(t, "panel", ra8835WriteOnly.config(loginConfig(t, 256)))))
	consoleService.expect(t, "terminal=tty1")
	openTerminal(t, 1).waitColumns(t, panelColumns)
	stopConsoleService(t, consoleService)

	must(t, fbdev.DestroyModule("panel"))
	if users := procNumber(t, "/sys/module/raiofb/refcnt", ""); users != 0 {
		t.Errorf("with no framebuffer left, the module has %d users", users)
	}
	openTerminal(t, 1).print(t, "this must not crash the kernel")
}
