package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"raiofb/internal/textfile/saved"
)

func lines(r io.Reader) (all []string, err error) {
	err = Lines("f", r, 64, func(l Line) error {
		all = append(all, l.Text)
		return nil
	})
	return all, err
}

func TestLinesAsPeopleSaveThem(t *testing.T) {
	for name, data := range saved.Variants("one # first\n\ntwo 2\n") {
		got, err := lines(iotest.OneByteReader(bytes.NewReader(data)))
		got = slices.DeleteFunc(got, func(s string) bool { return s == "" })
		if err != nil || !slices.Equal(got, []string{"one", "two 2"}) {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestLinesNamesThePlace(t *testing.T) {
	for want, r := range map[string]io.Reader{
		"f:3: the line is longer than 64 bytes": strings.NewReader("a\r\nb\r" + strings.Repeat("c", 100)),
		"f:2: disk":                             io.MultiReader(strings.NewReader("whole\nhalf"), iotest.ErrReader(errors.New("disk"))),
	} {
		if got, err := lines(r); err == nil || err.Error() != want || slices.Contains(got, "half") {
			t.Errorf("got %q, %v; want %s", got, err, want)
		}
	}
}

func pack(t testing.TB, data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write(data); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func unpacked(r io.Reader, limit int64) ([]byte, error) {
	r, err := Unpack(r, limit)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

func TestUnpackHoldsItsLimit(t *testing.T) {
	full := make([]byte, 1024)
	for name, data := range map[string][]byte{"plain": full, "gzip": pack(t, full)} {
		if got, err := unpacked(bytes.NewReader(data), 1024); err != nil || !bytes.Equal(got, full) {
			t.Errorf("%s at the limit: %d bytes, %v", name, len(got), err)
		}
		if _, err := Unpack(bytes.NewReader(data), 1023); err == nil || !strings.Contains(err.Error(), "limit of 1023B") {
			t.Errorf("%s file over the limit is not refused at once: %v", name, err)
		}
		if got, err := unpacked(bytes.NewBuffer(data), 1023); err == nil || len(got) > 1023 {
			t.Errorf("%s pipe over the limit: %d bytes, %v", name, len(got), err)
		}
	}
	if _, err := unpacked(bytes.NewReader(bytes.Repeat(pack(t, nil), 100)), 1024); err == nil {
		t.Error("endless empty gzip members pass")
	}
}

func TestDamagedGzip(t *testing.T) {
	good := pack(t, []byte("some text"))
	for want, data := range map[string][]byte{
		"header is damaged": good[:3], "cut short": good[:len(good)-9], "file is damaged": append(slices.Clone(good[:len(good)-1]), 9),
	} {
		if _, err := unpacked(bytes.NewReader(data), 100); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzUnpackLines(f *testing.F) {
	for _, data := range saved.Variants("a # b\nc\n") {
		f.Add(data)
		f.Add(pack(f, data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, _ := unpacked(bytes.NewReader(data), 4096)
		all, _ := lines(bytes.NewReader(text))
		if len(text) > 4096 || strings.ContainsAny(strings.Join(all, ""), "#\r\n") {
			t.Errorf("%d bytes gave %q", len(text), all)
		}
	})
}
