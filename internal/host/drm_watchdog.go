package host

import (
	"golang.org/x/sys/unix"

	"raiofb/internal/drm"
)

// maxMissedAlive is how many calls of Alive a process may miss. systemd allows three.
const maxMissedAlive = 4

// withKillTimer has the kernel kill this process once Alive is no longer called. systemd's
// watchdog is not enough, because systemd itself soon blocks on a terminal that the stalled
// process holds up.
func withKillTimer(opts drm.Options) (drm.Options, error) {
	if opts.AliveEvery == 0 {
		return opts, nil
	}
	timer, err := createTimer(unix.SIGKILL)
	if err != nil {
		return opts, err
	}
	alive := opts.Alive
	limit := maxMissedAlive * opts.AliveEvery
	opts.Alive = func() {
		_ = setTimer(timer, limit) // it fails only for a timer or a time that is wrong
		alive()
	}
	return opts, nil
}

// lockMemory locks each page that this process uses, so that it never waits for a disk. If
// RLIMIT_MEMLOCK cannot be lifted, it locks nothing, because the limit would keep the heap
// from growing.
func lockMemory() {
	unlimited := unix.Rlimit{Cur: unix.RLIM_INFINITY, Max: unix.RLIM_INFINITY}
	if unix.Setrlimit(unix.RLIMIT_MEMLOCK, &unlimited) == nil {
		_ = unix.Mlockall(unix.MCL_CURRENT | unix.MCL_FUTURE | unix.MCL_ONFAULT) // it works without
	}
}
