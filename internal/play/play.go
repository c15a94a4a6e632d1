// Package play sends frames to a panel as the daemon does, but every one of them, with
// no pacing, input or repair.
package play

import (
	"context"
	"errors"
	"fmt"
	"io"

	"raiofb/fbdev"
	"raiofb/internal/mono"
	"raiofb/internal/panel"
)

// Source gives frames, and then io.EOF.
type Source interface {
	Next(ctx context.Context) (fbdev.Frame, error)
}

// Run sends the frames to a panel that has been initialised, until they run out or ctx
// ends. It calls shown once frame n, counted from 1, is on the glass.
func Run(ctx context.Context, p *panel.Device, options mono.Options, source Source, shown func(n int) error) error {
	if err := p.Idle(); err != nil { // as the daemon does after an init
		return fmt.Errorf("use the panel: %w", err)
	}
	converter := mono.New(options)
	for n := 1; !ended(ctx); n++ {
		frame, err := source.Next(ctx)
		if errors.Is(err, io.EOF) || ended(ctx) {
			break
		}
		if err != nil {
			return err
		}
		picture, err := converter.Convert(frame)
		if err != nil {
			return err
		}
		if err := errors.Join(p.Draw(picture, noPause), p.Idle()); err != nil {
			return fmt.Errorf("use the panel: %w", err)
		}
		if err := shown(n); err != nil {
			return err
		}
	}
	return nil
}

func ended(ctx context.Context) bool { return ctx.Err() != nil }

// noPause is a pause that does nothing. Passing it makes a driver cut its updates into pieces,
// as it does for the daemon.
func noPause() error { return nil }
