package main

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"strings"

	"raiofb/internal/host"
)

func prepareCommand() command {
	return command{
		name: "prepare", summary: "load modules, grant devices and set the console, as the service does",
		example: "sudo raiofb prepare --config /etc/raiofb/panel.toml",
		define: func(flags *flag.FlagSet) action {
			load := configFlag(flags)
			undo := flags.Bool("undo", false, "give the panel's login console back to a monitor")
			remove := flags.Bool("remove", false, "take back what was done for every panel, once all have stopped")
			noLogin := flags.Bool("no-login", false, "leave the login to raiofb console")
			monitor := flags.Bool("monitor", false, "give the console to a monitor that has come after the panels")
			return func(ctx context.Context, _ console, _ []string) error {
				path := flags.Lookup("config").Value.String()
				switch {
				case *remove && flags.NFlag() > 1:
					return usagef("--remove goes with no other flag")
				case *monitor && flags.NFlag() > 1:
					return usagef("--monitor goes with no other flag")
				case !*remove && !*monitor && path == "":
					return usagef("--config is missing")
				case os.Geteuid() != 0:
					return errNotRoot
				case *remove:
					return host.Remove(ctx)
				case *monitor:
					return host.ServeMonitor(ctx)
				case *undo:
					// The name comes from the path, because the file may since have been
					// broken or deleted.
					return host.Undo(ctx, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
				}
				cfg, err := load()
				if err != nil {
					return err
				}
				return host.Prepare(ctx, cfg, !*noLogin)
			}
		},
	}
}
