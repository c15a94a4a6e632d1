package daemon

import (
	"context"
	"errors"
	"image"
	"sync"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/uinput"
)

// Borrow takes the glass and the input of cfg's panel from the daemon that runs
// it, until the loan is closed. If none runs, the loan drives the panel itself.
func Borrow(ctx context.Context, cfg *config.Config) (Loan, error) { return reach(ctx, cfg, true) }

// Watch is Borrow for readings alone, which apps go on getting too.
func Watch(ctx context.Context, cfg *config.Config) (Loan, error) { return reach(ctx, cfg, false) }

func reach(ctx context.Context, cfg *config.Config, exclusive bool) (Loan, error) {
	client, err := control.DialConfig(cfg)
	if errors.Is(err, control.ErrNoDaemon) {
		return standIn(ctx, cfg, exclusive)
	} else if err != nil {
		return nil, err
	}
	if err := client.Lend(exclusive); err != nil {
		return nil, errors.Join(err, client.Close())
	}
	return client, nil
}

// standIn runs a daemon that has no framebuffer and no input devices.
func standIn(ctx context.Context, cfg *config.Config, exclusive bool) (Loan, error) {
	own := *cfg
	own.Sleep.After = 0
	own.Picture.Crop, own.Picture.Scale = image.Rectangle{}, false
	view := cfg.Picture.View()
	white := NewPlayback(view.X, view.Y, func() (*chips.Bitmap, error) { return chips.NewBitmap(view.X, view.Y), nil })
	d, err := Open(&own, Options{NoSocket: true, Devices: noDevices{}, OpenSource: func() Source { return &still{Source: white} }})
	if err != nil {
		return nil, err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	ended := make(chan error, 1)
	go func() { ended <- d.Run(running) }()
	l := &ownLoan{end: sync.OnceValue(func() error {
		stop()
		return errors.Join(<-ended, d.Close())
	})}
	if l.Loan, err = d.Lend(ctx, exclusive); err != nil {
		return nil, errors.Join(err, l.end())
	}
	return l, nil
}

// ownLoan stops its daemon when it is closed.
type ownLoan struct {
	Loan
	end func() error
}

// TryContrast implements control.Dimmer.
func (l *ownLoan) TryContrast(percent int) error { return l.Loan.(control.Dimmer).TryContrast(percent) }

// TrySetting implements control.Trier.
func (l *ownLoan) TrySetting(name string) error { return l.Loan.(control.Trier).TrySetting(name) }

func (l *ownLoan) Close() error { return l.end() }

// still gives only the first frame of a source.
type still struct {
	Source
	given bool
}

func (s *still) Next(ctx context.Context) (fbdev.Frame, error) {
	if s.given {
		<-ctx.Done()
		return fbdev.Frame{}, ctx.Err()
	}
	s.given = true
	return s.Source.Next(ctx)
}

// noDevices drops every event.
type noDevices struct{}

func (n noDevices) Keyboard(string, []uinput.Key, uinput.Repeat) (Keyboard, error) { return n, nil }
func (n noDevices) Touchscreen(string, int, int) (Touchscreen, error)              { return n, nil }
func (noDevices) Key(uinput.Key, bool) error                                       { return nil }
func (noDevices) Touch(int, int) error                                             { return nil }
func (noDevices) Lift() error                                                      { return nil }
func (noDevices) Close() error                                                     { return nil }
