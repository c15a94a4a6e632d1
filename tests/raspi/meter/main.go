// Command meter runs in the guest. It starts the daemon as systemd would, draws one
// picture, and prints what the daemon then uses.
package main

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// The kernel module's framebuffer comes after the one that stands for /dev/gpiomem.
const framebuffer = "/dev/fb1"

// settle is the time for the picture to be sent, and for repair to begin.
const settle = 4 * time.Second

func main() {
	config := flag.String("config", "", "the daemon's `FILE`")
	period := flag.Duration("period", time.Minute, "how long to measure")
	flag.Parse()
	if err := run(*config, *period); err != nil {
		fmt.Println("meter:", err)
		os.Exit(1)
	}
}

func run(config string, period time.Duration) (err error) {
	const notify = "@systemd"
	socket, err := net.ListenPacket("unixgram", notify)
	if err != nil {
		return err
	}
	daemon := exec.Command("/raiofb", "run", "--service", "--config", config)
	daemon.Env = []string{"NOTIFY_SOCKET=" + notify, "WATCHDOG_USEC=20000000", "RUNTIME_DIRECTORY=/run"}
	daemon.Stderr = os.Stdout
	if err := daemon.Start(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, daemon.Process.Signal(unix.SIGTERM), daemon.Wait()) }()
	if err := awaitReady(socket); err != nil {
		return err
	}
	if err := draw(); err != nil {
		return err
	}
	time.Sleep(settle)
	fmt.Println("begin", strings.TrimSuffix(filepath.Base(config), ".toml"))
	defer fmt.Println("end")
	return measure(daemon.Process.Pid, period)
}

// awaitReady also has all later messages taken.
func awaitReady(socket net.PacketConn) error {
	ready := make(chan struct{})
	go func() {
		message := make([]byte, 64)
		for {
			n, _, err := socket.ReadFrom(message)
			if err != nil {
				return
			}
			if string(message[:n]) == "READY=1" {
				close(ready)
			}
		}
	}()
	select {
	case <-ready:
		return nil
	case <-time.After(time.Minute):
		return errors.New("the daemon is not ready after a minute")
	}
}

func draw() error {
	pixels := make([]byte, 320*240*4)
	for i := range pixels {
		pixels[i] = byte(uint32(i/4) * uint32(i/4) * 0x9e3779b1 >> 31 * 255)
	}
	return os.WriteFile(framebuffer, pixels, 0)
}

// measure prints the time that passes, the process's CPU time in it, both in
// nanoseconds, and the number of times that one of its threads has woken.
func measure(pid int, period time.Duration) error {
	cpuBefore, wakeUpsBefore, err := used(pid)
	if err != nil {
		return err
	}
	start := time.Now()
	time.Sleep(period)
	cpu, wakeUps, err := used(pid)
	if err != nil {
		return err
	}
	fmt.Println(time.Since(start).Nanoseconds(), cpu-cpuBefore, wakeUps-wakeUpsBefore)
	return nil
}

func used(pid int) (cpu, wakeUps int64, err error) {
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))
	if err != nil {
		return 0, 0, err
	}
	for _, path := range threads {
		text, err := os.ReadFile(path)
		if err != nil {
			return 0, 0, err
		}
		var running, waiting, timeslices int64
		if _, err := fmt.Sscan(string(text), &running, &waiting, &timeslices); err != nil {
			return 0, 0, fmt.Errorf("read %s: %w", path, err)
		}
		cpu += running
		wakeUps += timeslices
	}
	return cpu, wakeUps, nil
}
