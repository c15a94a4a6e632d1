/*
 * A plugin for qemu-user. It logs the accesses that runMapped makes to the registers.
 * The registers and the log are in the file that RAIOFB_ACCESSES names, which the guest
 * maps too. struct shared is that of assembly_test.go.
 *
 * Debian has no package with QEMU's plugin header, so what this uses is declared here.
 * Build it with -DAPI_VERSION=1 for QEMU before 9, and with 2 from then on.
 */
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { NO_REGISTERS = 0, READS_AND_WRITES = 3, WORDS = 0x30000 / 4, LONGEST = 1 << 16 };

struct block;
struct instruction;

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, void (*)(uint64_t, struct block *));
void qemu_plugin_register_vcpu_mem_cb(struct instruction *, void (*)(unsigned, uint32_t, uint64_t, void *),
				      int flags, int kinds, void *data);
size_t qemu_plugin_tb_n_insns(const struct block *);
struct instruction *qemu_plugin_tb_get_insn(const struct block *, size_t);
const char *qemu_plugin_insn_symbol(const struct instruction *);
bool qemu_plugin_mem_is_store(uint32_t access);
unsigned qemu_plugin_mem_size_shift(uint32_t access);

int qemu_plugin_version = API_VERSION;

static struct shared {
	uint32_t registers[WORDS];
	uint64_t address; /* of the registers in the guest */
	uint32_t count, padding;
	struct { uint32_t offset, bytes, write, value; } log[LONGEST];
} *shared;

/* QEMU calls this after the access. */
static void on_access(unsigned cpu, uint32_t access, uint64_t address, void *data)
{
	uint64_t offset = address - shared->address;
	bool write = qemu_plugin_mem_is_store(access);
	uint32_t n = shared->count;

	if (offset >= sizeof(shared->registers))
		return;
	if (n == LONGEST)
		abort();
	shared->log[n].offset = offset;
	shared->log[n].bytes = 1 << qemu_plugin_mem_size_shift(access);
	shared->log[n].write = write;
	shared->log[n].value = write ? shared->registers[offset / 4] : 0;
	shared->count = n + 1;
}

static void on_translation(uint64_t plugin, struct block *block)
{
	const char *function = qemu_plugin_insn_symbol(qemu_plugin_tb_get_insn(block, 0));

	if (!function || !strstr(function, "gpio.runMapped"))
		return;
	for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++)
		qemu_plugin_register_vcpu_mem_cb(qemu_plugin_tb_get_insn(block, i), on_access,
						 NO_REGISTERS, READS_AND_WRITES, NULL);
}

int qemu_plugin_install(uint64_t plugin, const void *info, int argc, char **argv)
{
	const char *path = getenv("RAIOFB_ACCESSES");

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, path ? open(path, O_RDWR) : -1, 0);
	if (shared == MAP_FAILED)
		return -1;
	qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
	return 0;
}
