//go:build install

package install

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

var chrootOf = flag.String("chroot-of", "", "the Debian release of the chroot that this runs in")

// TestFromNothing runs the README's first command on systems with no Go and no
// build tools. They are chroots, so no module is loaded and no service runs.
func TestFromNothing(t *testing.T) {
	if *chrootOf != "" {
		inChroot(t, *chrootOf)
		return
	}
	needLong(t)
	for _, release := range []string{"bookworm", "trixie"} {
		t.Run(release, func(t *testing.T) {
			folder := newShare(t, "install-chroot-"+release, "amd64")
			bundleSource(t, folder)
			write(t, folder+"/go.env", sh(t, `for name in GOPROXY GOSUMDB; do echo "$name=$(go env $name)"; done`)+"\n")
			args := []string{
				"timeout", "-k", "60", "40m", "./bootstrap.sh", release, "amd64", os.DevNull, "--include=git,make,mount,tiny-initramfs",
				"--customize-hook=cp -r " + quote(folder) + ` "$1"` + share,
				// The chroot reaches the network as this machine does.
				`--customize-hook=cp --parents /etc/hosts "$1"; [ ! -d /usr/local/share/ca-certificates ] || cp -rL --parents /usr/local/share/ca-certificates "$1"`,
				`--customize-hook=env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive unshare --mount chroot "$1" ` +
					share + "/install.test -test.v -test.run TestFromNothing -chroot-of " + release,
			}
			if os.Getuid() != 0 {
				args = append([]string{"sudo"}, args...)
			}
			cmd := exec.Command(args[0], args[1:]...)
			cmd.Stdout = t.Output()
			cmd.Stderr = cmd.Stdout
			must(t, cmd.Run())
		})
	}
}

// chroot is the system under test.
type chroot struct {
	series string // of its kernels
	// later is the series and flavour of a kernel whose headers do not depend on its image.
	later string
	// laterNeeds is what apt must be told to take from the backports for that.
	laterNeeds string
}

func inChroot(t *testing.T, release string) {
	c := map[string]chroot{
		"bookworm": {"6.1", "6.1 rt-amd64", ""},
		"trixie":   {"6.12", "newest amd64", "linux-base/trixie-backports"},
	}[release]
	for _, s := range []step{
		{"prepare", c.prepare}, {"install", c.install}, {"again", c.installAgain}, {"later-kernel", c.laterKernel}, {"purge", c.purge},
	} {
		if !t.Run(s.name, s.run) {
			break
		}
	}
}

const aptInstall = "apt-get -qy --no-install-recommends install "

// kernel returns the release and the image package of the newest kernel of a series and flavour.
func (chroot) kernel(t *testing.T, seriesAndFlavour string) (release, image string) {
	release, image, _ = strings.Cut(sh(t, "apt-cache pkgnames linux- | grep -v ^linux-binary- | %s/tests/newest-kernel.sh %s", clone, seriesAndFlavour), " ")
	return release, image
}

// prepare makes a system like a board's: a small /tmp, and several kernels, here without their headers.
func (c chroot) prepare(t *testing.T) {
	sh(t, "mount -t tmpfs -o size=32m tmpfs /tmp; install -D %s/go.env /root/.config/go/env; apt-get -q update", share)
	cloneSource(t)
	for _, flavour := range []string{"amd64", "rt-amd64"} {
		_, image := c.kernel(t, c.series+" "+flavour)
		sh(t, aptInstall+"%s", image)
	}
	// One of these stands for the package that follows upgrades, and the other has no headers anywhere.
	for _, name := range []string{"linux-image-amd64", "linux-image-homemade"} {
		dir := t.TempDir()
		must(t, os.Mkdir(dir+"/DEBIAN", 0o755))
		write(t, dir+"/DEBIAN/control", fmt.Sprintf("Package: %s\nVersion: 99\nArchitecture: amd64\nMaintainer: tests\nDescription: empty\n", name))
		sh(t, "dpkg-deb -b %s %[1]s.deb; dpkg -i %[1]s.deb", dir)
	}
	// These headers come first, and fail every build.
	const broken = "/lib/modules/5.0.0-broken/build"
	must(t, os.MkdirAll(broken+"/include", 0o755))
	write(t, broken+"/.config", "CONFIG_FB_DEFERRED_IO=y\n")
	write(t, broken+"/Makefile", "$(error these headers are broken)\n")

	for _, program := range []string{"go", "gcc", "dh", "dkms"} {
		if path, err := exec.LookPath(program); err == nil {
			t.Fatalf("there is %s already", path)
		}
	}
}

// makeInstall runs the README's first command, which must leave every package configured.
func (chroot) makeInstall(t *testing.T) string {
	out := inClone(t, documented(t, "README.md", "install")[0])
	if broken := sh(t, "dpkg --audit"); broken != "" {
		t.Error(broken)
	}
	return out
}

func (c chroot) install(t *testing.T) {
	out := c.makeInstall(t)
	wantBuiltFromClone(t, "go1.")
	if kernels := wantModuleForEachKernel(t); len(kernels) < 2 {
		t.Errorf("only %v has a module", kernels)
	}
	wantIn(t, out, "kernel 5.0.0-broken has no module", "cannot install linux-headers-homemade",
		"the running kernel, "+sh(t, "uname -r")+", has no raiofb module")
	// Between an upload and its signing, Debian's own cannot be installed.
	if _, err := try(t, "dpkg -s linux-headers-amd64"); err != nil {
		wantIn(t, out, "cannot install linux-headers-amd64")
	}
	t.Log(sh(t, "raiofb version; dkms status"))
}

// installAgain is as after a "git pull" that changes the module and keeps the version.
func (c chroot) installAgain(t *testing.T) {
	inClone(t, `echo 'MODULE_INFO(build, "second");' >>fbdev/kmod/control.c; `+git+" commit -qam Second; echo >>README.md")
	c.makeInstall(t)
	wantBuiltFromClone(t, "modified, go1.")
	for _, kernel := range wantModuleForEachKernel(t) {
		wantIn(t, sh(t, "modinfo -k %s -F build raiofb", kernel), "second")
	}
}

func (c chroot) laterKernel(t *testing.T) {
	release, image := c.kernel(t, c.later)
	headers := "linux-headers-" + release
	for _, order := range [][]string{{image, headers}, {headers, image}} {
		sh(t, "apt-get -qy purge --autoremove %s %s", image, headers)
		sh(t, aptInstall+"%s %s", order[0], c.laterNeeds)
		if _, err := try(t, "dpkg-query -W -f '${db:Status-Status}' %s | grep -x installed", order[1]); err == nil {
			t.Fatalf("%s has come with %s", order[1], order[0])
		}
		sh(t, aptInstall+"%s", order[1])
		wantIn(t, strings.Join(wantModuleForEachKernel(t), " "), release)
	}
}

func (chroot) purge(t *testing.T) {
	sh(t, "apt-get -qy purge raiofb raiofb-dkms")
	if left := sh(t, "find /lib/modules/ /var/lib/dkms /usr/src -name '*raiofb*'"); left != "" {
		t.Errorf("left behind:\n%s", left)
	}
}
