//go:build install

package install

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// unpack returns a folder with the files of raiofb's package for an architecture.
func unpack(t *testing.T, architecture string) string {
	root := t.TempDir()
	sh(t, "dpkg-deb -x %s/raiofb_*_%s.deb %s", dist, architecture, root)
	return root
}

// wantDemo runs the demo, away from the checkout, and looks at its glass.
func wantDemo(t *testing.T, program string) {
	t.Helper()
	dir := t.TempDir()
	sh(t, "cd %s; %s demo --duration 3s --snapshot glass.png", dir, program)
	glass, err := loadGlass(dir + "/glass.png")
	must(t, err)
	// Noise in display memory would switch half of the dots on.
	if on, all := dotsOn(glass), len(glass.Pix); on < all/100 || on > all*2/5 {
		t.Errorf("%d of %d dots are on", on, all)
	}
}

func TestArmBinariesRunTheDemo(t *testing.T) {
	t.Parallel()
	// A Raspberry Pi Zero has an ARM1176, which faults on ARMv7 instructions.
	for architecture, emulator := range map[string]string{"armhf": "qemu-arm -cpu arm1176", "arm64": "qemu-aarch64 -cpu cortex-a53"} {
		t.Run(architecture, func(t *testing.T) {
			program := emulator + " " + unpack(t, architecture) + "/usr/bin/raiofb"
			wantIn(t, sh(t, "%s version", program), version(t))
			wantDemo(t, program)
		})
	}
}

func TestVersionNamesTheCommit(t *testing.T) {
	t.Parallel()
	want := "(commit " + sh(t, "git rev-parse HEAD")[:12] + ", "
	if sh(t, "git status --porcelain") != "" {
		want += "modified, "
	}
	wantIn(t, sh(t, "%s/usr/bin/raiofb version", unpack(t, "amd64")), want+"go1.")
}

func TestGoInstallFromAClone(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	sh(t, "git clone -q %s %s/clone; cd %[2]s/clone; GOBIN=%[2]s go install ./cmd/raiofb; rm -rf %[2]s/clone", checkout, dir)
	wantDemo(t, dir+"/raiofb")
}

func TestLintianIsContent(t *testing.T) {
	t.Parallel()
	out := sh(t, "lintian --allow-root --fail-on error,warning %s/*.deb", dist)
	if strings.Contains(out, "override") {
		t.Error(out)
	}
}

func TestPackagedExamplesPassCheck(t *testing.T) {
	t.Parallel()
	root := unpack(t, "amd64")
	sh(t, `for f in %s/examples/*.toml; do %s/usr/bin/raiofb check --config %[2]s/usr/share/raiofb/examples/"${f##*/}"; done`, checkout, root)
}

// commands lists what the program's help does.
func commands(t *testing.T, program string) []string {
	var names []string
	for _, m := range regexp.MustCompile(`(?m)^  ([a-z]+) `).FindAllStringSubmatch(sh(t, "%s --help", program), -1) {
		names = append(names, m[1])
	}
	if !slices.Contains(names, "run") {
		t.Fatalf("the help lists %v", names)
	}
	return names
}

func TestManPagesHoldEveryCommandAndKey(t *testing.T) {
	t.Parallel()
	root := unpack(t, "amd64")
	page := func(name string) string { return sh(t, "MANWIDTH=80 man --nh --nj -M %s/usr/share/man %s", root, name) }
	wantIn(t, page("8 raiofb"), commands(t, root+"/usr/bin/raiofb")...)
	verbs := regexp.MustCompile(`(?m)^  ([a-z]+) `).FindAllStringSubmatch(sh(t, "%s/usr/bin/raiofb ctl --help", root), -1)
	if len(verbs) < 10 {
		t.Fatalf("the help of ctl lists %v", verbs)
	}
	_, ctl, _ := strings.Cut(page("8 raiofb"), "\nCTL\n")
	for _, verb := range verbs {
		wantIn(t, ctl, "\n       "+verb[1])
	}

	config := page("5 raiofb.conf")
	for _, m := range regexp.MustCompile("(?m)^\\| `([a-z_]+)`").FindAllStringSubmatch(read(t, checkout+"/docs/config.md"), -1) {
		wantIn(t, config, "\n       "+m[1])
	}
	for _, text := range []string{config, page("8 raiofb")} {
		if strings.Contains(text, "|--") || strings.Contains(text, "](") || strings.Contains(text, ".md#") {
			t.Errorf("Markdown is left in:\n%s", text)
		}
	}
}

func TestCompletion(t *testing.T) {
	t.Parallel()
	root := unpack(t, "amd64")
	script := root + "/complete"
	must(t, os.WriteFile(script, []byte(`. "${0%/*}/usr/share/bash-completion/completions/raiofb"
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_raiofb "$1"
echo "${COMPREPLY[@]}"`), 0o644))
	program := root + "/usr/bin/raiofb"
	for words, want := range map[string]string{
		"''":                      strings.Join(commands(t, program), " "),
		"ren":                     "render",
		"check --c":               "--config",
		"demo --sn":               "--snapshot",
		"ctl contr":               "contrast",
		"render -o x":             "",
		"ctl sho":                 "show",
		"ctl --panel a show --fi": "--fit",
		"ctl show s":              "",
	} {
		if got := sh(t, "bash %s %s %s", script, program, words); got != want {
			t.Errorf("raiofb %s completes to %q, want %q", words, got, want)
		}
	}
}
