package control

import (
	"os"
	"testing"
)

func TestTheSpareFolderIsUsedOnlyIfItIsPrivate(t *testing.T) {
	t.Setenv("XDG_RUNTIME_DIR", "")
	t.Setenv("TMPDIR", t.TempDir())
	want := func(n int, when string, err error) {
		t.Helper()
		if paths := Paths("demo"); len(paths) != n || err != nil {
			t.Errorf("%s: %v; %v", when, paths, err)
		}
	}
	want(1, "before it is made", nil)
	MakeFallbackFolder()
	want(2, "once it is made", nil)
	want(1, "if others may write in it", os.Chmod(fallbackFolder(), 0o777))
	want(1, "once it is removed", os.Remove(fallbackFolder()))
	want(1, "if it is a link", os.Symlink(t.TempDir(), fallbackFolder()))
}
