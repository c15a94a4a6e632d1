package host

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"raiofb/internal/config"
	"raiofb/internal/fontfile"
	"raiofb/internal/vcs"
)

const (
	// kernelFont is built into every kernel that has no list of fonts of its own.
	kernelFont = "VGA8x8"
	// smallFont is the height of the font that the kernel chooses for a screen as small as a panel.
	smallFont = 8

	// The largest font and Unicode map that are read.
	maxGlyphWidth, maxGlyphs = 32, 512
	maxUnicodePairs          = 1<<16 - 1
)

// savedFont is what a terminal needs to get a font back.
type savedFont struct {
	Font    *vcs.Font // nil for the kernel's choice
	Unicode []unicodePair
}

// font reads the terminal's font. Reading or setting a font works only in text mode.
func (t terminal) font() (vcs.Font, error) {
	glyphs := make([]byte, maxGlyphs*vcs.GlyphRows*maxGlyphWidth/8)
	op := fontOp{op: kdGetFont, width: maxGlyphWidth, height: vcs.GlyphRows, count: maxGlyphs, data: &glyphs[0]}
	if err := ioctl(t.path(), kdFontOp, &op); err != nil {
		return vcs.Font{}, fmt.Errorf("read the font: %w", err)
	}
	size := op.count * vcs.GlyphRows * ((op.width + 7) / 8)
	return vcs.Font{Width: int(op.width), Height: int(op.height), Count: int(op.count), Glyphs: glyphs[:size]}, nil
}

// setKernelFont selects a built-in font; "" is the kernel's choice.
func (t terminal) setKernelFont(name string) error {
	op := fontOp{op: kdDefaultFont}
	if name != "" {
		op.data = &append([]byte(name), 0)[0]
	}
	return ioctl(t.path(), kdFontOp, &op)
}

func (t terminal) loadFont(ctx context.Context, path string) error {
	return run(ctx, "setfont", "-C", t.path(), path)
}

// isPanelFont reports whether font is one that has been set for a panel since the boot.
func isPanelFont(font vcs.Font) bool {
	return slices.ContainsFunc(notes(fontNote("*")), func(n note) bool {
		var panelFont vcs.Font
		return n.load(&panelFont) && reflect.DeepEqual(font, panelFont)
	})
}

// saveMonitorFont notes the font of a terminal that is about to get a panel's.
func (t terminal) saveMonitorFont() error {
	font, err := t.font()
	if err != nil || isPanelFont(font) {
		return err
	}
	pairs := make([]unicodePair, maxUnicodePairs)
	unicode := unicodeMap{count: maxUnicodePairs, pairs: &pairs[0]}
	if err := ioctl(t.path(), kdGetUnicode, &unicode); err != nil {
		return err
	}
	saved := savedFont{Unicode: pairs[:unicode.count]}
	if font.Height > smallFont {
		saved.Font = &font
	}
	return monitorFontNote.save(saved)
}

// restoreMonitorFont gives a terminal on a monitor what saveMonitorFont has noted, if anything.
func (t terminal) restoreMonitorFont() error {
	var saved savedFont
	monitorFontNote.load(&saved)
	var err error
	if f := saved.Font; f != nil {
		op := fontOp{op: kdSetFont, width: uint32(f.Width), height: uint32(f.Height), count: uint32(f.Count), data: &f.Glyphs[0]}
		err = ioctl(t.path(), kdFontOp, &op)
	} else {
		err = t.setKernelFont("")
	}
	if err != nil || len(saved.Unicode) == 0 {
		return err
	}
	if err := ioctl(t.path(), kdClearUnicode, new([3]uint16)); err != nil {
		return err
	}
	return ioctl(t.path(), kdSetUnicode, &unicodeMap{count: uint16(len(saved.Unicode)), pairs: &saved.Unicode[0]})
}

// setPanelFont loads the config's font. If that fails, it loads the one that
// suits the panel, and still returns the error.
func (t terminal) setPanelFont(ctx context.Context, cfg *config.Config, s screen) error {
	errs := []error{t.saveMonitorFont()}
	path, err := cfg.FontFile()
	if path != "" {
		err = t.loadFont(ctx, path)
	}
	if err != nil {
		errs = append(errs, fmt.Errorf("%w; using the usual font instead", err))
	}
	switch {
	case path != "" && err == nil:
	case s.driver != moduleDriver:
		// In a framebuffer that is not the kernel module's, the daemon separates text from
		// its background cell by cell, and assumes cells of 8x8.
		errs = append(errs, t.restoreMonitorFont(), t.setKernelFont(kernelFont))
	default:
		errs = append(errs, t.loadFont(ctx, fontfile.Default(cfg.Picture.View())))
	}
	return errors.Join(append(errs, t.notePanelFont(cfg.Name))...)
}

func (t terminal) notePanelFont(panel string) error {
	font, err := t.font()
	if err != nil {
		return err
	}
	return fontNote(panel).save(font)
}
