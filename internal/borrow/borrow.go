// Package borrow gives a program the use of a panel, whether or not a daemon runs it.
package borrow

import (
	"bytes"
	"context"
	"errors"
	"image"
	"sync"

	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/daemon"
	"raiofb/uinput"
)

// Take borrows the glass and the input of cfg's panel from the daemon that runs it, until the
// loan is closed. If no daemon runs, the loan drives the panel itself.
func Take(ctx context.Context, cfg *config.Config) (control.Loan, error) { return open(ctx, cfg, true) }

// Watch is like Take, but the loan only receives readings, and apps still get them too.
func Watch(ctx context.Context, cfg *config.Config) (control.Loan, error) {
	return open(ctx, cfg, false)
}

func open(ctx context.Context, cfg *config.Config, exclusive bool) (control.Loan, error) {
	client, err := control.DialConfig(cfg)
	if errors.Is(err, control.ErrNoDaemon) {
		return startDaemon(ctx, cfg, exclusive)
	}
	if err != nil {
		return nil, err
	}
	if err := client.Lend(exclusive); err != nil {
		return nil, errors.Join(err, client.Close())
	}
	return client, nil
}

// startDaemon runs a daemon in this process, with no framebuffer and no input devices.
func startDaemon(ctx context.Context, cfg *config.Config, exclusive bool) (control.Loan, error) {
	own := *cfg
	own.Sleep.After = 0
	own.Picture.Crop = image.Rectangle{}
	own.Picture.Scale = false
	d, err := daemon.Open(&own, daemon.Options{
		NoSocket:   true,
		Devices:    noDevices{},
		OpenSource: func() daemon.Source { return &whiteSource{size: cfg.Picture.View()} },
	})
	if err != nil {
		return nil, err
	}
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	ended := make(chan error, 1)
	go func() { ended <- d.Run(running) }()
	end := sync.OnceValue(func() error {
		stop()
		return errors.Join(<-ended, d.Close())
	})
	loan, err := d.Lend(ctx, exclusive)
	if err != nil {
		return nil, errors.Join(err, end())
	}
	return &ownLoan{Loan: loan, end: end}, nil
}

// ownLoan stops its daemon when it is closed.
type ownLoan struct {
	control.Loan
	end func() error
}

// TryContrast implements control.Dimmer.
func (l *ownLoan) TryContrast(percent int) error { return l.Loan.(control.Dimmer).TryContrast(percent) }

// TrySetting implements control.Trier.
func (l *ownLoan) TrySetting(name string) error { return l.Loan.(control.Trier).TrySetting(name) }

func (l *ownLoan) Close() error { return l.end() }

// whiteSource gives one white frame, and then none.
type whiteSource struct {
	size  image.Point
	given bool
}

func (s *whiteSource) Next(ctx context.Context) (fbdev.Frame, error) {
	if s.given {
		<-ctx.Done()
		return fbdev.Frame{}, ctx.Err()
	}
	s.given = true
	return fbdev.Frame{
		Pix: bytes.Repeat([]byte{0xff, 0xff, 0xff, 0}, s.size.X*s.size.Y), Stride: 4 * s.size.X,
		Width: s.size.X, Height: s.size.Y, Format: fbdev.XRGB8888(), Bottom: s.size.Y,
	}, nil
}

// noDevices drops every event.
type noDevices struct{}

func (n noDevices) Keyboard(string, []uinput.Key, uinput.Repeat) (daemon.Keyboard, error) {
	return n, nil
}
func (n noDevices) Touchscreen(string, int, int) (daemon.Touchscreen, error) { return n, nil }
func (noDevices) Key(uinput.Key, bool) error                                 { return nil }
func (noDevices) Touch(int, int) error                                       { return nil }
func (noDevices) Lift() error                                                { return nil }
func (noDevices) Close() error                                               { return nil }
