package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// These are set by the linker, as in -ldflags "-X main.version=1.0". Go records
// no commit in a package, which is built in a copy of the checkout.
var version, commit string

func versionCommand() command {
	return command{
		name: "version", summary: "say what was built",
		example: "raiofb version",
		define: func(*flag.FlagSet) action {
			return func(_ context.Context, c console, _ []string) error {
				_, err := fmt.Fprintln(c.out, buildDescription())
				return err
			}
		},
	}
}

// buildDescription describes this binary in one line, for a bug report.
func buildDescription() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = &debug.BuildInfo{}
	}
	return describeBuild(version, commit, info)
}

func describeBuild(version, commit string, info *debug.BuildInfo) string {
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	var facts []string
	if commit == "" {
		commit = fmt.Sprintf("%.12s", settings["vcs.revision"])
	}
	if commit != "" {
		facts = append(facts, "commit "+commit)
	}
	if settings["vcs.modified"] == "true" {
		facts = append(facts, "modified")
	}
	target := runtime.GOOS + "/" + runtime.GOARCH
	if arm := settings["GOARM"]; arm != "" {
		target += "v" + arm
	}
	facts = append(facts, runtime.Version(), target)
	return fmt.Sprintf("raiofb %s (%s)", cmp.Or(version, strings.Trim(info.Main.Version, "()"), "devel"), strings.Join(facts, ", "))
}
