package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/debug"
	"strings"
	"testing"
)

// A shell runs command lines in an empty folder.
type shell struct{ *testing.T }

func newShell(t *testing.T) shell {
	t.Chdir(t.TempDir())
	return shell{t}
}

// run splits line at spaces, with ~ for a space inside an argument. It returns
// the output, which must hold part.
func (s shell) run(line string, status int, part string) string {
	s.Helper()
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "~", " ")
	}
	var out bytes.Buffer
	if got := dispatch(s.Context(), console{&out, &out}, args); got != status || !strings.Contains(out.String(), part) {
		s.Errorf("raiofb %s: status %d, want %d and %q in:\n%s", line, got, status, part, &out)
	}
	return out.String()
}

func (s shell) check(errs ...error) {
	s.Helper()
	if err := errors.Join(errs...); err != nil {
		s.Fatal(err)
	}
}

func (s shell) write(name, text string) { s.check(os.WriteFile(name, []byte(text), 0o600)) }

func (s shell) read(name string) string {
	s.Helper()
	data, err := os.ReadFile(name)
	s.check(err)
	return string(data)
}

func TestHelpLeadsWithAnExampleAndIsInTheManual(t *testing.T) {
	s := shell{t}
	overview := s.run("--help", 0, "")
	for _, cmd := range commands() {
		help := s.run(cmd.name+" --help", 0, "raiofb "+cmd.name)
		if !strings.HasPrefix(help, "Example") || help != s.run("help "+cmd.name, 0, "") {
			t.Errorf("the help of %s is:\n%s", cmd.name, help)
		}
		if !strings.HasPrefix(overview, "Example: raiofb ") || !strings.Contains(overview, "\n  "+cmd.name+" ") {
			t.Errorf("the overview lacks an example, or %s", cmd.name)
		}
		page := "commands.md"
		if cmd.name == "ctl" {
			page = "control.md"
		}
		s.wantDocumented(page, "raiofb "+cmd.name, help)
	}
	for _, verb := range ctlVerbs() {
		s.wantDocumented("control.md", "| `"+strings.TrimPrefix(verb.name, "ctl "), s.run(verb.name+" --help", 0, ""))
	}
}

// wantDocumented checks that a page of the manual has a name, and each flag of its help.
func (s shell) wantDocumented(page, name, help string) {
	s.Helper()
	manual := s.read("../../docs/" + page)
	flags := regexp.MustCompile(`(?m)^  --?[a-z-]+`).FindAllString(help, -1)
	for _, word := range append(flags, name) {
		if !strings.Contains(manual, strings.TrimSpace(word)) {
			s.Errorf("docs/%s lacks %s of %s", page, word, name)
		}
	}
}

func TestBadUsage(t *testing.T) {
	s := newShell(t)
	const module = " --chip ra8835a --size 64x32 "
	for line, want := range map[string]string{
		"":                           "Example:",
		"fly":                        `unknown command "fly"`,
		"version now":                `unexpected argument "now"`,
		"wiring":                     "--config is missing",
		"doctor --nope":              "not defined",
		"pattern zebra":              `no pattern "zebra"; there are frame,`,
		"pattern --each 0":           "must be positive",
		"monitor --duration -1s":     "must be positive",
		"calibrate --on-top":         "--on-top needs",
		"play" + module:              "FRAMES is missing",
		"play f":                     "--chip and --size are needed",
		"render t" + module:          "-o is missing",
		"play f --gray" + module:     "gray",
		"play f --bits 5" + module:   "--bits is 4 or 8",
		"play f --bus i2c" + module:  "has [8080 6800]",
		"play f --config c" + module: "leave out --chip",
		"play f --chip ra8806 --size 64x32 --memory 8KB":        "built in",
		"play f --chip ra8816 --size 320x240":                   "144",
		"render t -o a --vcd ./a" + module:                      "the same file",
		"render t --vcd v --chip ra8816 --size 64x32 --bus i2c": "the kernel makes the edges",
		"calibrate --pointercal p --libinput m":                 "not both",
	} {
		s.run(line, 2, want)
	}
}

func TestOwnExitStatus(t *testing.T) {
	var out strings.Builder
	err := fmt.Errorf("%w", statusError{fileLineError{io.EOF}, 78})
	if got := (command{name: "run"}).report(&out, err); got != 78 || out.String() != "EOF\n" {
		t.Errorf("status %d, %q", got, &out)
	}
}

func TestVersion(t *testing.T) {
	shell{t}.run("--version", 0, "raiofb ")
	info := &debug.BuildInfo{Main: debug.Module{Version: "(devel)"}, Settings: []debug.BuildSetting{
		{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"},
	}}
	for linked, want := range map[string]string{"": "raiofb devel (commit 0123456789ab, modified, go", "1.2": "raiofb 1.2 (commit"} {
		if got := describeBuild(linked, "", info); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	const packaged = "raiofb 1.2 (commit ba9876543210, modified, go"
	if got := describeBuild("1.2", "ba9876543210, modified", &debug.BuildInfo{}); !strings.HasPrefix(got, packaged) {
		t.Errorf("got %s, want %s", got, packaged)
	}
}
