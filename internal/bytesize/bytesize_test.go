package bytesize

import "testing"

func TestParse(t *testing.T) {
	for text, want := range map[string]int64{"500": 500, "64KB": 64 << 10, "64 k": 64 << 10, "1.5MiB": 3 << 19, "1gb": 1 << 30} {
		if got, ok := Parse(text); got != want || !ok {
			t.Errorf("%q is %d, %v; want %d", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "-1", "1TB", "MB"} {
		if got, ok := Parse(text); ok {
			t.Errorf("%q is taken for %d", text, got)
		}
	}
}

func TestFormat(t *testing.T) {
	for n, want := range map[int64]string{0: "0", 500: "500B", 64 << 10: "64KB", 3 << 19: "1536KB", 10 << 20: "10MB"} {
		if got := Format(n); got != want {
			t.Errorf("%d is %q, want %q", n, got, want)
		}
	}
}
