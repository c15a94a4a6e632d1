// Package ra8835 drives the RA8835A, and Epson's SED1330, SED1335 and S1D13700.
//
// The picture is a window in display memory, which moves to wherever the next
// frame is cheapest to draw. It is on layer 1, unless text needs that layer. With
// SplitScreen it may be two screen blocks, which move each by itself.
// Nothing is read from the chip unless the port has a Reader.
//
// Section numbers refer to RAiO's "RA8835A Dot Matrix LCD Controller
// Specification", version 1.0. Bit positions that it gives only in figures are
// those of version 3.0. Those with dots, such as §7.3.2, refer to Epson's "S1D13700F01
// Hardware Functional Specification", revision 4.03.
package ra8835
