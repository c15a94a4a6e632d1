package main

import (
	"context"
	"flag"
	"path/filepath"

	"raiofb/chips"
	"raiofb/internal/control"
)

func showVerb() command {
	verb := ctlVerb("show", "FILE", "--fit --for 10s logo.png", "show a PNG, JPEG, GIF or netpbm file in place of the app", defineShow)
	verb.details = "FILE may be - for standard input. The picture goes in the middle, shrunk if it is too large,\nand stays until raiofb ctl clear."
	return verb
}

// fitFlag defines --fit.
func fitFlag(flags *flag.FlagSet) *bool {
	return flags.Bool("fit", false, "enlarge a small picture to the panel, keeping its shape")
}

func defineShow(flags *flag.FlagSet, request requestFunc) action {
	duration := timeFlag(flags, "for", 0, "clear it after this `TIME`, such as 5s")
	fit := fitFlag(flags)
	var mix chips.Mix
	choiceFlag(flags, &mix, "mix", "put it on the chip's spare layer, and say `[HOW]` it meets the app", chips.Or, chips.Xor, chips.And, chips.Nor, chips.Alone)
	makeValueOptional(flags.Lookup("mix"), string(chips.Or))
	return func(ctx context.Context, c console, operands []string) error {
		if *duration < 0 {
			return usagef("--for must not be negative")
		}
		p, name, err := loadPicture(ctx, c, operands[0])
		if err != nil {
			return err
		}
		reply, err := request(control.Request{Op: control.OpConversion})
		if err != nil {
			return err
		}
		converted, err := p.Convert(*reply.Conversion, *fit, mix)
		if err != nil {
			return err
		}
		_, err = request(control.Request{
			Op: control.OpPicture, Picture: converted.Dots, Mask: converted.Mask, Name: filepath.Base(name), Mix: mix, For: *duration,
		})
		return err
	}
}
