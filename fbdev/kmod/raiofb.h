/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * The interface of /dev/raiofb, described in docs/kernel-module.md. Every
 * structure has one layout for 32-bit and 64-bit programs.
 */
#ifndef RAIOFB_H
#define RAIOFB_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define RAIOFB_NAME_SIZE 64
#define RAIOFB_MAX_SIDE 2048
#define RAIOFB_MAX_COUNT 8

#define RAIOFB_XRGB8888 1
#define RAIOFB_RGB565 2

/*
 * The caller sets the first four fields and zeroes the rest. After a successful
 * RAIOFB_ATTACH, and after EBUSY or ETXTBSY, all of them describe the
 * framebuffer of that name.
 */
struct raiofb_request {
	char name[RAIOFB_NAME_SIZE];	/* letters, digits and -_. then NUL */
	__u32 width;
	__u32 height;
	__u32 format;
	__u32 index;			/* N in /dev/fbN */
	__u32 stride;			/* bytes from one row to the next */
	__u32 size;			/* bytes in both pages together */
	__u32 owner;			/* process ID; 0 if none or not visible */
	__u32 reserved[9];		/* must be zero */
};

#define RAIOFB_BLANK 1
#define RAIOFB_BY_CONSOLE 2		/* the console has drawn in the rows */

/* What read() returns: all that has happened since the read before. */
struct raiofb_event {
	__u32 offset;			/* first byte of the visible page */
	__u32 top;			/* rows top <= y < bottom of that page */
	__u32 bottom;			/* may have changed */
	__u32 flags;			/* of those above; ignore other bits */
};

/* Tells a console that has finished a redraw from one that is in the middle of it. */
struct raiofb_console {
	__u32 draws;			/* on the visible page, since the last read() */
	__u32 locked;			/* 1 while a task holds the console lock */
};

/* Creates, takes over or replaces a framebuffer; this open file then owns it. */
#define RAIOFB_ATTACH _IOWR(0xb7, 0xf0, struct raiofb_request)
/* Removes a framebuffer that has no owner and no user. Only the name counts. */
#define RAIOFB_DESTROY _IOWR(0xb7, 0xf1, struct raiofb_request)
/* For the owner: sets whether programs find 1 or 2 pages until they ask for a height. */
#define RAIOFB_OFFER_PAGES _IO(0xb7, 0xf2)
/* For the owner. It never waits, and leaves the event to be read. */
#define RAIOFB_GET_CONSOLE _IOR(0xb7, 0xf3, struct raiofb_console)

#endif
