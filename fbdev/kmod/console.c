// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Drawing for the console, in pure black and white. A background is white if
 * it is bright, and text is the opposite of its background, so that no pair of
 * colours is lost on a panel with two shades. Nothing here may sleep.
 */
#include <linux/string.h>

#include "screen.h"

int raiofb_setcolreg(unsigned int index, unsigned int red, unsigned int green,
		     unsigned int blue, unsigned int alpha, struct fb_info *info)
{
	struct screen *s = info->par;

	/* Programs load 256 entries even in true colour, and expect success. */
	if (index < CONSOLE_COLOURS)
		s->palette[index] = (red >> 8) << 16 | (green >> 8) << 8 | blue >> 8;
	return index < info->cmap.len ? 0 : -EINVAL;
}

static u32 colour(const struct screen *s, u32 index)
{
	return s->palette[index % CONSOLE_COLOURS];
}

/* Whether the luma of rgb is at least half. */
static bool bright(u32 rgb)
{
	return 299 * (rgb >> 16) + 587 * (rgb >> 8 & 0xff) + 114 * (rgb & 0xff) >= 500 * 255;
}

/* White is all ones and black all zeros, so only a pixel's size matters. */
static u32 pixel_size(const struct screen *s)
{
	return s->shape.format == RAIOFB_RGB565 ? 2 : 4;
}

static u8 *pixel_at(const struct screen *s, u32 x, u32 y)
{
	return (u8 *)s->info->screen_buffer + y * s->shape.stride + x * pixel_size(s);
}

/* Cuts a rectangle down to the two pages, and tells whether any of it is left. */
static bool clip(const struct screen *s, u32 x, u32 y, u32 *width, u32 *height)
{
	if (x >= s->shape.width || y >= 2 * s->shape.height)
		return false;
	*width = min(*width, s->shape.width - x);
	*height = min(*height, 2 * s->shape.height - y);
	return *width && *height;
}

void raiofb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct screen *s = info->par;
	u8 shade = bright(colour(s, rect->color)) ? 0xff : 0;
	u32 width = rect->width, height = rect->height, y, i;

	if (!clip(s, rect->dx, rect->dy, &width, &height))
		return;
	for (y = 0; y < height; y++) {
		u8 *row = pixel_at(s, rect->dx, rect->dy + y);

		if (rect->rop == ROP_XOR)
			for (i = 0; i < width * pixel_size(s); i++)
				row[i] ^= shade;
		else
			memset(row, shade, width * pixel_size(s));
	}
	raiofb_damage_by_console(s, rect->dy, rect->dy + height);
}

void raiofb_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	struct screen *s = info->par;
	u32 width = area->width, height = area->height, i;

	if (!clip(s, area->sx, area->sy, &width, &height) ||
	    !clip(s, area->dx, area->dy, &width, &height))
		return;
	for (i = 0; i < height; i++) {
		/* Each row is copied before another lands on it. */
		u32 y = area->dy > area->sy ? height - 1 - i : i;

		memmove(pixel_at(s, area->dx, area->dy + y),
			pixel_at(s, area->sx, area->sy + y), width * pixel_size(s));
	}
	raiofb_damage_by_console(s, area->dy, area->dy + height);
}

/* Draws glyphs, and the cursor, which the console sends as an altered glyph. */
void raiofb_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct screen *s = info->par;
	u32 back = colour(s, image->bg_color);
	u32 paper = bright(back) ? ~0U : 0;
	u32 ink = colour(s, image->fg_color) == back ? paper : ~paper;
	u32 width = image->width, height = image->height, x, y;

	/* Only the boot logo has a greater depth, and a module is never given it. */
	if (image->depth != 1 || !clip(s, image->dx, image->dy, &width, &height))
		return;
	for (y = 0; y < height; y++) {
		const u8 *bits = (const u8 *)image->data + y * DIV_ROUND_UP(image->width, 8);
		void *row = pixel_at(s, image->dx, image->dy + y);

		for (x = 0; x < width; x++) {
			u32 shade = bits[x / 8] & (0x80 >> x % 8) ? ink : paper;

			if (pixel_size(s) == 2)
				((u16 *)row)[x] = shade;
			else
				((u32 *)row)[x] = shade;
		}
	}
	raiofb_damage_by_console(s, image->dy, image->dy + height);
}
