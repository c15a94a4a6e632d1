// Package emu emulates RAiO LCD modules at their pins. A [Panel] stands in for
// the wires of a real module, shows what its glass would show, and lists every
// breach of the datasheet while carrying on as the chip most likely would.
//
// The package shares no constants with the drivers, so that the two cannot
// agree on a mistake. Section numbers refer to RAiO's RA8835A specification 1.0
// in the ra8835 files, to Epson's S1D13700F01 specification 4.03 in the s1d13700
// files, to the RA8806A specification 1.0 in the ra8806 and twopage files, to the
// RA8803/8822 specification 2.5 in the ra8803 files, and to the RA8816
// specification and the RA8815/RA8816 FAQ 1.0 in the ra8816 files.
// docs/emulator.md lists what is assumed where they are silent.
//
// There are three layers. A bus turns edges into cycles and checks their
// timing. A model gives the cycles their meaning in one command set. The Panel
// joins the two, and owns the lock, the virtual clock, the reset pin and the faults.
package emu
