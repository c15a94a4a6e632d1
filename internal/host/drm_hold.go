package host

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/internal/notify"
)

// startHold has a framebuffer kept open until the machine goes down, so that an
// unplug does not free it. See spinningKernels.
//
// The descriptor goes into the file descriptor store of a transient unit. That unit has no
// process to kill and no file that a package could remove, and nothing stops it.
func startHold(ctx context.Context, panel string, s screen) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	var command []string
	if exists("/run/systemd/system") {
		command = []string{
			"systemd-run", "--quiet", "--collect", "--service-type=oneshot", "--remain-after-exit",
			fmt.Sprintf("--unit=raiofb-hold-%s-%d", panel, time.Now().UnixMilli()),
			"--description=Framebuffer of RAiO LCD panel " + panel + ", kept open until the next boot",
			"-pNotifyAccess=main", "-pFileDescriptorStoreMax=1",
			"-pDefaultDependencies=no", "-pRefuseManualStop=yes", "-pIgnoreOnIsolate=yes",
		}
	}
	return run(ctx, append(command, self, "drm", "--hold", s.path())...)
}

// Hold leaves a framebuffer open after this process has ended: with the service
// manager that has started it, or else with a process that sleeps.
func Hold(device string) error {
	socket, err := wrapInSocket(device)
	if err != nil {
		return err
	}
	manager, err := notify.Open()
	switch {
	case err != nil:
	case manager != nil:
		err = errors.Join(manager.Store(socket), manager.Close())
	default:
		sleeper := exec.Command("sleep", "2147483647")
		sleeper.Dir = "/"
		sleeper.Stdin = socket
		sleeper.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
		err = sleeper.Start()
	}
	return errors.Join(err, socket.Close())
}

// wrapInSocket returns a socket with one unread message, which carries the open device and
// that socket itself. Closing the socket therefore frees nothing; the kernel's garbage
// collector for such cycles frees the device later. The task that then spins, in the last
// seconds of a shutdown, is a kernel thread. If it were process 1, the shutdown would never
// finish.
func wrapInSocket(device string) (*os.File, error) {
	fd, err := openDevice(device)
	if err != nil {
		return nil, err
	}
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(os.NewSyscallError("socketpair", err), unix.Close(fd))
	}
	socket := os.NewFile(uintptr(ends[1]), device)
	err = os.NewSyscallError("sendmsg", unix.Sendmsg(ends[0], []byte{0}, unix.UnixRights(fd, ends[1]), nil, 0))
	err = errors.Join(err, unix.Close(ends[0]), unix.Close(fd))
	if err != nil {
		return nil, errors.Join(err, socket.Close())
	}
	return socket, nil
}
