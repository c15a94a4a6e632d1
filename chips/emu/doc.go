// Package emu emulates RAiO LCD modules at their pins. A [Panel] stands in for
// the wires of a real module, shows what its glass would show, and lists every
// breach of the datasheet while carrying on as the chip most likely would.
//
// To start, describe the module in a [Config] and call [New]. Pass the Panel to a bus
// of package gpio in place of real lines, and run a driver on that bus. Then check
// [Panel.Glass] and [Panel.Violations]. [Panel.SetKey] and [Panel.Touch] supply
// input, and [Panel.Inject] causes faults. Time is virtual, so no wait takes real time.
//
// The models follow RAiO's specifications of the RA8835A (1.0), RA8806A (1.0),
// RA8803/8822 (2.5) and RA8816, the RA8815/RA8816 FAQ (1.0), and Epson's
// specification of the S1D13700F01 (4.03).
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
