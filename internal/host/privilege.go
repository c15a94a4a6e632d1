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

// dropPrivilege makes every thread the named user's, or without the package nobody's.
func dropPrivilege(name string) error {
	a, found := findAccount(name)
	if !found {
		a = nobody
	}
	// This ends after the last capability that the kernel knows. A program that was built
	// with cgo cannot do it at all, and keeps a bounding set, which grants nothing by itself.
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
