package vm

import (
	"os/exec"
	"strings"
	"testing"
)

func TestChoiceOfKernel(t *testing.T) {
	const others = `headers-amd64 image-amd64 headers-6.12-amd64 image-6.12-amd64
		headers-6.1.0-99-cloud-amd64 image-6.1.0-99-cloud-amd64 headers-6.1.0-99-arm64 image-6.1.0-99-arm64
		headers-6.12.9+deb12-amd64 image-6.12.9+deb12-amd64 image-6.1.0-9-amd64-dbg `
	for _, c := range []struct{ name, series, packages, want string }{
		{"the newest, signed", "6.1", "headers-6.1.0-9-amd64 image-6.1.0-9-amd64 headers-6.1.0-10-amd64 image-6.1.0-10-amd64-unsigned image-6.1.0-10-amd64", "6.1.0-10-amd64 linux-image-6.1.0-10-amd64"},
		{"not yet signed", "6.12", "image-6.12.121+deb12-amd64 headers-6.12.122+deb12-amd64 image-6.12.122+deb12-amd64-unsigned", "6.12.122+deb12-amd64 linux-image-6.12.122+deb12-amd64-unsigned"},
		{"halves of newer ones", "6.12", "image-6.12.121+deb12-amd64 headers-6.12.122+deb12-amd64", "6.12.9+deb12-amd64 linux-image-6.12.9+deb12-amd64"},
		{"in two packages", "newest", "headers-7.3.4+deb13-amd64 image-7.3.4+deb13-amd64 binary-7.3.4+deb13-amd64 modules-7.3.4+deb13-amd64", "7.3.4+deb13-amd64 linux-binary-7.3.4+deb13-amd64 linux-modules-7.3.4+deb13-amd64"},
		{"in two, not yet signed", "newest", "headers-7.10+deb13-amd64 binary-unsigned-7.10+deb13-amd64 modules-7.10+deb13-amd64", "7.10+deb13-amd64 linux-binary-unsigned-7.10+deb13-amd64 linux-modules-7.10+deb13-amd64"},
		{"no modules", "newest", "headers-7.3.4+deb13-amd64 binary-7.3.4+deb13-amd64", "6.12.9+deb12-amd64 linux-image-6.12.9+deb12-amd64"},
		{"none", "6.1", "headers-6.1.0-9-amd64", ""},
	} {
		cmd := exec.CommandContext(t.Context(), "../newest-kernel.sh", c.series, "amd64")
		cmd.Stdin = strings.NewReader("linux-" + strings.Join(strings.Fields(others+c.packages), "\nlinux-") + "\n")
		out, err := cmd.Output()
		if got := strings.TrimSpace(string(out)); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}
