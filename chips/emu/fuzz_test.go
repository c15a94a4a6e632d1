package emu_test

import (
	"image"
	"math/rand/v2"
	"testing"
	"time"

	"raiofb/chips/emu"
	"raiofb/gpio"
)

// FuzzBus runs a program of four-byte steps on a module. Whatever comes before
// it, a power cycle must give a module that works.
func FuzzBus(f *testing.F) {
	modules := everyModule()
	for i := range modules {
		r, program := rand.New(rand.NewPCG(uint64(i), 0)), make([]byte, 4000)
		for k := range program {
			program[k] = byte(r.Uint32())
		}
		f.Add(byte(i), byte(7*i), byte(5*i), program)
	}
	f.Fuzz(func(t *testing.T, module, width, height byte, program []byte) {
		c := modules[int(module)%len(modules)]
		c.Width, c.Height = 32+int(width)%97, 3+int(height)%30
		h := ready(t, c)
		h.switchOn()
		for program = program[:min(len(program), 1<<13)]; len(program) >= 4; program = program[4:] {
			h.step(program[0], program[1], program[2], program[3])
		}

		h.inject(emu.Unplug{})
		h.must(h.Miswire(emu.Miswiring{}))
		h.float(^gpio.Signals(0))
		h.inject(emu.Plug{})
		h.Wait(time.Second)
		h.switchOn()
		h.seek(1, 2)
		h.writeMemory(0x81)
		want(t, "the byte written", h.shown()[image.Pt(1, 2)], 0x81)
	})
}

// fuzzIndexes are the commands and registers that the two-page chips and the RA8835 have.
const fuzzIndexes = "\x00\x01\x02\x03\x0f\x10\x11\x12\x20\x21\x30\x31\x40\x41\x42\x43\x44\x46\x47\x4d\x4e\x50\x51\x53\x59" +
	"\x5a\x5b\x5c\x5d\x60\x61\x70\x71\x72\x80\x81\x90\x91\xa0\xa1\xb0\xb1\xc0\xc1\xc4\xd0\xd1\xe0\xf0\xf1"

// step does one thing to the module. Errors are the guards at work, and are ignored.
func (h host) step(op, a, b, c byte) {
	lines := gpio.Signals(a) | gpio.Signals(b)<<8 | gpio.Signals(c)<<16
	op %= 32
	switch {
	case op == 0:
		_ = h.Drive(lines&^gpio.Reset, lines*0x9e3779b1>>8)
		h.sense(^gpio.Signals(0))
	case op == 1:
		h.float(lines)
	case op == 2:
		h.Wait(time.Duration(a) * us << (b % 24))
	case op == 3:
		_ = h.SetKey(int(a%9), int(b%9), c&1 != 0)
		_ = h.SetPin(int(a%9), c&2 != 0)
		_ = h.Lift()
		_ = h.Touch(int(a)*4, int(b)*5-100)
	case op == 4:
		h.Glass()
		h.State()
		h.Stats()
		h.TakeWritten()
	case op == 5:
		_ = h.Inject([]emu.Fault{emu.FlipRegister{}, emu.FlipMemory{Bits: int(b)}, emu.FlipRegister{}}[a%3])
	case op == 6:
		_ = h.Transfer(0x3c+int(a%3), []byte{b, c, a}[:a>>2&3], make([]byte, a>>4&3))
	case op == 7 && a < 16:
		h.pulseReset(time.Duration(b) * ms)
		h.switchOn()
	case op < 14:
		h.writeMemory(a, b, c)
	case op < 16:
		h.fetch(a%40, b)
	case h.config.Chip == "ra8816" || h.config.Chip == "ra8815":
		h.Wait(ms)
		h.access16(0, a%0x1a, pick(a%0x1a == 1 && c > 16, b, b&0x7e), op < 18)
	case h.config.Chip == "ra8803":
		h.write(0, fuzzIndexes[int(a)%len(fuzzIndexes)], b)
	default:
		h.send(fuzzIndexes[int(a)%len(fuzzIndexes)], []byte{b, c, a, b ^ c, a + c, b + c, a ^ b, c}[:op%8+1]...)
	}
}
