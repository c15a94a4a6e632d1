package main

import (
	"context"
	"flag"
	"fmt"

	"raiofb/internal/control"
)

func registerVerb() command {
	verb := ctlVerb("register", "NAME [BYTE...]", "ITCR 80", "read a register of the chip, or write it to test a guess", defineRegister)
	verb.details = "NAME is the datasheet's, or an address. Addresses and bytes are in hex. On the RA8835A family,\n" +
		"NAME is a command and the bytes are its parameters. raiofb ctl reset undoes every write."
	return verb
}

func defineRegister(flags *flag.FlagSet, request requestFunc) action {
	write := flags.Bool("write", false, "send a command that has no parameters")
	return func(_ context.Context, c console, operands []string) error {
		r := control.Request{Op: control.OpRegister, Register: operands[0], Write: *write}
		for _, text := range operands[1:] {
			value, err := control.ParseByte(text)
			if err != nil {
				return usageError{err}
			}
			r.Values = append(r.Values, int(value))
		}
		reply, err := request(r)
		if err != nil || reply.Register == nil {
			return err
		}
		line := fmt.Sprintf("%02Xh =", reply.Register.Address)
		for _, value := range reply.Register.Values {
			line += fmt.Sprintf(" %02Xh", value)
		}
		_, err = fmt.Fprintln(c.out, line)
		return err
	}
}
