// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * For tests only: a GPIO chip and an I2C adapter that lead to a process.
 *
 * The process reads struct event from /dev/gpio-relay and writes struct reply.
 * Changes are queued, so only a read of the lines or a transfer waits for it.
 */
#include <linux/completion.h>
#include <linux/fs.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/kfifo.h>
#include <linux/ktime.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/uaccess.h>
#include <linux/version.h>
#include <linux/workqueue.h>

#define LINES 28
#define QUEUE_LENGTH 4096
#define MESSAGE_SIZE 8
#define HOST_TIMEOUT (60 * HZ)

/* What the process must reply to; all zero if nothing. */
struct question {
	u32 sense;	/* if not 0, these lines are being read */
	u8 transfer;	/* if not 0, the rest is an I2C write, then a read */
	u8 address;
	u8 write_length;
	u8 read_length;
	u8 data[MESSAGE_SIZE];
};

/* The state of every line after a change, or at a tick of the clock. */
struct event {
	u64 time;	/* CLOCK_MONOTONIC, in nanoseconds */
	u32 outputs;
	u32 levels;
	struct question question;
};

struct reply {
	u32 falling;	/* if not 0, these lines have had a falling edge */
	u32 levels;	/* otherwise, the answer to a read of the lines */
	u32 error;	/* or to a transfer: 0 or an errno, and the bytes read */
	u8 data[MESSAGE_SIZE];
};

static struct gpio_chip chip;

/* Held through a whole operation on the chip, and guards connected. */
static DEFINE_MUTEX(chip_lock);
static bool connected;

/* Keeps the queue in order of time, and guards state and asking. */
static DEFINE_MUTEX(queue_lock);
static struct event state;
static bool asking;
static DEFINE_KFIFO(queue, struct event, QUEUE_LENGTH);
static DECLARE_WAIT_QUEUE_HEAD(queue_wait);

static DECLARE_COMPLETION(answered);
static struct reply answer;
static unsigned long unmasked, wants_falling, fallen;

static void stamp_locked(const struct question *question)
{
	state.time = ktime_get_ns();
	state.question = question ? *question : (struct question){};
	WRITE_ONCE(asking, question != NULL);
	kfifo_put(&queue, state);
}

static bool urgent(void)
{
	return kfifo_len(&queue) > QUEUE_LENGTH / 2 || (READ_ONCE(asking) && !kfifo_is_empty(&queue));
}

/* Queues a change of the lines in mask, with chip_lock held. */
static void change(u32 mask, u32 outputs, u32 levels, const struct question *question)
{
	/* One slot is left for a tick. */
	if (!wait_event_timeout(queue_wait, kfifo_avail(&queue) > 1, HOST_TIMEOUT))
		pr_err("relay: nobody reads the queue\n");
	mutex_lock(&queue_lock);
	state.outputs = (state.outputs & ~mask) | (outputs & mask);
	state.levels = (state.levels & ~mask) | (levels & mask);
	if (connected)
		stamp_locked(question);
	mutex_unlock(&queue_lock);
	if (urgent())
		wake_up(&queue_wait);
}

/* Since Linux 6.17, setting a line returns a status. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0)
#define SET_STATUS int
#define SET_DONE 0
#else
#define SET_STATUS void
#define SET_DONE
#endif

static SET_STATUS relay_set_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	mutex_lock(&chip_lock);
	change(*mask, state.outputs, *bits, NULL);
	mutex_unlock(&chip_lock);
	return SET_DONE;
}

static SET_STATUS relay_set(struct gpio_chip *gc, unsigned int line, int level)
{
	unsigned long mask = BIT(line), bits = level ? mask : 0;

	return relay_set_multiple(gc, &mask, &bits);
}

static int set_direction(unsigned int line, bool output, bool level)
{
	mutex_lock(&chip_lock);
	change(BIT(line), output ? ~0U : 0, level ? ~0U : 0, NULL);
	mutex_unlock(&chip_lock);
	return 0;
}

static int relay_direction_input(struct gpio_chip *gc, unsigned int line)
{
	return set_direction(line, false, false);
}

static int relay_direction_output(struct gpio_chip *gc, unsigned int line, int level)
{
	return set_direction(line, true, level);
}

static int relay_get_direction(struct gpio_chip *gc, unsigned int line)
{
	return READ_ONCE(state.outputs) & BIT(line) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int ask(const struct question *question, struct reply *reply)
{
	int err = -EIO;

	mutex_lock(&chip_lock);
	if (connected) {
		reinit_completion(&answered);
		change(0, 0, 0, question);
		if (wait_for_completion_timeout(&answered, HOST_TIMEOUT))
			err = -answer.error;
	}
	*reply = answer;
	mutex_unlock(&chip_lock);
	return err;
}

static int relay_get_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	struct reply reply;
	int err = *mask ? ask(&(struct question){ .sense = *mask }, &reply) : -EINVAL;

	if (!err)
		*bits = (*bits & ~*mask) | (reply.levels & *mask);
	return err;
}

static int relay_get(struct gpio_chip *gc, unsigned int line)
{
	unsigned long mask = BIT(line), bits = 0;
	int err = relay_get_multiple(gc, &mask, &bits);

	return err ? err : bits != 0;
}

static void relay_irq_mask(struct irq_data *irq)
{
	clear_bit(irqd_to_hwirq(irq), &unmasked);
	gpiochip_disable_irq(&chip, irqd_to_hwirq(irq));
}

static void relay_irq_unmask(struct irq_data *irq)
{
	gpiochip_enable_irq(&chip, irqd_to_hwirq(irq));
	set_bit(irqd_to_hwirq(irq), &unmasked);
}

static int relay_irq_set_type(struct irq_data *irq, unsigned int type)
{
	assign_bit(irqd_to_hwirq(irq), &wants_falling, type & IRQ_TYPE_EDGE_FALLING);
	return 0;
}

static const struct irq_chip relay_irq_chip = {
	.name = "relay",
	.irq_mask = relay_irq_mask,
	.irq_unmask = relay_irq_unmask,
	.irq_set_type = relay_irq_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

/* A handler may read its line, so it cannot run in the process that answers. */
static void raise_interrupts(struct work_struct *work)
{
	unsigned long lines = xchg(&fallen, 0) & unmasked & wants_falling;
	unsigned int line;

	for_each_set_bit(line, &lines, LINES)
		handle_nested_irq(irq_find_mapping(chip.irq.domain, line));
}

static DECLARE_WORK(interrupt_work, raise_interrupts);

static struct gpio_chip chip = {
	.label = "pinctrl-bcm2711",
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = LINES,
	.can_sleep = true,
	.get_direction = relay_get_direction,
	.direction_input = relay_direction_input,
	.direction_output = relay_direction_output,
	.get = relay_get,
	.get_multiple = relay_get_multiple,
	.set = relay_set,
	.set_multiple = relay_set_multiple,
	.irq.handler = handle_simple_irq,
	.irq.threaded = true,
};

/* The quirks below let through one message, or a write and then a read. */
static int relay_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct question question = { .transfer = 1, .address = messages->addr };
	struct i2c_msg *last = &messages[count - 1];
	struct reply reply;
	int err;

	if (!(messages->flags & I2C_M_RD)) {
		question.write_length = messages->len;
		memcpy(question.data, messages->buf, messages->len);
	}
	if (last->flags & I2C_M_RD)
		question.read_length = last->len;
	err = ask(&question, &reply);
	if (err)
		return err;
	memcpy(last->buf, reply.data, question.read_length);
	return count;
}

static u32 relay_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm relay_algorithm = {
	.master_xfer = relay_transfer,
	.functionality = relay_functionality,
};

static const struct i2c_adapter_quirks relay_quirks = {
	.flags = I2C_AQ_COMB_WRITE_THEN_READ,
	.max_write_len = MESSAGE_SIZE,
	.max_read_len = MESSAGE_SIZE,
	.max_comb_1st_msg_len = MESSAGE_SIZE,
	.max_comb_2nd_msg_len = MESSAGE_SIZE,
};

/* Numbered like the adapter on a Raspberry Pi's header. */
static struct i2c_adapter adapter = {
	.owner = THIS_MODULE,
	.name = "relay",
	.nr = 1,
	.algo = &relay_algorithm,
	.quirks = &relay_quirks,
};

/* Returns within a jiffy, with a tick if there is nothing else. */
static ssize_t relay_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	unsigned int copied;
	int err;

	wait_event_timeout(queue_wait, urgent(), 1);
	mutex_lock(&queue_lock);
	if (kfifo_is_empty(&queue))
		stamp_locked(NULL);
	err = kfifo_to_user(&queue, buf, count, &copied);
	mutex_unlock(&queue_lock);
	wake_up(&queue_wait);
	return err ? err : (ssize_t)copied;
}

static ssize_t relay_write(struct file *file, const char __user *buf, size_t count, loff_t *pos)
{
	struct reply reply;

	if (count != sizeof(reply))
		return -EINVAL;
	if (copy_from_user(&reply, buf, sizeof(reply)))
		return -EFAULT;
	if (reply.falling) {
		set_mask_bits(&fallen, 0, reply.falling);
		schedule_work(&interrupt_work);
	} else {
		answer = reply;
		complete(&answered);
	}
	return count;
}

/* Each connection starts with every line an input, as after power-on. */
static int set_connected(bool now)
{
	int err = 0;

	mutex_lock(&chip_lock);
	if (connected == now) {
		err = -EBUSY;
	} else {
		connected = now;
		state = (struct event){};
		kfifo_reset(&queue);
	}
	mutex_unlock(&chip_lock);
	return err;
}

static int relay_open(struct inode *inode, struct file *file)
{
	return set_connected(true);
}

static int relay_release(struct inode *inode, struct file *file)
{
	return set_connected(false);
}

static const struct file_operations relay_ops = {
	.owner = THIS_MODULE,
	.open = relay_open,
	.release = relay_release,
	.read = relay_read,
	.write = relay_write,
};

static struct miscdevice relay_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "gpio-relay",
	.fops = &relay_ops,
};

/* There is no exit function: the module stays until the guest ends. */
static int __init relay_init(void)
{
	int err = misc_register(&relay_device);

	if (err)
		return err;
	chip.parent = relay_device.this_device;
	gpio_irq_chip_set_chip(&chip.irq, &relay_irq_chip);
	err = gpiochip_add_data(&chip, NULL);
	if (err)
		goto remove_device;
	err = i2c_add_numbered_adapter(&adapter);
	if (!err)
		return 0;
	gpiochip_remove(&chip);
remove_device:
	misc_deregister(&relay_device);
	return err;
}

module_init(relay_init);

MODULE_DESCRIPTION("GPIO lines and an I2C bus that lead to a process, for tests");
MODULE_LICENSE("Dual MIT/GPL");
