package doctor

import (
	"context"
	"errors"
	"os"
	"time"

	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/mono"
)

// frameTimeout bounds the wait for a source's first frame, which is due at once.
const frameTimeout = 5 * time.Second

const noFramesFix = "compare [framebuffer] with what the program draws in"

// checkFrame checks that a source gives a frame, if usable says that it can be opened.
func (m Machine) checkFrame(cfg *config.Config, usable Finding) []Finding {
	if failed(usable) || m.Frame == nil {
		return []Finding{usable}
	}
	if err := m.Frame(cfg); err != nil {
		return []Finding{{Fail, "framebuffer", "it gives no frames: " + err.Error(), noFramesFix}}
	}
	return []Finding{usable}
}

// takeFrame reads and converts one frame of a device or a file.
func takeFrame(cfg *config.Config) (err error) {
	var source interface {
		Next(context.Context) (fbdev.Frame, error)
		Close() error
	}
	fb := cfg.Framebuffer
	view := cfg.Picture.View()
	switch {
	case fb.Source == config.Device:
		source, err = fbdev.OpenDevice(fb.Path, fb.Interval)
	case isEmptyFile(fb.Path):
		return nil // opening would fill it, as the daemon will
	default:
		source, err = fbdev.OpenFile(fb.Path, view.X, view.Y, fb.Format, fb.Interval)
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	ctx, cancel := context.WithTimeout(context.Background(), frameTimeout)
	defer cancel()
	frame, err := source.Next(ctx)
	if err != nil {
		return err
	}
	_, err = mono.New(cfg.Picture).Convert(frame)
	return err
}

func isEmptyFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() == 0
}
