//go:build vm && bench

package raspi

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// piZero gives each instruction a nanosecond, so a share of its CPU is that of a core that
// runs 1,000 million instructions a second, whatever the host. It skips idle time.
var piZero = model{
	setup: "setup-zero.sh", cache: "raspi-zero", arch: "arm", tree: "bcm2835-rpi-zero.dtb", init: "init-zero.sh", peripherals: 0x20000000,
	qemu:    []string{"qemu-system-arm", "-M", "raspi0", "-icount", "shift=0,sleep=off"},
	options: "initcall_blacklist=bcm2835_pm_driver_init", // QEMU lacks the power domains
}

const (
	idleWR     = 6
	idleConfig = `
		[panel]
		chip = "ra8835a"
		size = "320x240"
		clock = "10MHz"
		memory = "32KB"
		[control]
		socket = "/run/control"
		[bus]
		type = "8080"
		access = "registers"
		data = [4, 17, 18, 27, 22, 23, 24, 25]
		rs = 16
		wr = 6
		cs = 13
		reset = 5
		`
)

// Go's runtime collects garbage every two minutes, even if there is none.
var period = flag.Duration("period", 2*time.Minute, "how long to watch each idle daemon, on the guest's clock")

// Repair also rewrites memory that is out of sight, for ten minutes after that has been of
// use. With spare_memory = "drop" it does at once what it does after those.
//
// The aim is 0.1%. Those ten minutes miss it at the default pace: 32 KB in scrubTime at
// 1.2 µs a byte are 0.087% by themselves. Their limit only keeps them from getting worse.
var idlePhases = []struct {
	name, config string
	bytes        float64 // that repair sends in scrubTime
	limit        float64 // per cent
}{
	{"picture", "[repair]\nspare_memory = \"drop\"", 320 * 240 / 8, 0.1},
	{"all-memory-at-datasheet-pace", `pace = "datasheet"`, 32 << 10, 0.1},
	{"all-memory", "", 32 << 10, 0.13},
}

const scrubTime = 45 * time.Second

// TestIdleOnAPiZero measures the service with a still picture. The bus time is included:
// the daemon finds that QEMU's registers take no time, and waits out the pace itself.
func TestIdleOnAPiZero(t *testing.T) {
	root, out := t.TempDir(), filepath.Join(checkout, "build", "raspi")
	must(t, os.MkdirAll(out, 0o755))
	piZero.build(t, "./tests/raspi/meter", root+"/meter")
	buildModule(t, root+"/raiofb.ko")
	must(t, os.WriteFile(root+"/period", []byte(period.String()), 0o644))
	for _, p := range idlePhases {
		must(t, os.WriteFile(filepath.Join(root, p.name+".toml"), []byte(idleConfig+p.config), 0o644))
	}
	records := piZero.boot(t, root, out+"/zero.log")

	t.Log("idle: a Pi Zero's registers at 619d086, repairing the picture in one step a round: 0.055% of the CPU")
	for _, p := range idlePhases {
		r := records[p.name]
		var elapsed, cpu time.Duration
		var wakeUps float64
		if _, err := fmt.Sscan(r.log, &elapsed, &cpu, &wakeUps); err != nil {
			t.Fatalf("%s: %v; see %s/zero.log", p.name, err, out)
		}
		percent, cycles := 100*cpu.Seconds()/elapsed.Seconds(), float64(r.strobes())/elapsed.Seconds()
		t.Logf("idle: a Pi Zero's registers, repairing %q: %.3f%% of the CPU (limit %v%%), %.1f thread wake-ups and %.0f bus cycles a second",
			p.name, percent, p.limit, wakeUps/elapsed.Seconds(), cycles)
		if percent > p.limit {
			t.Error("that is above the limit")
		}
		if cycles < 0.8*p.bytes/scrubTime.Seconds() {
			t.Error("that is too few cycles for this repair")
		}
	}
}

// strobes counts the write cycles.
func (r record) strobes() (n int) {
	for _, w := range r.writes {
		if w.address == gpioBase+gpclr0 && w.value&(1<<idleWR) != 0 {
			n++
		}
	}
	return n
}

func buildModule(t *testing.T, path string) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(checkout+"/fbdev/kmod")))
	onHost(t, dir, "make", "-s", "-C", piZero.files(t)+"/headers", "M="+dir,
		"CROSS_COMPILE=arm-linux-gnueabi-", "CC=arm-linux-gnueabi-gcc", "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules")
	onHost(t, dir, "install", "raiofb.ko", path)
}
