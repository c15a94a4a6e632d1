// Package emu emulates RAiO LCD modules at their pins. A [Panel] stands in for
// the wires of a real module, shows what its glass would show, and lists every
// breach of the datasheet while carrying on as the chip most likely would.
//
// The package shares no constants with the drivers, so that the two cannot
// agree on a mistake. docs/emulator.md lists what is assumed where the
// datasheets are silent.
//
// There are three layers. A bus turns edges into cycles and checks their
// timing. A model gives the cycles their meaning in one command set; each is a
// package under internal, which names its datasheet. The Panel joins the two,
// and owns the lock, the virtual clock, the reset pin and the faults.
package emu
