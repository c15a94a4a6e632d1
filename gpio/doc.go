// Package gpio drives the bus of an LCD module from a Linux host: an 8080 or 6800
// parallel bus, a 3-wire or 4-wire serial bus, or I2C. It moves bytes, and knows
// nothing of a chip's commands.
//
// It has two layers. [Lines] sets and samples pins, and a [Bus] turns bytes into
// timed changes of those pins. To start:
//
//  1. Claim the pins with [OpenChardev], which works on any board.
//  2. On a Raspberry Pi, optionally pass the result to [OpenRegisters], whose lines
//     are much faster because a change of level needs no system call.
//  3. Put a bus on the lines with [NewParallel] or [NewSerial]. For I2C, use
//     [OpenI2C] and [NewI2CBus].
//  4. Give the bus to a driver, as the Bus of a [raiofb/chips.Port].
//
// The emulated module of [raiofb/chips/emu] implements Lines and [I2C], and takes
// the place of the first two steps where there is no hardware.
//
// # Timing
//
// A cycle is one pulse of a parallel bus's strobe, and a frame is one access on a
// serial or I2C bus. The rest is the wait after either. The pace is a minimum period
// for either, which leaves a margin over the datasheet. A turn is a change of the
// data lines' direction. Every duration is a minimum: the scheduler may lengthen a
// wait, but nothing shortens one.
//
// # Sources
//
// The figures of a [Timing] come from the driver packages, which name their datasheets. The
// serial and I2C buses are those of RAiO's RA8816 specification 1.6. Its drawings of the
// frames could not be had, and docs/chips/ra8816.md says what is assumed in their place.
// The kernel's interfaces are those of linux/gpio.h (uAPI v2) and linux/i2c-dev.h.
package gpio
