//go:build install

package install

import "testing"

const (
	// clone is the user's, in a guest or a chroot.
	clone = "/home/newcomer/raiofb"
	// git is for commits, on a machine where it may have no settings.
	git = "git -c user.name=tests -c user.email=tests@raiofb.example -c commit.gpgsign=false"
)

// bundleSource commits the checkout's files, as they are now, to a new
// repository. It leaves a bundle of that in a share, and returns the repository.
func bundleSource(t *testing.T, share string) string {
	source := t.TempDir()
	sh(t, "cd %s; git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x --no-same-owner -C %s", checkout, source)
	sh(t, "cd %s; git init -q; git add -A; %s commit -qm Source; git bundle create -q %s/source.bundle HEAD; chmod a+r %[3]s/source.bundle", source, git, share)
	return source
}

func cloneSource(t *testing.T) { asUser(t, "git clone -q source.bundle "+clone) }

func inClone(t *testing.T, line string) string {
	t.Helper()
	return asUser(t, "cd "+clone+"; "+line)
}

// wantBuiltFromClone checks that the installed program names the clone's commit
// and then facts, and that the build has left nothing in the clone.
func wantBuiltFromClone(t *testing.T, facts string) {
	t.Helper()
	if left := sh(t, "find %s ! -user newcomer", clone); left != "" {
		t.Errorf("the user does not own:\n%s", left)
	}
	if left := inClone(t, "git ls-files --others"); left != "" {
		t.Errorf("left in the clone:\n%s", left)
	}
	wantIn(t, sh(t, "raiofb version"), "(commit "+inClone(t, "git rev-parse HEAD")[:12]+", "+facts)
}
