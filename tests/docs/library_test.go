//go:build tools

package docs

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"
)

// It needs the Go modules, and so may need the network.
func TestTheLibrarysProgramDrawsFromOutsideTheCheckout(t *testing.T) {
	must := func(errs ...error) {
		t.Helper()
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	}
	page, err := os.ReadFile(checkout + "docs/library.md")
	must(err)
	blocks := regexp.MustCompile("(?s)```[a-z]*\n(.*?)```").FindAllSubmatch(page, -1)
	files := []string{"go.mod", "main.go", "panel.toml", "commands.sh"}
	if len(blocks) != len(files) {
		t.Fatalf("the page has %d blocks, for %v", len(blocks), files)
	}
	clone, err := filepath.Abs(checkout)
	must(err)
	folder := filepath.Join(t.TempDir(), "hello")
	must(os.Mkdir(folder, 0o700), os.Symlink(clone, filepath.Join(folder, "../raiofb")))
	for i, name := range files {
		must(os.WriteFile(filepath.Join(folder, name), blocks[i][1], 0o600))
	}

	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-e", "commands.sh")
	cmd.Dir = folder
	cmd.WaitDelay = time.Second
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, out)
	}
	data, err := os.ReadFile(filepath.Join(folder, "glass.png"))
	must(err)
	glass, err := png.Decode(bytes.NewReader(data))
	must(err)
	square := image.Rect(135, 95, 185, 145)
	for i, shade := range glass.(*image.Gray).Pix {
		if dot := image.Pt(i%320, i/320); (shade == 0) != dot.In(square) {
			t.Fatalf("the dot at %v has the shade %d", dot, shade)
		}
	}
}
