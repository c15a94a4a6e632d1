// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A framebuffer of two pages in ordinary memory, which records what changes. */
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/sched.h>
#include <linux/vmalloc.h>

#include "screen.h"

/*
 * Stores through a mapping are collected for a while and then reported, after
 * which each page faults anew. While the owner waits, the delay is the shortest
 * possible. While it is busy or absent, a short delay would only add faults.
 */
#define DELAY_AWAITED 1
#define DELAY_UNAWAITED (HZ / 50)

static void announce_locked(struct screen *s)
{
	if (s->pending)
		return;
	s->pending = true;
	WRITE_ONCE(s->defio.delay, DELAY_UNAWAITED);
	wake_up_interruptible(&s->wait);
}

/* Reports rows top <= y < bottom of memory, as far as they are visible. */
static void damage(struct screen *s, u32 top, u32 bottom, bool by_console)
{
	unsigned long flags;

	spin_lock_irqsave(&s->lock, flags);
	top = clamp(top, s->first_row, s->first_row + s->shape.height) - s->first_row;
	bottom = clamp(bottom, s->first_row, s->first_row + s->shape.height) - s->first_row;
	if (top < bottom) {
		s->top = s->bottom ? min(s->top, top) : top;
		s->bottom = max(s->bottom, bottom);
		if (by_console)
			WRITE_ONCE(s->console_draws, s->console_draws + 1);
		announce_locked(s);
	}
	spin_unlock_irqrestore(&s->lock, flags);
}

void raiofb_damage(struct screen *s, u32 top, u32 bottom)
{
	damage(s, top, bottom, false);
}

void raiofb_damage_by_console(struct screen *s, u32 top, u32 bottom)
{
	damage(s, top, bottom, true);
}

void raiofb_damage_bytes(struct screen *s, u32 start, u32 length)
{
	raiofb_damage(s, start / s->shape.stride, DIV_ROUND_UP(start + length, s->shape.stride));
}

/* Tells whether there is an event. If not, the owner is taken to be waiting. */
bool raiofb_pending(struct screen *s)
{
	bool pending;

	spin_lock_irq(&s->lock);
	pending = s->pending;
	if (!pending)
		WRITE_ONCE(s->defio.delay, DELAY_AWAITED);
	spin_unlock_irq(&s->lock);
	return pending;
}

bool raiofb_take_event(struct screen *s, struct raiofb_event *event)
{
	bool pending;

	spin_lock_irq(&s->lock);
	pending = s->pending;
	event->offset = s->first_row * s->shape.stride;
	event->top = s->top;
	event->bottom = s->bottom;
	event->flags = (s->blank ? RAIOFB_BLANK : 0) | (s->console_draws ? RAIOFB_BY_CONSOLE : 0);
	s->top = 0;
	s->bottom = 0;
	WRITE_ONCE(s->console_draws, 0);
	s->pending = false;
	spin_unlock_irq(&s->lock);
	return pending;
}

static void show_from(struct screen *s, u32 row)
{
	unsigned long flags;

	spin_lock_irqsave(&s->lock, flags);
	if (s->first_row != row) {
		s->first_row = row;
		s->top = 0;
		s->bottom = s->shape.height;
		announce_locked(s);
	}
	spin_unlock_irqrestore(&s->lock, flags);
}

static void show_first_page(struct screen *s)
{
	s->info->var.yoffset = 0;
	show_from(s, 0);
}

/* Sets how many pages a program finds unless it asks for a virtual height. */
void raiofb_offer_pages(struct screen *s, u32 pages)
{
	lock_fb_info(s->info);
	if (s->offered_pages != pages) {
		s->offered_pages = pages;
		s->idle_rows = pages * s->shape.height;
		if (s->users) {
			WRITE_ONCE(s->restore_rows, true);
		} else {
			s->info->var.yres_virtual = s->idle_rows;
			show_first_page(s);
		}
	}
	unlock_fb_info(s->info);
}

static int screen_open(struct fb_info *info, int user)
{
	struct screen *s = info->par;
	int err = 0;

	if (!user)
		return 0;
	if (!s->users) {
		s->idle_rows = info->var.yres_virtual;
		WRITE_ONCE(s->restore_rows, false);
	}
	spin_lock_irq(&s->lock);
	if (s->closed)
		err = -ENODEV;
	else
		s->users++;
	spin_unlock_irq(&s->lock);
	return err;
}

/* Undoes a program's panning and virtual height, which would hide the next one's picture. */
static int screen_release(struct fb_info *info, int user)
{
	struct screen *s = info->par;
	bool panner_exits;

	if (!user)
		return 0;
	/* Early 6.1 kernels stop the timer at each close. */
	raiofb_report_stores(info, NULL);
	spin_lock_irq(&s->lock);
	s->users--;
	spin_unlock_irq(&s->lock);
	panner_exits = (current->flags & PF_EXITING) && READ_ONCE(s->panner) == task_tgid_nr(current);
	if (!s->users || panner_exits)
		show_first_page(s);
	if (!s->users && READ_ONCE(s->restore_rows))
		info->var.yres_virtual = s->idle_rows;
	return 0;
}

static ssize_t screen_read(struct fb_info *info, char __user *buf, size_t count, loff_t *pos)
{
	return simple_read_from_buffer(buf, count, pos, info->screen_buffer, info->screen_size);
}

static ssize_t screen_write(struct fb_info *info, const char __user *buf, size_t count, loff_t *pos)
{
	struct screen *s = info->par;
	ssize_t n;

	if (!count)
		return 0;
	n = simple_write_to_buffer(info->screen_buffer, info->screen_size, pos, buf, count);
	if (n > 0) {
		WRITE_ONCE(s->restore_rows, true);
		raiofb_damage_bytes(s, *pos - n, n);
	}
	return n ? n : -ENOSPC;
}

/*
 * Turns any request into the one mode there is. Timings mean nothing here and
 * stay as asked, because Xorg gives up if they change.
 */
static int screen_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct screen *s = info->par;
	const struct raiofb_request *shape = &s->shape;
	bool small = shape->format == RAIOFB_RGB565;

	/* On a terminal switch, the console asks for a height that some program once set. */
	if (!READ_ONCE(s->users) && !(var->activate & FB_ACTIVATE_FORCE))
		var->yres_virtual = info->var.yres_virtual;
	var->xres = shape->width;
	var->yres = shape->height;
	var->xres_virtual = shape->width;
	var->yres_virtual = clamp(var->yres_virtual, shape->height, 2 * shape->height);
	var->xoffset = 0;
	var->yoffset = min(var->yoffset, var->yres_virtual - var->yres);
	var->bits_per_pixel = small ? 16 : 32;
	var->red = (struct fb_bitfield){ .offset = small ? 11 : 16, .length = small ? 5 : 8 };
	var->green = (struct fb_bitfield){ .offset = small ? 5 : 8, .length = small ? 6 : 8 };
	var->blue = (struct fb_bitfield){ .length = small ? 5 : 8 };
	var->transp = (struct fb_bitfield){};
	var->grayscale = 0;
	var->nonstd = 0;
	var->vmode &= ~FB_VMODE_YWRAP;
	return 0;
}

static int screen_pan(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct screen *s = info->par;

	if (var->xoffset || var->yoffset > s->shape.height)
		return -EINVAL;
	if (var->yoffset) {
		WRITE_ONCE(s->panner, task_tgid_nr(current));
		WRITE_ONCE(s->restore_rows, true);
	}
	show_from(s, var->yoffset);
	return 0;
}

static int screen_blank(int level, struct fb_info *info)
{
	struct screen *s = info->par;
	bool blank = level != FB_BLANK_UNBLANK;
	unsigned long flags;

	spin_lock_irqsave(&s->lock, flags);
	if (s->blank != blank) {
		s->blank = blank;
		announce_locked(s);
	}
	spin_unlock_irqrestore(&s->lock, flags);
	return 0;
}

static void screen_unreferenced(struct fb_info *info)
{
	complete(&((struct screen *)info->par)->unreferenced);
}

static const struct fb_ops screen_ops = {
	.owner = THIS_MODULE,
	.fb_open = screen_open,
	.fb_release = screen_release,
	.fb_mmap = raiofb_mmap,
	.fb_read = screen_read,
	.fb_write = screen_write,
	.fb_check_var = screen_check_var,
	.fb_pan_display = screen_pan,
	.fb_blank = screen_blank,
	.fb_setcolreg = raiofb_setcolreg,
	.fb_fillrect = raiofb_fillrect,
	.fb_copyarea = raiofb_copyarea,
	.fb_imageblit = raiofb_imageblit,
	.fb_destroy = screen_unreferenced,
};

/* Fills in all that needs no allocation. */
static void screen_init(struct fb_info *info, const struct raiofb_request *req)
{
	struct screen *s = info->par;

	s->info = info;
	s->shape = *req;
	s->shape.stride = req->width * (req->format == RAIOFB_RGB565 ? 2 : 4);
	s->shape.size = 2 * req->height * s->shape.stride;
	s->offered_pages = 2;
	s->defio.delay = DELAY_UNAWAITED;
	s->defio.deferred_io = raiofb_report_stores;
	init_completion(&s->unreferenced);
	init_waitqueue_head(&s->wait);
	spin_lock_init(&s->lock);
	mutex_init(&s->mappings_lock);
	INIT_LIST_HEAD(&s->mappings);

	info->fbops = &screen_ops;
	info->fbdefio = &s->defio;
	info->flags = FBINFO_VIRTFB | FBINFO_READS_FAST;
	info->pseudo_palette = s->palette;
	info->screen_size = s->shape.size;
	info->fix = (struct fb_fix_screeninfo){
		.id = "raiofb",
		.smem_len = s->shape.size,
		.type = FB_TYPE_PACKED_PIXELS,
		.visual = FB_VISUAL_TRUECOLOR,
		.ypanstep = 1,
		.line_length = s->shape.stride,
	};
	info->var.yres_virtual = 2 * req->height;
	screen_check_var(&info->var, info);
}

/* Makes a white framebuffer from a request that has been checked. */
struct screen *raiofb_create(const struct raiofb_request *req)
{
	char parent_name[sizeof("raiofb-") + RAIOFB_NAME_SIZE];
	struct fb_info *info;
	struct screen *s;
	int err = -ENOMEM;

	info = framebuffer_alloc(sizeof(*s), NULL);
	if (!info)
		return ERR_PTR(-ENOMEM);
	screen_init(info, req);
	s = info->par;

	info->screen_buffer = vmalloc_user(PAGE_ALIGN(s->shape.size));
	if (!info->screen_buffer)
		goto free_info;
	memset(info->screen_buffer, 0xff, s->shape.size);
	err = fb_alloc_cmap(&info->cmap, 256, 0);
	if (err)
		goto free_memory;
	err = fb_deferred_io_init(info);
	if (err)
		goto free_cmap;

	/* Xorg skips a framebuffer with no parent, and udev finds the name here. */
	snprintf(parent_name, sizeof(parent_name), "raiofb-%s", req->name);
	s->parent = platform_device_register_simple(parent_name, PLATFORM_DEVID_NONE, NULL, 0);
	err = PTR_ERR_OR_ZERO(s->parent);
	if (err)
		goto stop_defio;
	info->device = &s->parent->dev;
	err = register_framebuffer(info);
	if (err)
		goto remove_parent;
	s->shape.index = info->node;
	return s;

remove_parent:
	platform_device_unregister(s->parent);
stop_defio:
	fb_deferred_io_cleanup(info);
free_cmap:
	fb_dealloc_cmap(&info->cmap);
free_memory:
	vfree(info->screen_buffer);
free_info:
	framebuffer_release(info);
	return ERR_PTR(err);
}

/* Frees a framebuffer that has no owner, unless a program has it open. */
int raiofb_destroy(struct screen *s)
{
	struct fb_info *info = s->info;

	spin_lock_irq(&s->lock);
	s->closed = !s->users;
	spin_unlock_irq(&s->lock);
	if (!s->closed)
		return -ETXTBSY;

	unregister_framebuffer(info);
	/* An open() that is being refused, or a close(), may still hold info. */
	wait_for_completion(&s->unreferenced);
	platform_device_unregister(s->parent);
	fb_deferred_io_cleanup(info);
	fb_dealloc_cmap(&info->cmap);
	vfree(info->screen_buffer);
	framebuffer_release(info);
	return 0;
}
