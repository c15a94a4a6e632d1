// Package ra8835 drives RAiO's RA8835A LCD controller, and Epson's SED1330, SED1335 and
// S1D13700, which have the same commands.
//
// Describe the module in a [chips.Panel], and open a parallel bus with the timing from
// [BusTiming]. Pass both to [New], call [Driver.Init], and then call [Driver.Draw] for each
// frame. Nothing is read from the chip unless the [chips.Port] has a Reader.
//
// # Display memory
//
// The glass shows a window of display memory, which the driver moves to wherever the next
// frame is cheapest to draw. So scrolling, or returning to an earlier screen, sends few
// bytes. The picture is on layer 1, unless a message needs that layer. With the panel's
// SplitScreen, the picture may be two screen blocks that move independently.
//
// # Datasheets
//
// Section numbers refer to RAiO's "RA8835A Dot Matrix LCD Controller Specification",
// version 1.0. Bit positions that it gives only in figures are those of version 3.0.
// Section numbers with dots, such as §7.3.2, refer to Epson's "S1D13700F01 Hardware
// Functional Specification", revision 4.03.
package ra8835
