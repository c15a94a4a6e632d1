package host

import (
	"errors"
	"fmt"
	"os/user"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

type account struct{ uid, gid int }

// nobody has the ids that Linux shows for those it cannot map.
var nobody = account{65534, 65534}

func findAccount(name string) (account, bool) {
	u, err := user.Lookup(name)
	if err != nil {
		return account{}, false
	}
	uid, badUID := strconv.Atoi(u.Uid)
	gid, badGID := strconv.Atoi(u.Gid)
	return account{uid, gid}, badUID == nil && badGID == nil
}

// dropPrivilege switches every thread to the named user. If that user does not exist,
// because the package is not installed, it switches to nobody.
func dropPrivilege(name string) error {
	a, found := findAccount(name)
	if !found {
		a = nobody
	}
	// The loop ends after the last capability that the kernel knows. In a program that was
	// built with cgo, the first call fails. That leaves the bounding set, which grants
	// nothing by itself.
	for capability := uintptr(0); ; capability++ {
		if _, _, errno := syscall.AllThreadsSyscall(unix.SYS_PRCTL, unix.PR_CAPBSET_DROP, capability, 0); errno != 0 {
			break
		}
	}
	if err := errors.Join(syscall.Setgroups(nil), syscall.Setgid(a.gid), syscall.Setuid(a.uid)); err != nil {
		return fmt.Errorf("give up root: %w", err)
	}
	return nil
}
