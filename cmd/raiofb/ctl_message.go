package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"image"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"raiofb/chips"
	"raiofb/internal/config"
	"raiofb/internal/control"
	"raiofb/internal/picture"
)

// choiceFlag defines a flag that takes one of a few words.
func choiceFlag[T ~string](flags *flag.FlagSet, target *T, name, usage string, words ...T) {
	list := make([]string, len(words))
	for i, w := range words {
		list[i] = string(w)
	}
	flags.Func(name, usage+": "+strings.Join(list, ", "), func(text string) error {
		*target = T(strings.ToLower(text))
		if !slices.Contains(words, *target) {
			return fmt.Errorf("it is one of %s", strings.Join(list, ", "))
		}
		return nil
	})
}

func defineMessage(flags *flag.FlagSet, request requestFunc) action {
	m := &chips.Message{}
	duration := timeFlag(flags, "for", 0, "clear it after this `TIME`, such as 5s")
	flags.IntVar(&m.X, "x", 0, "its left edge in `DOTS`, a multiple of 8")
	flags.IntVar(&m.Y, "y", 0, "its top edge in `DOTS`")
	choiceFlag(flags, &m.Align, "align", "`WHERE` each line goes", chips.Left, chips.Center, chips.Right)
	flags.BoolVar(&m.Grid, "grid", false, "start full-width characters on even columns")
	flags.IntVar(&m.LineGap, "line-gap", 0, "blank `ROWS` between lines")
	choiceFlag(flags, &m.Mix, "mix", "`HOW` it meets the picture", chips.Or, chips.Xor, chips.And, chips.Nor, chips.Alone)
	flags.Func("size", "enlarge the font by a `FACTOR`, such as 2 or 2x3", func(text string) error {
		if _, err := strconv.Atoi(text); err == nil {
			text += "x" + text
		}
		factor, err := config.ParseSize(text)
		if err != nil {
			return errors.New("it is a whole number such as 2, or two such as 2x3")
		}
		m.ScaleX, m.ScaleY = factor.X, factor.Y
		return nil
	})
	flags.BoolVar(&m.Small, "small", false, "use the 8x8 font")
	flags.BoolVar(&m.Bold, "bold", false, "bold text")
	flags.BoolVar(&m.Inverse, "inverse", false, "light text on dark")
	flags.BoolVar(&m.Rotate, "rotate", false, "turn the text by 90 degrees")
	flags.BoolVar(&m.Blink, "blink", false, "blink the message alone")
	flags.BoolVar(&m.Ticker, "ticker", false, "move one line of any length through the glass, again and again")
	flags.Var(timeValue{Duration: &m.Period, needsUnit: true}, "period", "the `TIME` in which a ticker moves by one dot")
	flags.Func("pattern", "fill the rest of its layer with a `BYTE` in hex, such as aa", func(text string) (err error) {
		m.Pattern, err = control.ParseByte(text)
		return err
	})
	choiceFlag(flags, &m.Cursor, "cursor", "a cursor of this `KIND` after the text", chips.Steady, chips.Blinking)
	flags.IntVar(&m.CursorHeight, "cursor-height", 0, "its height in `ROWS`")
	flags.Func("glyph", "give a character a PBM picture, as `CHAR=FILE`; may be repeated", func(text string) error { return addGlyph(m, text) })
	return func(_ context.Context, c console, operands []string) error {
		// JSON would turn such bytes into U+FFFD, and hide the cause.
		if !utf8.ValidString(operands[0]) {
			return errors.New("the text is not UTF-8; check the terminal's encoding")
		}
		if m.Period != 0 && !m.Ticker {
			return usagef("--period needs --ticker")
		}
		m.Text = operands[0]
		return request.send(c, control.Request{Op: control.OpMessage, Message: m, For: *duration})
	}
}

func addGlyph(m *chips.Message, text string) (err error) {
	char, size := utf8.DecodeRuneInString(text)
	path, ok := strings.CutPrefix(text[size:], "=")
	if !ok {
		return errors.New("it is one character, = and a file, as in @=bell.pbm")
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	pictures, err := picture.NewSequence(f)
	if err != nil {
		return err
	}
	glyph, err := pictures.Next()
	if errors.Is(err, io.EOF) {
		return errors.New("the file holds no picture")
	} else if err != nil {
		return err
	}
	if m.Glyphs == nil {
		m.Glyphs = map[rune]*chips.Bitmap{}
	}
	m.Glyphs[char] = glyph
	return nil
}

func defineEffects(flags *flag.FlagSet, request requestFunc) action {
	var e chips.Effects
	flags.BoolVar(&e.Invert, "invert", false, "swap dark and light")
	flags.BoolVar(&e.Blink, "blink", false, "blink the glass")
	choiceFlag(flags, &e.Scroll, "scroll", "keep moving the picture this `WAY`", chips.ToLeft, chips.ToRight, chips.Up, chips.Down)
	flags.Var(timeValue{Duration: &e.Period, needsUnit: true}, "period", "the `TIME` between blinks or steps")
	flags.Func("area", "only in this `AREA`, such as 64x16+8+0", func(text string) (err error) {
		e.Area, err = config.ParseArea(text)
		return err
	})
	return func(_ context.Context, c console, _ []string) error {
		if describeEffects(e) == "" && (e.Period != 0 || e.Area != image.Rectangle{}) {
			return usagef("--period and --area need --invert, --blink or --scroll")
		}
		return request.send(c, control.Request{Op: control.OpEffects, Effects: e})
	}
}
