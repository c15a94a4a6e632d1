package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"raiofb/internal/config"
)

func TestAServiceThatKeepsFailingBacksOff(t *testing.T) {
	folder := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		// fail starts a daemon that fails after a while, and returns the seconds that the start waited.
		fail := func(ctx context.Context, size string, after time.Duration) (waited float64) {
			cfg, err := config.Parse("lcd.toml", strings.NewReader("[panel]\nchip='ra8816'\nsize='"+size+"'\n[bus]\ntype='emulator'"))
			if err != nil {
				t.Fatal(err)
			}
			began := time.Now()
			err = backOff(ctx, folder, cfg, slog.New(slog.DiscardHandler), func() error {
				time.Sleep(after)
				return errors.New("a pin is busy")
			})
			if (err == nil) != (ctx.Err() != nil) {
				t.Errorf("the start gave %v", err)
			}
			return (time.Since(began) - after).Seconds()
		}
		wantWaits := func(size, want string) {
			t.Helper()
			var waits []float64
			for range strings.Fields(want) {
				waits = append(waits, fail(t.Context(), size, 0))
			}
			if got := fmt.Sprint(waits); got != want {
				t.Errorf("the starts waited %s s, want %s", got, want)
			}
		}
		wantWaits("128x64", "[0 0 0 3 6 12 24 27 27]")
		wantWaits("128x32", "[0 0 0 3]")

		fail(t.Context(), "128x32", 2*time.Minute)
		wantWaits("128x32", "[0 0 0 3]")

		stopped, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if waited := fail(stopped, "128x32", 0); waited != 1 {
			t.Errorf("a stop after 1 s took effect after %v s", waited)
		}
		wantWaits("128x32", "[0 0 0 3]")
	})
}
