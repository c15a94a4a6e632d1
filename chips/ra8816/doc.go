// Package ra8816 drives RAiO's RA8816 and RA8815 LCD controllers, on a parallel, serial or I2C
// bus. It covers pictures, text and effects, icons, contrast, the EL backlight, sleep, the key
// scanner and the I/O pins.
//
// To start, describe the module in a [chips.Panel], open a bus of package gpio with the timing
// from [BusTiming], pass both to [New], and call [Driver.Init].
//
// Section numbers refer to RAiO's "RA8816 144x65 Character/Graphic LCD Driver Specification",
// version 1.6, and questions to the RA8815/RA8816 FAQ 1.0. No specification of the RA8815 was
// available; it is driven as a smaller and slower RA8816. Bit 7 of a byte of display memory is
// its leftmost dot.
package ra8816
