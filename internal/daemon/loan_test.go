package daemon_test

import (
	"context"
	"testing"
	"time"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/daemon/daemontest"
)

func TestLoans(t *testing.T) {
	daemontest.Run(t, setup{Config: smallConfig("ra8806", "[sleep]\nafter = \"5s\"")}, func(r *rig) {
		picture := showNoise(r)
		lend := func(exclusive bool) control.Loan {
			l, err := r.Daemon.Lend(context.Background(), exclusive)
			r.Must(err)
			return l
		}
		watcher, borrower := lend(false), lend(true)
		_, err := r.Daemon.Lend(context.Background(), true)
		wantError(r, err, "another command")
		wantError(r, watcher.Show(chips.NewBitmap(128, 64)), "not been borrowed")
		wantError(r, borrower.Show(chips.NewBitmap(64, 128)), "128x64")
		r.Must(borrower.Show(chips.NewBitmap(128, 64)))
		r.Advance(10 * time.Second)
		if !r.GlassEmpty() || r.Status().Sleep != "" {
			r.Error("the borrower's picture is not shown")
		}
		r.Press(1, 0, true)
		wantEvents(r, "")
		for _, l := range []control.Loan{watcher, borrower} {
			if in, err := l.Next(context.Background()); err != nil || in.Keys != chips.Key(1, 0) || in.Raw.String() == "" {
				r.Errorf("the reading is %+v, %v", in, err)
			}
		}
		r.Must(borrower.Close())
		r.WantGlass(picture)
		r.Advance(shortWait)
		r.Press(1, 0, false)
		wantEvents(r, "")
		tap(r)
		wantEvents(r, "KEY_A 1, KEY_A 0")
		r.Must(watcher.Close())
	})
}
