package daemon

import (
	"fmt"

	"raiofb/chips"
	"raiofb/internal/control"
	"raiofb/internal/textfile"
)

// prepareRegister returns a function that writes a register, or reads it into the reply.
func (s *session) prepareRegister(r control.Request, reply *control.Reply) (apply func() error, err error) {
	chip := s.cfg.Panel.Chip.Name
	registers, ok := s.panel.Display.(chips.RegisterAccess)
	if !ok {
		return nil, fmt.Errorf("the %s's registers cannot be reached", chip)
	}
	address, found := registers.FindRegister(r.Register)
	if !found {
		address, err = control.ParseByte(r.Register)
	}
	if err != nil {
		return nil, fmt.Errorf("%q is neither a name in the %s's datasheet nor an address in hex, 00 to FF", textfile.Excerpt(r.Register), chip)
	}
	var values []byte
	for _, value := range r.Values {
		if value < 0 || value > 0xff {
			return nil, fmt.Errorf("a value is 0 to 255, not %d", value)
		}
		values = append(values, byte(value))
	}
	return func() error {
		// The glass is lit first, so that the registers hold their normal working values.
		s.sleep.wake()
		if err := s.light(); err != nil {
			return err
		}
		if !r.Write && len(values) == 0 {
			return readRegister(registers, address, reply)
		}
		if err := registers.WriteRegister(address, values); err != nil {
			return err
		}
		s.log.Info("a register is written directly; ctl reset undoes that", "address", fmt.Sprintf("%02Xh", address), "values", fmt.Sprintf("% X", values))
		s.pending.draw = true
		return nil
	}, nil
}

func readRegister(registers chips.RegisterAccess, address byte, reply *control.Reply) error {
	values, err := registers.ReadRegister(address)
	if err != nil {
		return err
	}
	reply.Register = &control.Register{Address: int(address)}
	for _, value := range values {
		reply.Register.Values = append(reply.Register.Values, int(value))
	}
	return nil
}
