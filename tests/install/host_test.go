//go:build install

package install

import (
	"flag"
	"os"
	"strings"
	"testing"
)

const (
	checkout = "../.."
	dist     = checkout + "/dist"
	// guestMark, followed by the name of a boot, is on the guest's kernel command line.
	guestMark = "raiofb_guest="
	// finished is what the guest prints last if every check has passed.
	finished = "the guest has passed every check"
	// newer is added to the version of the packages to upgrade to.
	newer = ".1"
)

// The boots of the guests.
const (
	bootFromPC        = "from-pc"
	bootREADME        = "readme"
	bootREADMEDesktop = "readme-with-desktop"
	bootNewKernel     = "new-kernel-with-desktop"
	bootHeadless      = "headless"
	bootServices      = "services"
)

func hasDesktop(boot string) bool { return strings.HasSuffix(boot, "-with-desktop") }

var long = flag.Bool("long", false, "also run the tests of make test-long")

func needLong(t *testing.T) {
	if !*long {
		t.Skip("it needs -long")
	}
}

// TestInstall gives Debian 12 the packages in dist. It is also what every guest runs.
func TestInstall(t *testing.T) {
	if _, rest, ok := strings.Cut(read(t, "/proc/cmdline"), guestMark); ok {
		inGuest(t, strings.Fields(rest)[0])
		return
	}
	t.Parallel()
	m := newMachine(t, "bookworm", "amd64", "install")
	sh(t, "cp -r %s %s; chmod -R a+rX %[2]s", dist, m.share)
	m.buildNewer(t)
	m.boot(t, bootFromPC, bootServices)
}

// TestDebian13 has each guest build its own packages from a clone.
func TestDebian13(t *testing.T) {
	needLong(t)
	t.Run("amd64", func(t *testing.T) {
		t.Parallel()
		m := newMachine(t, "trixie", "amd64", "install-13-amd64")
		m.seed(t)
		m.buildNewer(t)
		m.boot(t, bootREADME, bootNewKernel, bootServices)
	})
	t.Run("arm64", func(t *testing.T) {
		t.Parallel()
		m := newMachine(t, "trixie", "arm64", "install-13-arm64")
		m.seed(t)
		m.boot(t, bootREADMEDesktop, bootHeadless)
	})
}

func version(t *testing.T) string {
	return sh(t, "dpkg-parsechangelog -l %s/debian/changelog -S Version", checkout)
}

// newShare makes a folder in build that has these tests for an architecture,
// and the pages whose commands they follow. It returns its absolute path.
func newShare(t *testing.T, name, architecture string) string {
	folder := sh(t, "realpath -m %s/build/%s", checkout, name)
	must(t, os.RemoveAll(folder))
	must(t, os.MkdirAll(folder, 0o755))
	sh(t, "cp %[1]s/README.md %[1]s/docs/install.md %s", checkout, folder)
	sh(t, "CGO_ENABLED=0 GOARCH=%s go test -c -vet=off -tags install -o %s/install.test .; chmod -R a+rX %[2]s", architecture, folder)
	return folder
}
