//go:build install

package install

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// documented returns the commands of the block that follows a comment in one of the manual's pages.
func documented(t *testing.T, page, comment string) []string {
	block := regexp.MustCompile("(?s)<!-- " + comment + " -->\\s*```sh\n(.*?)```").FindStringSubmatch(read(t, share+"/"+page))
	if block == nil {
		t.Fatalf("%s has no ```sh block after <!-- %s -->", page, comment)
	}
	return slices.Collect(strings.Lines(strings.ReplaceAll(block[1], "\\\n", "")))
}

// installFromPC follows the README, with ready packages in place of its first command.
func (g *guest) installFromPC(t *testing.T) {
	g.follow(t, asUser, append(documented(t, "install.md", "install from a PC"), documented(t, "README.md", "install")[1:]...))
}

// installOnBoard follows the README in a fresh clone.
func (g *guest) installOnBoard(t *testing.T) {
	sh(t, "ln -s /seed/go /usr/local/go; mkdir -p /root/.config/go")
	write(t, "/root/.config/go/env", "GOCACHE=/seed/build\nGOMODCACHE=/seed/modules\nGOPROXY=off\n")
	// Debian 12 lacks this setting, and the package must not rely on it.
	sh(t, "rm -f /etc/dkms/framework.conf.d/autoinstall_all_kernels.conf")
	cloneSource(t)
	g.follow(t, inClone, documented(t, "README.md", "install"))
	wantBuiltFromClone(t, "go1.")
}

// follow runs the commands that lead from a bare system to a login prompt on the glass.
func (g *guest) follow(t *testing.T, run func(*testing.T, string) string, commands []string) {
	write(t, before, strings.Join(inventory(t), "\n"))
	sh(t, "systemctl is-system-running --wait || { systemctl --failed; false; }")
	for _, line := range commands {
		if _, err := os.Stat("/etc/raiofb/panel.toml"); err != nil {
			g.wantIdle(t)
		}
		t.Logf("$ %s%s", line, run(t, line))
	}
	wantModuleForEachKernel(t)
	wantOnModule(t)
	g.wantLogin(t)
}

// wantIdle checks that nothing has run, and no pin has moved.
func (g *guest) wantIdle(t *testing.T) {
	must(t, g.lines.CatchUp())
	if outputs, _ := g.lines.Driven(); outputs != 0 || g.module.Stats().Writes != 0 {
		t.Errorf("with no config, the lines %v are driven after %d writes", outputs, g.module.Stats().Writes)
	}
	if units := sh(t, "systemctl list-units --no-legend 'raiofb*@*'"); units != "" {
		t.Errorf("with no config, these run:\n%s", units)
	}
}
