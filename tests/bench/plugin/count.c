/*
 * A plugin for qemu-user. At every second getppid of a thread, it prints how many
 * instructions that thread has run since the one before. With -DALL_THREADS, it
 * does so for the whole process.
 *
 * Debian has no package with QEMU's plugin header, so what this uses is declared
 * here. Build it with -DAPI_VERSION=1 for QEMU before 9, and with 2 from then on,
 * and with -DGETPPID= the number of that call in the guest.
 */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum { NO_REGISTERS = 0 };

struct block;

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *data);
void qemu_plugin_register_vcpu_syscall_ret_cb(uint64_t plugin, void (*)(uint64_t, unsigned, int64_t, int64_t));
size_t qemu_plugin_tb_n_insns(const struct block *);

int qemu_plugin_version = API_VERSION;

#ifdef ALL_THREADS
static _Atomic unsigned long long instructions;
static _Atomic int counting;
#else
static _Thread_local unsigned long long instructions;
static _Thread_local int counting;
#endif

static void on_run(unsigned cpu, void *length)
{
	instructions += (uintptr_t)length;
}

static void on_translation(uint64_t plugin, struct block *block)
{
	qemu_plugin_register_vcpu_tb_exec_cb(block, on_run, NO_REGISTERS, (void *)qemu_plugin_tb_n_insns(block));
}

static void on_return(uint64_t plugin, unsigned cpu, int64_t call, int64_t result)
{
	if (call != GETPPID)
		return;
	if (counting)
		dprintf(1, "%llu\n", instructions);
	counting = !counting;
	instructions = 0;
}

int qemu_plugin_install(uint64_t plugin, const void *info, int argc, char **argv)
{
	qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
	qemu_plugin_register_vcpu_syscall_ret_cb(plugin, on_return);
	return 0;
}
