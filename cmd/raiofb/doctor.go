package main

import (
	"context"
	"flag"
	"fmt"

	"raiofb/internal/doctor"
)

func doctorCommand() command {
	return command{
		name: "doctor", summary: "check this machine and the bus, and say how to fix what is wrong",
		example: "sudo raiofb doctor",
		details: "The bus test needs wiring that reads, and resets the chip. It is left out while a daemon has the panel.",
		define: func(flags *flag.FlagSet) action {
			load := panelFlag(flags)
			return func(ctx context.Context, c console, _ []string) error {
				cfg, err := load(c.err)
				if err != nil {
					return err
				}
				failed, total := 0, 0
				for f := range doctor.ThisMachine().Examine(ctx, cfg) {
					fmt.Fprintf(c.out, "%-5s %-12s %s\n", f.Level, f.Subject, f.Text)
					if f.Fix != "" {
						fmt.Fprintf(c.out, "%18s %s\n", "fix:", f.Fix)
					}
					total++
					if f.Level == doctor.Fail {
						failed++
					}
				}
				if failed > 0 {
					return fmt.Errorf("%d of %d checks failed", failed, total)
				}
				return nil
			}
		},
	}
}
