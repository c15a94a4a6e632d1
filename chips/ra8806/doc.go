// Package ra8806 drives RAiO's RA8806 and RA8806A LCD controllers: both pages, gray and
// extension modes, text and effects, PWM, sleep, the key scanner and, on the RA8806, the touch
// panel.
//
// To start, describe the module in a [chips.Panel], open a parallel bus of package gpio with
// the timing from [BusTiming], pass both to [New], and call [Driver.Init].
//
// Section numbers refer to RAiO's "RA8806A Two Layers Character/Graphic LCD Controller
// Specification", version 1.0. It does not cover touch; those registers are used as three
// independent RA8806 drivers use them.
package ra8806
