// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Finds the pages that programs store to through their mappings. The first
 * store to a page faults, and a while later the page is taken out of every
 * mapping, so that the next store faults again.
 *
 * Only the timer of deferred I/O is used, which fsync() runs early. Its page
 * tracking is not: in new kernels that follows only the device node that was
 * opened last, and a program in a container has a node of its own.
 */
#include <linux/mm.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "screen.h"

/* The result of one mmap(), shared by the areas that are split or forked from it. */
struct mapping {
	struct list_head link;
	refcount_t areas;
	struct screen *screen;
	struct address_space *node;	/* each area keeps it, through its file */
};

static struct page *page_at(struct screen *s, pgoff_t index)
{
	return vmalloc_to_page(s->info->screen_buffer + (index << PAGE_SHIFT));
}

static void mapping_open(struct vm_area_struct *vma)
{
	struct mapping *m = vma->vm_private_data;

	refcount_inc(&m->areas);
}

static void mapping_close(struct vm_area_struct *vma)
{
	struct mapping *m = vma->vm_private_data;

	if (!refcount_dec_and_mutex_lock(&m->areas, &m->screen->mappings_lock))
		return;
	list_del(&m->link);
	mutex_unlock(&m->screen->mappings_lock);
	kfree(m);
}

static vm_fault_t mapping_fault(struct vm_fault *vmf)
{
	struct mapping *m = vmf->vma->vm_private_data;

	if (vmf->pgoff >= DIV_ROUND_UP(m->screen->shape.size, PAGE_SIZE))
		return VM_FAULT_SIGBUS;
	vmf->page = page_at(m->screen, vmf->pgoff);
	get_page(vmf->page);
	return 0;
}

/* The page stays locked until the kernel has made it writable. */
static vm_fault_t mapping_first_store(struct vm_fault *vmf)
{
	struct screen *s = ((struct mapping *)vmf->vma->vm_private_data)->screen;

	lock_page(vmf->page);
	spin_lock_irq(&s->lock);
	s->stored_start = s->stored_end ? min(s->stored_start, vmf->pgoff) : vmf->pgoff;
	s->stored_end = max(s->stored_end, vmf->pgoff + 1);
	spin_unlock_irq(&s->lock);
	schedule_delayed_work(&s->info->deferred_work, READ_ONCE(s->defio.delay));
	return VM_FAULT_LOCKED;
}

static const struct vm_operations_struct mapping_ops = {
	.open = mapping_open,
	.close = mapping_close,
	.fault = mapping_fault,
	.page_mkwrite = mapping_first_store,
};

int raiofb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct mapping *m = kzalloc(sizeof(*m), GFP_KERNEL);
	struct screen *s = info->par;

	if (!m)
		return -ENOMEM;
	refcount_set(&m->areas, 1);
	m->screen = s;
	m->node = vma->vm_file->f_mapping;
	mutex_lock(&s->mappings_lock);
	list_add(&m->link, &s->mappings);
	mutex_unlock(&s->mappings_lock);
	WRITE_ONCE(s->restore_rows, true);
	vma->vm_private_data = m;
	vma->vm_ops = &mapping_ops;
	return 0;
}

/* Reports all pages at once, or the owner would wake after the first of them. */
void raiofb_report_stores(struct fb_info *info, struct list_head *unused)
{
	struct screen *s = info->par;
	pgoff_t start, end, index;
	struct mapping *m;

	spin_lock_irq(&s->lock);
	start = s->stored_start;
	end = s->stored_end;
	s->stored_end = 0;
	spin_unlock_irq(&s->lock);
	if (!end)
		return;

	/* A fault that is still under way would leave its page writable. */
	for (index = start; index < end; index++) {
		lock_page(page_at(s, index));
		unlock_page(page_at(s, index));
	}
	mutex_lock(&s->mappings_lock);
	list_for_each_entry(m, &s->mappings, link)
		unmap_mapping_range(m->node, start << PAGE_SHIFT, (end - start) << PAGE_SHIFT, 0);
	mutex_unlock(&s->mappings_lock);
	raiofb_damage_bytes(s, start << PAGE_SHIFT, (end - start) << PAGE_SHIFT);
}
