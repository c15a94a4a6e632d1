package fontfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func save(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, data, 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheDefaultLeavesAUsefulTerminal(t *testing.T) {
	for screen, want := range map[image.Point]string{
		{320, 480}: "8x13", {320, 240}: "6x10", {640, 240}: "6x10", {240, 128}: "5x8", {128, 64}: "5x8", {64, 128}: "4x6", {1, 1}: "4x6",
	} {
		if got := Default(screen); filepath.Base(got) != want+".psf" {
			t.Errorf("%v gets %s, want %s", screen, got, want)
		}
	}
}

func TestFind(t *testing.T) {
	dir, system := t.TempDir(), t.TempDir()
	mine := save(t, dir+"/fonts/mine.psf", nil)
	terminus := save(t, system+"/Lat15-Terminus12x6.psf.gz", nil)
	for name, want := range map[string]string{
		"fonts/mine.psf": mine, "fonts/mine": mine, mine: mine, "Lat15-Terminus12x6": terminus, "Lat15-Terminus12x6.psf": terminus,
	} {
		if got, err := Find(name, dir, []string{system}); got != want {
			t.Errorf("%s is %q, %v; want %s", name, got, err, want)
		}
	}
	for name, want := range map[string]string{"fonts/yours.psf": dir + "/fonts/yours.psf", "/nowhere.psf": "file /nowhere.psf", "fonts": system} {
		if _, err := Find(name, dir, []string{system}); err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, ErrNoFonts) {
			t.Errorf("%s gives %v, which should name %s", name, err, want)
		}
	}
	if _, err := Find("Lat15-Terminus12x6", dir, []string{system + "/absent"}); !errors.Is(err, ErrNoFonts) {
		t.Errorf("with no folder of fonts: %v", err)
	}
}

func psf2(glyphs, width, height uint32) []byte {
	size := (width + 7) / 8 * height
	data := []byte(psf2Magic)
	for _, field := range []uint32{0, psf2Header, 0, glyphs, size, height, width} {
		data = binary.LittleEndian.AppendUint32(data, field)
	}
	return append(data, make([]byte, glyphs*size)...)
}

func TestCheck(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(psf2(512, 6, 12)); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name string
		data []byte
		want string
	}{
		{"two.psf", psf2(256, 6, 12), ""},
		{"two.psf.gz", packed.Bytes(), ""},
		{"one.psf", append([]byte{0x36, 4, 1, 14}, make([]byte, 512*14)...), ""},
		{"bare.fnt", make([]byte, 256*16), ""},
		{"one.psf", append([]byte{0x36, 4, 1, 14}, make([]byte, 256*14)...), "cut short"},
		{"two.psf", psf2(256, 6, 12)[:1000], "cut short"},
		{"two.psf", psf2(256, 6, 12)[:20], "not a console font"},
		{"two.psf", psf2(1024, 6, 12), "limit is 512 of 32x32"},
		{"two.psf", psf2(256, 16, 32), "larger than the panel"},
		{"font.bdf", []byte("STARTFONT 2.1\n"), "not a console font"},
		{"empty.psf", nil, "not a console font"},
		{"two.psf.gz", psf2(256, 6, 12), "unpack"},
	} {
		err := Check(save(t, filepath.Join(t.TempDir(), c.name), c.data), image.Pt(128, 24))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %d bytes gives %v, want %q", c.name, len(c.data), err, c.want)
		}
	}
}

func FuzzCheck(f *testing.F) {
	f.Add(psf2(2, 6, 12))
	f.Add(append([]byte(psf1Magic+"\x00\x01"), make([]byte, 256)...))
	f.Add(make([]byte, 512))
	screen := image.Pt(16, 16)
	f.Fuzz(func(t *testing.T, data []byte) {
		if Check(save(t, filepath.Join(t.TempDir(), "font.psf"), data), screen) != nil {
			return
		}
		if cell, _, size := parseHeader(data); cell.X > screen.X || cell.Y > screen.Y || size > int64(len(data)) {
			t.Errorf("a font of %v and %d bytes passes with %d", cell, size, len(data))
		}
	})
}
