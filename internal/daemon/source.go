package daemon

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/drm"
	"raiofb/internal/host"
	"raiofb/internal/mono"
)

// Source gives frames, as the sources of fbdev do. io.EOF says that there will
// be no more.
type Source interface {
	Next(ctx context.Context) (fbdev.Frame, error)
}

type closingSource interface {
	Source
	io.Closer
}

// openSource returns the source that cfg asks for, and the path that apps draw in.
func openSource(cfg *config.Config, log *slog.Logger) (closingSource, string, error) {
	fb := cfg.Framebuffer
	view := cfg.Picture.View()
	switch fb.Source {
	case config.Device:
		source, err := fbdev.OpenDevice(fb.Path, fb.Interval)
		return source, fb.Path, err
	case config.File:
		source, err := fbdev.OpenFile(fb.Path, view.X, view.Y, fb.Format, fb.Interval)
		return source, fb.Path, err
	case config.DRM:
		source, err := drm.Open(drm.SocketPath(cfg.Name), view)
		if err != nil {
			return nil, "", fmt.Errorf("%w; %s", err, host.DRMAdvice(cfg.Name, err))
		}
		return source, host.DRMFramebuffer(cfg.Name), nil
	}
	module, err := fbdev.OpenModule(fb.Name, view.X, view.Y, fb.Format)
	if host.ModuleMissing(err) {
		return openVFB(cfg, log)
	} else if err != nil {
		return nil, "", err
	}
	module.SetConsoleWait(fb.ConsoleWait)
	err = module.OfferPages(fb.Pages)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		if fb.Pages == 1 {
			log.Warn("second_page has no effect until the next boot, since the loaded kernel module is older than this program")
		}
	case err != nil:
		return nil, "", errors.Join(err, module.Close())
	}
	return module, module.Path(), nil
}

// vfb is the kernel's virtual framebuffer, standing in for the module's.
type vfb struct{ *fbdev.Device }

func openVFB(cfg *config.Config, log *slog.Logger) (closingSource, string, error) {
	path, err := host.UseVFB(cfg.Framebuffer.Name, cfg.Picture.View(), cfg.Framebuffer.Format)
	if err != nil {
		return nil, "", fmt.Errorf(`the raiofb kernel module is not loaded, and %w. To get the module, %s. To do without it, %s`,
			err, host.ModuleAdvice(), host.OtherSources())
	}
	log.Warn("the raiofb kernel module is not loaded, so vfb is polled instead; to get the module, " + host.ModuleAdvice() +
		". To do without it, " + host.OtherSources())
	device, err := fbdev.OpenDevice(path, config.DefaultPoll) // a config for the module cannot set poll
	return vfb{device}, path, err
}

// pictureOptions returns the options for converting the frames of source. The kernel module
// draws the console in black and white. Every other source has a console in colour, which
// mono.Ordered would dither in vfb or on a DRM screen.
func pictureOptions(cfg *config.Config, source Source) mono.Options {
	options := cfg.Picture
	_, isVFB := source.(vfb)
	replacesModule := isVFB || cfg.Framebuffer.Source == config.DRM
	if replacesModule || cfg.Framebuffer.Source == config.Device {
		options.Cell = cfg.Console.Cell()
	}
	if replacesModule && options.Dither == mono.Ordered {
		options.Dither = mono.Console
	}
	return options
}

// overdrawn reports whether the frame that has just been converted has been drawn over, and so
// should be skipped. The next frame is then on its way.
func overdrawn(source Source) bool {
	live, ok := source.(interface{ Overdrawn() bool })
	return ok && live.Overdrawn()
}

// noBrightness is the brightness of a source whose backlight no program has set.
const noBrightness = -1

// brightness returns the level, in percent, that a program has asked the source for.
func brightness(source Source) int {
	if dimmable, ok := source.(interface{ Brightness() (int, bool) }); ok {
		if percent, set := dimmable.Brightness(); set {
			return percent
		}
	}
	return noBrightness
}

// undrawn reports whether nothing has been drawn in the first frame of a source. Such a frame
// is all white or, in another driver's framebuffer, may be all black. Only a file source can
// distinguish it from a drawing with the same pixels.
func undrawn(source Source, first fbdev.Frame) bool {
	allAre := func(value byte) bool { return bytes.Count(first.Pix, []byte{value}) == len(first.Pix) }
	switch source := source.(type) {
	case *fbdev.File:
		return source.AwaitFirstWrite()
	case *fbdev.Module:
		return allAre(0xff)
	}
	return allAre(0xff) || allAre(0)
}
