package control

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/internal/config"
)

const (
	defaultGroup = "raiofb"
	// maxPath is what sockaddr_un holds.
	maxPath = len(unix.RawSockaddrUnix{}.Path) - 1
)

// Paths returns the possible paths of the named panel's socket: the system's first, then the user's.
func Paths(name string) []string {
	paths := []string{filepath.Join("/run/raiofb", name, "control")}
	if dir := os.Getenv("XDG_RUNTIME_DIR"); dir != "" {
		paths = append(paths, filepath.Join(dir, "raiofb", name, "control"))
	}
	if isPrivate(fallbackFolder()) {
		paths = append(paths, filepath.Join(fallbackFolder(), name, "control"))
	}
	return paths
}

func fallbackFolder() string { return filepath.Join(os.TempDir(), fmt.Sprint("raiofb-", os.Getuid())) }

// MakeFallbackFolder creates a fallback folder for sockets, if the user has no XDG_RUNTIME_DIR.
func MakeFallbackFolder() {
	if os.Getenv("XDG_RUNTIME_DIR") == "" {
		_ = os.Mkdir(fallbackFolder(), 0o700) // Paths sees whether it can be used
	}
}

// isPrivate reports whether a folder belongs to this user and is closed to all others. The
// check is needed because any user could have created the folder.
func isPrivate(folder string) bool {
	var stat unix.Stat_t
	return unix.Lstat(folder, &stat) == nil && stat.Mode&(unix.S_IFMT|0o077) == unix.S_IFDIR && int(stat.Uid) == os.Getuid()
}

func pathsOf(cfg *config.Config) []string {
	if cfg.Control.Socket != "" {
		return []string{cfg.Control.Socket}
	}
	return Paths(cfg.Name)
}

// InUseError says that a daemon already answers on a socket.
type InUseError struct {
	Socket string
	PID    int
	Config string // empty if that daemon did not report its config
}

func (e *InUseError) Error() string {
	with := ""
	if e.Config != "" {
		with = " with " + e.Config
	}
	return fmt.Sprintf("raiofb is already running%s, as process %d (its socket is %s); stop that one first", with, e.PID, e.Socket)
}

// listen makes cfg's socket in the first place that this user may write to.
func listen(cfg *config.Config) (l net.Listener, err error) {
	for _, path := range pathsOf(cfg) {
		l, err = listenAt(path, cfg.Control.Group)
		if !errors.Is(err, fs.ErrPermission) && !errors.Is(err, unix.EROFS) {
			break
		}
	}
	return l, err
}

func listenAt(path, group string) (_ net.Listener, err error) {
	if len(path) > maxPath {
		return nil, fmt.Errorf("the socket's path %s is longer than the %d bytes that Linux allows", path, maxPath)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	unlock, err := lockFolder(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	if err := removeStale(path); err != nil {
		return nil, err
	}
	// The file takes the socket's own mode, so nobody else can connect before the
	// group is right.
	private := net.ListenConfig{Control: func(_, _ string, c syscall.RawConn) (err error) {
		controlErr := c.Control(func(fd uintptr) { err = unix.Fchmod(int(fd), 0o600) })
		return errors.Join(controlErr, err)
	}}
	l, err := private.Listen(context.Background(), "unix", path)
	if err != nil {
		return nil, err
	}
	if err := grantGroup(path, group); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// lockFolder keeps two daemons that start together from both taking the socket.
func lockFolder(path string) (unlock func() error, err error) {
	dir, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	// Anyone who can read the folder can hold this lock, so the daemon waits for a second at
	// most, and then goes on without it.
	for range 20 {
		if !errors.Is(unix.Flock(int(dir.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) {
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	return dir.Close, nil
}

// removeStale clears away a socket that a killed daemon left.
func removeStale(path string) error {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if info.Mode().Type() != fs.ModeSocket {
		return fmt.Errorf("%s is in the way of the control socket", path)
	}
	running, err := Dial(path)
	if errors.Is(err, ErrNoDaemon) {
		return os.Remove(path)
	}
	if err != nil {
		return err
	}
	inUse := &InUseError{Socket: path, PID: running.peerPID()}
	if reply, err := running.Do(Request{Op: OpStatus}); err == nil {
		inUse.Config = reply.Status.Config
	}
	return errors.Join(inUse, running.Close())
}

// grantGroup gives one group access to the socket. If no group was named and the default one
// cannot be set, the socket keeps the daemon's own group.
func grantGroup(path, name string) error {
	if err := chgrp(path, cmp.Or(name, defaultGroup)); err != nil && name != "" {
		return fmt.Errorf("give the control socket to group %q: %v", name, err) //nolint:errorlint // no other place would do better
	}
	return os.Chmod(path, 0o660)
}

func chgrp(path, name string) error {
	gid, err := strconv.Atoi(name)
	if err != nil {
		group, err := user.LookupGroup(name)
		if err != nil {
			return err
		}
		gid, err = strconv.Atoi(group.Gid)
		if err != nil {
			return err
		}
	}
	return os.Lchown(path, -1, gid)
}
