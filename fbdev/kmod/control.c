// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * /dev/raiofb, through which a daemon makes a framebuffer and follows it.
 *
 * An open file owns at most one screen, from RAIOFB_ATTACH until its release,
 * and an owned screen is never destroyed. So read, poll and mmap need no
 * reference of their own.
 */
#include <linux/console.h>
#include <linux/ctype.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/pid.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "screen.h"

/* Taken before the console lock, and never by a framebuffer operation. */
static DEFINE_MUTEX(screens_lock);
static struct screen *screens[RAIOFB_MAX_COUNT];

static struct screen *owned_screen(struct file *file)
{
	/* Pairs with the store in attach(). */
	return smp_load_acquire(&file->private_data);
}

static bool valid_name(const char *name)
{
	size_t i, length = strnlen(name, RAIOFB_NAME_SIZE);

	if (!length || length == RAIOFB_NAME_SIZE)
		return false;
	for (i = 0; i < length; i++)
		if (!(isascii(name[i]) && isalnum(name[i])) && !strchr("-_.", name[i]))
			return false;
	return true;
}

static bool valid_shape(const struct raiofb_request *req)
{
	return req->width >= 1 && req->width <= RAIOFB_MAX_SIDE &&
	       req->height >= 1 && req->height <= RAIOFB_MAX_SIDE &&
	       (req->format == RAIOFB_XRGB8888 || req->format == RAIOFB_RGB565);
}

static bool same_shape(const struct raiofb_request *a, const struct raiofb_request *b)
{
	return a->width == b->width && a->height == b->height && a->format == b->format;
}

/* Returns the slot that has this name, else an empty one, else NULL. */
static struct screen **find_slot(const char *name)
{
	struct screen **slot, **empty = NULL;

	for (slot = screens; slot < screens + RAIOFB_MAX_COUNT; slot++) {
		if (!*slot)
			empty = slot;
		else if (!strcmp((*slot)->shape.name, name))
			return slot;
	}
	return empty;
}

static int destroy(struct screen **slot)
{
	int err;

	if (!slot || !*slot)
		return -ENOENT;
	err = (*slot)->owner ? -EBUSY : raiofb_destroy(*slot);
	if (!err)
		*slot = NULL;
	return err;
}

static int attach(struct file *file, struct screen **slot, const struct raiofb_request *req)
{
	struct screen *s;
	int err;

	if (owned_screen(file) || !valid_shape(req))
		return -EINVAL;
	if (!slot)
		return -ENOSPC;
	if (*slot && !same_shape(&(*slot)->shape, req)) {
		err = destroy(slot);
		if (err)
			return err;
	}
	s = *slot ? *slot : raiofb_create(req);
	if (IS_ERR(s))
		return PTR_ERR(s);
	if (s->owner)
		return -EBUSY;
	*slot = s;
	s->owner = get_pid(task_tgid(current));
	raiofb_damage(s, 0, U32_MAX);
	/* Another thread may already be calling read() on this file. */
	smp_store_release(&file->private_data, s);
	return 0;
}

static long offer_pages(struct file *file, unsigned long pages)
{
	struct screen *s = owned_screen(file);

	if (!s || pages < 1 || pages > 2)
		return -EINVAL;
	raiofb_offer_pages(s, pages);
	return 0;
}

static long get_console(struct file *file, void __user *user)
{
	struct screen *s = owned_screen(file);
	struct raiofb_console console;

	if (!s)
		return -EINVAL;
	console.locked = !!is_console_locked();
	console.draws = READ_ONCE(s->console_draws);
	return copy_to_user(user, &console, sizeof(console)) ? -EFAULT : 0;
}

static long control_ioctl(struct file *file, unsigned int op, unsigned long arg)
{
	void __user *user = (void __user *)arg;
	struct raiofb_request req;
	struct screen **slot;
	int err;

	if (op == RAIOFB_OFFER_PAGES)
		return offer_pages(file, arg);
	if (op == RAIOFB_GET_CONSOLE)
		return get_console(file, user);
	if (op != RAIOFB_ATTACH && op != RAIOFB_DESTROY)
		return -ENOTTY;
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&req, user, sizeof(req)))
		return -EFAULT;
	if (!valid_name(req.name) || memchr_inv(req.reserved, 0, sizeof(req.reserved)))
		return -EINVAL;

	mutex_lock(&screens_lock);
	slot = find_slot(req.name);
	err = op == RAIOFB_ATTACH ? attach(file, slot, &req) : destroy(slot);
	if (slot && *slot) {
		req = (*slot)->shape;
		req.owner = pid_vnr((*slot)->owner);
	}
	mutex_unlock(&screens_lock);
	return copy_to_user(user, &req, sizeof(req)) ? -EFAULT : err;
}

static ssize_t control_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct screen *s = owned_screen(file);
	struct raiofb_event event;

	if (!s || count < sizeof(event))
		return -EINVAL;
	do {
		if ((file->f_flags & O_NONBLOCK) && !raiofb_pending(s))
			return -EAGAIN;
		if (wait_event_interruptible(s->wait, raiofb_pending(s)))
			return -ERESTARTSYS;
	} while (!raiofb_take_event(s, &event));
	return copy_to_user(buf, &event, sizeof(event)) ? -EFAULT : sizeof(event);
}

static __poll_t control_poll(struct file *file, poll_table *table)
{
	struct screen *s = owned_screen(file);

	if (!s)
		return EPOLLERR;
	poll_wait(file, &s->wait, table);
	return raiofb_pending(s) ? EPOLLIN | EPOLLRDNORM : 0;
}

/* The owner's view does not go through /dev/fbN, so it does not count as a user. */
static int control_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct screen *s = owned_screen(file);

	if (!s || !(vma->vm_flags & VM_SHARED))
		return -EINVAL;
	if (vma->vm_flags & VM_WRITE)
		return -EACCES;
	return remap_vmalloc_range(vma, s->info->screen_buffer, vma->vm_pgoff);
}

static int control_open(struct inode *inode, struct file *file)
{
	file->private_data = NULL;	/* it arrives pointing to the misc device */
	return nonseekable_open(inode, file);
}

static int control_release(struct inode *inode, struct file *file)
{
	struct screen *s = owned_screen(file);

	if (!s)
		return 0;
	mutex_lock(&screens_lock);
	put_pid(s->owner);
	s->owner = NULL;
	mutex_unlock(&screens_lock);
	return 0;
}

static const struct file_operations control_ops = {
	.owner = THIS_MODULE,
	.open = control_open,
	.release = control_release,
	.unlocked_ioctl = control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.read = control_read,
	.poll = control_poll,
	.mmap = control_mmap,
};

static struct miscdevice control_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "raiofb",
	.fops = &control_ops,
};

static int __init raiofb_init(void)
{
	return misc_register(&control_device);
}

/* Owners, users and the console all pin the module, so no screen is in use. */
static void __exit raiofb_exit(void)
{
	int i;

	misc_deregister(&control_device);
	for (i = 0; i < RAIOFB_MAX_COUNT; i++)
		destroy(&screens[i]);
}

module_init(raiofb_init);
module_exit(raiofb_exit);

MODULE_DESCRIPTION("Framebuffers for the raiofb LCD daemon");
MODULE_LICENSE("Dual MIT/GPL");
