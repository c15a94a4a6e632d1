/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
#ifndef RAIOFB_SCREEN_H
#define RAIOFB_SCREEN_H

#include <linux/completion.h>
#include <linux/fb.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "raiofb.h"

#define CONSOLE_COLOURS 16

/* One /dev/fbN. It is the private part of its fb_info. */
struct screen {
	struct fb_info *info;
	struct platform_device *parent;
	struct fb_deferred_io defio;
	struct completion unreferenced;
	wait_queue_head_t wait;
	/* Constant, unlike info->var, which changes under the console lock. */
	struct raiofb_request shape;
	/* 0xRRGGBB, under the console lock. */
	u32 palette[CONSOLE_COLOURS];

	/* Under screens_lock in control.c. */
	struct pid *owner;

	/* Under the lock of info. */
	u32 offered_pages;
	u32 idle_rows;		/* the virtual height before the present users came */

	/* Without a lock. */
	bool restore_rows;	/* set by drawing only, so a height that fbset sets is kept */
	pid_t panner;		/* the process that last panned off the first page */

	struct mutex mappings_lock;
	struct list_head mappings;

	/* Guards the rest. The console draws with interrupts off. */
	spinlock_t lock;
	u32 first_row;		/* of the visible page */
	u32 top, bottom;	/* unread damage, in rows of the visible page */
	u32 console_draws;	/* in that damage; may be read without the lock */
	pgoff_t stored_start, stored_end;	/* pages with unreported stores */
	bool blank;
	bool pending;		/* there is an event to read */
	bool closed;		/* to new users */
	unsigned int users;	/* open files, not the console; changes under both locks */
};

/* screen.c */
struct screen *raiofb_create(const struct raiofb_request *req);
int raiofb_destroy(struct screen *s);
void raiofb_offer_pages(struct screen *s, u32 pages);
void raiofb_damage(struct screen *s, u32 top, u32 bottom);
void raiofb_damage_by_console(struct screen *s, u32 top, u32 bottom);
void raiofb_damage_bytes(struct screen *s, u32 start, u32 length);
bool raiofb_pending(struct screen *s);
bool raiofb_take_event(struct screen *s, struct raiofb_event *event);

/* mapping.c */
int raiofb_mmap(struct fb_info *info, struct vm_area_struct *vma);
void raiofb_report_stores(struct fb_info *info, struct list_head *unused);

/* console.c */
int raiofb_setcolreg(unsigned int index, unsigned int red, unsigned int green,
		     unsigned int blue, unsigned int alpha, struct fb_info *info);
void raiofb_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
void raiofb_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void raiofb_imageblit(struct fb_info *info, const struct fb_image *image);

#endif
