//go:build install

package install

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// inventory lists the guest's files, users and groups, less what any use of the
// machine changes and the large trees that no package of ours comes near.
func inventory(t *testing.T) []string {
	skip := regexp.MustCompile(`^/(proc|sys|dev|run|tmp|share|seed|root/\.config/go|var/(log|cache|tmp|lib/(apt|systemd))|usr/(include|lib/gcc|src/linux-[^/]*))$`)
	var all []string
	must(t, filepath.WalkDir("/", func(path string, _ fs.DirEntry, err error) error {
		if skip.MatchString(path) {
			return fs.SkipDir
		}
		if errors.Is(err, fs.ErrNotExist) { // a folder that has gone meanwhile
			return nil
		}
		all = append(all, path)
		return err
	}))
	return append(all, strings.Split(read(t, "/etc/passwd")+read(t, "/etc/group"), "\n")...)
}

// withFileSource returns an example, changed so that the named panel takes its frames from a file.
func withFileSource(t *testing.T, example, panel string) string {
	source := fmt.Sprintf("source = \"file\"\npath = \"/run/raiofb/%s/pixels\"", panel)
	return strings.Replace(read(t, examples+example), "[framebuffer]", "[framebuffer]\n"+source, 1)
}

// addPanels enables, for the next boot, an emulated panel and one that cannot start.
func (g *guest) addPanels(t *testing.T) {
	write(t, "/etc/raiofb/absent.toml", strings.Replace(withFileSource(t, "ra8806-8080.toml", "absent"), "[bus]", "[bus]\ngpiochip = \"absent\"", 1))
	sh(t, "cp %s/emulator.toml /etc/raiofb; systemctl enable --no-reload raiofb@emulator raiofb@absent", examples)
}

// upgrade takes the kernel's headers away first. A second build would cost a
// minute, and an upgrade that cannot build is the harder case.
func (g *guest) upgrade(t *testing.T) {
	sh(t, "rm /lib/modules/*/build")
	write(t, "/tmp/pointercal", "-24770 0 23185000 0 -19877 17810000 65536 320 240\n")
	sh(t, "raiofb calibrate --config /etc/raiofb/emulator.toml --pointercal /tmp/pointercal")
	const settings = "sha256sum /etc/raiofb/* /var/lib/raiofb/emulator.calibration"
	kept, old := sh(t, settings), sh(t, "dpkg-query -W -f '${Version}' raiofb")
	first, second := waitRunning(t, "panel", ""), waitRunning(t, "emulator", "")

	eventually(t, func() error { _, err := os.Stat(share + "/newer"); return err })
	write(t, "/etc/apt/sources.list.d/raiofb.list", "deb [trusted=yes] file:"+share+"/newer ./\n")
	t.Log(asUser(t, "sudo apt update && sudo apt upgrade"))
	must(t, os.Remove("/etc/apt/sources.list.d/raiofb.list"))

	for _, pid := range []string{waitRunning(t, "panel", first), waitRunning(t, "emulator", second)} {
		wantIn(t, sh(t, "/proc/%s/exe version", pid), old+newer)
	}
	if known := sh(t, "ls /var/lib/dkms/raiofb"); known != old+newer {
		t.Errorf("DKMS has the versions %s", known)
	}
	if now := sh(t, settings); now != kept {
		t.Errorf("the settings were\n%s\nand are\n%s", kept, now)
	}
	if state := properties(t, "absent")["SubState"]; state != "dead" && state != "failed" {
		t.Errorf("a panel that was stopped is %s", state)
	}
	g.wantLogin(t)
}

// withoutDKMS unloads the module, as the next boot would.
func (g *guest) withoutDKMS(t *testing.T) {
	sh(t, "systemctl stop 'raiofb@*' 'raiofb-prepare@*'; raiofb prepare --remove; dpkg --purge raiofb-dkms")

	sh(t, "systemctl start raiofb@panel raiofb-console@panel")
	waitLog(t, "panel", "vfb")
	wantIn(t, read(t, "/sys/class/graphics/"+framebuffer(t, "panel")+"/name"), "Virtual FB")
	// vfb has the 8x8 font, which leaves 40 columns.
	eventually(t, func() error {
		if screen := read(t, "/dev/vcs1"); len(screen) != 40*30 || !strings.Contains(screen, "guest login:") {
			return fmt.Errorf("tty1 has %d cells: %q", len(screen), screen)
		}
		return nil
	})
	waitGlass(t, g.glass, shows(startApp(t, "/dev/raiofb-panel", 320, 240).bright))
	if on := dotsOn(g.module.Glass()); on < 200 || on > 320*240/4 {
		t.Errorf("%d dots are on, which is no prompt", on)
	}

	// The only vfb is taken, so this panel is as on a kernel that has none.
	if _, err := try(t, "systemctl start raiofb@emulator"); err == nil {
		t.Error("the second panel started with no framebuffer")
	}
	waitLog(t, "emulator", "sudo apt install linux-headers-"+sh(t, "uname -r"))
	waitLog(t, "emulator", `source = "device" or "file"`)
	waitLog(t, "emulator", "has no gud")
	write(t, "/etc/raiofb/emulator.toml", withFileSource(t, "emulator.toml", "emulator"))
	waitRunning(t, "emulator", "")
	startApp(t, "/run/raiofb/emulator/pixels", 320, 240).draw(squares(20))
	waitGlass(t, secondGlass, shows(squares(20)))
}

func (g *guest) purge(t *testing.T) {
	asUser(t, "sudo apt remove raiofb")
	sh(t, "ls /etc/raiofb/panel.toml /var/lib/raiofb/emulator.calibration")
	if left := processesNamed(t, "raiofb"); left != nil {
		t.Errorf("still running: %v", left)
	}
	// A terminal's devices may go during the search.
	if left := sh(t, "getfacl -p /dev >/dev/null; getfacl -RPsp /dev 2>/dev/null | grep raiofb || true"); left != "" {
		t.Errorf("still granted: %s", left)
	}
	// apt would keep kbd, which came with raiofb, because another package suggests it.
	asUser(t, "sudo apt purge --autoremove -o APT::AutoRemove::SuggestsImportant=false raiofb")

	was, now := strings.Split(read(t, before), "\n"), inventory(t)
	slices.Sort(was)
	// Backups and records that dpkg, DKMS and the tools for users keep of their own.
	theirs := regexp.MustCompile(`^/etc/(passwd|group|shadow|gshadow|subuid|subgid)-$|^/var/lib/(dpkg/[a-zA-Z-]+|dpkg/triggers/.*|dkms/mok\..*|sudo/.*)$`)
	for _, item := range now {
		if _, known := slices.BinarySearch(was, item); !known && !theirs.MatchString(item) {
			t.Errorf("left behind: %s", item)
		}
	}
	// udev keeps an empty folder for each tag that it has seen, until the next boot.
	const stray = `find /dev /run /sys/module /var/lib/systemd -ignore_readdir_race -xdev -name '*raiofb*' ! \( -path '/run/udev/tags/*' -empty -type d \); grep -i 'raiofb\|virtual' /proc/fb || true`
	// udev and systemd tidy up in their own time.
	eventually(t, func() error {
		left, err := try(t, "%s; systemctl list-units --all --no-legend 'raiofb*'", stray)
		if err == nil && left != "" {
			err = fmt.Errorf("left behind:\n%s", left)
		}
		return err
	})
}

// processesNamed returns the folders in /proc of the processes with that name.
func processesNamed(t *testing.T, name string) (found []string) {
	paths, err := filepath.Glob("/proc/[0-9]*/comm")
	must(t, err)
	for _, path := range paths {
		comm, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESRCH) { // it has ended meanwhile
			continue
		}
		must(t, err)
		if string(comm) == name+"\n" {
			found = append(found, filepath.Dir(path))
		}
	}
	return found
}

// framebuffer returns the "fbN" that a panel's stable name leads to.
func framebuffer(t *testing.T, panel string) string {
	t.Helper()
	name, err := os.Readlink(fmt.Sprintf("/dev/raiofb-%s", panel))
	must(t, err)
	return name
}
