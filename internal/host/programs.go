package host

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// writerOf returns a process that has a device open or mapped for writing, through any
// node, or 0. It checks likelyPID first, unless that is 0, and skips this process.
func writerOf(device string, likelyPID int) int {
	var node unix.Stat_t
	if unix.Stat(device, &node) != nil {
		return 0
	}
	if likelyPID != 0 && writes(likelyPID, node.Rdev) {
		return likelyPID
	}
	entries, _ := os.ReadDir("/proc") // a process that cannot be read has ended
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil && pid != os.Getpid() && writes(pid, node.Rdev) {
			return pid
		}
	}
	return 0
}

func writes(pid int, device uint64) bool {
	process := filepath.Join("/proc", strconv.Itoa(pid))
	links, _ := filepath.Glob(process + "/fd/*") // the pattern is well formed
	for line := range strings.Lines(readText(process + "/maps")) {
		if addresses, rest, _ := strings.Cut(line, " "); strings.HasPrefix(rest, "rw-s") {
			start, end, _ := strings.Cut(addresses, "-")
			links = append(links, process+"/map_files/"+strings.TrimLeft(start, "0")+"-"+strings.TrimLeft(end, "0"))
		}
	}
	for _, link := range links {
		if writesThrough(link, device) {
			return true
		}
	}
	return false
}

// writesThrough reports whether a link in /proc leads to device, opened for writing. The
// mode of the link itself shows how its file was opened.
func writesThrough(link string, device uint64) bool {
	var own unix.Stat_t
	if unix.Lstat(link, &own) != nil || own.Mode&unix.S_IWUSR == 0 {
		return false
	}
	// AT_STATX_DONT_SYNC keeps a file on a network from blocking the search.
	var file unix.Statx_t
	err := unix.Statx(unix.AT_FDCWD, link, unix.AT_STATX_DONT_SYNC, unix.STATX_TYPE, &file)
	return err == nil && file.Mode&unix.S_IFMT == unix.S_IFCHR && unix.Mkdev(file.Rdev_major, file.Rdev_minor) == device
}
