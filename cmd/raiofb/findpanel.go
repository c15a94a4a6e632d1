package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"raiofb/internal/config"
	"raiofb/internal/control"
)

// configFolder is where the service finds each panel's config.
const configFolder = "/etc/raiofb"

// panelFlag is configFlag for a command that uses the machine's only panel by default. The
// function that it returns prints that panel's config path to notice.
func panelFlag(flags *flag.FlagSet) func(notice io.Writer) (*config.Config, error) {
	load := configFlag(flags)
	flags.Lookup("config").Usage += " (default: that of the only panel)"
	return func(notice io.Writer) (*config.Config, error) {
		if given(flags, "config") {
			return load()
		}
		path, err := onlyConfig(configFolder, runningConfigs())
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(notice, "Using %s.\n", path)
		if err := flags.Set("config", path); err != nil {
			return nil, err
		}
		return load()
	}
}

// onlyConfig returns the one config that is in the folder or is running.
func onlyConfig(folder string, running []string) (string, error) {
	installed, _ := filepath.Glob(filepath.Join(folder, "*.toml")) // the pattern is well formed
	var all []string
	for _, path := range slices.Concat(installed, running) {
		duplicate := slices.ContainsFunc(all, func(other string) bool { return control.SameFile(path, other) })
		if !duplicate && !strings.HasPrefix(filepath.Base(path), ".") {
			all = append(all, path)
		}
	}
	switch len(all) {
	case 0:
		return "", usagef("--config is missing, and no config is in %s or is being run", folder)
	case 1:
		return all[0], nil
	}
	return "", usagef("there are several panels (%s); choose one with --config", strings.Join(all, ", "))
}

// runningConfigs returns the config path of each daemon that this user can reach.
func runningConfigs() (paths []string) {
	for _, socket := range globSockets(control.Paths("*")) {
		client, err := control.Dial(socket)
		if err != nil {
			continue
		}
		reply, err := client.Do(control.Request{Op: control.OpStatus})
		if errors.Join(err, client.Close()) == nil && reply.Status.Config != "" {
			paths = append(paths, reply.Status.Config)
		}
	}
	return paths
}

// liveSockets returns the sockets that match a pattern, except stale ones whose daemon has
// exited.
func liveSockets(patterns []string) (live []string) {
	for _, path := range globSockets(patterns) {
		client, err := control.Dial(path)
		if err == nil {
			err = client.Close()
		}
		if !errors.Is(err, control.ErrNoDaemon) {
			live = append(live, path)
		}
	}
	return live
}

func globSockets(patterns []string) (all []string) {
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern) // a pattern that is malformed matches nothing
		all = append(all, paths...)
	}
	return all
}
