// Package ra8803 drives RAiO's RA8803 and RA8822 LCD controllers: both pages, gray and
// extension modes, text and effects, the contrast DAC, sleep, the key scanner and the touch
// panel.
//
// To start, describe the module in a [chips.Panel], open a parallel bus of package gpio with
// the timing from [BusTiming], pass both to [New], and call [Driver.Init].
//
// Section numbers refer to RAiO's "RA8803/8822 Two Layers Character/Graphic LCD Controller
// Specification", version 2.5. It leaves touch, keys, gray and user glyphs to an application
// note that was not available; see [Assumptions].
package ra8803
