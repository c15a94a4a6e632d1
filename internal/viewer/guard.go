package viewer

import (
	"crypto/subtle"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
)

var (
	errHost   = errors.New("the viewer does not answer to this host name; use the address that raiofb printed")
	errOrigin = errors.New("the viewer does not answer to other sites")
	errToken  = errors.New("the token is missing or out of date; use the whole address that raiofb printed")
)

// guard checks the host name, the origin and the token of each request.
type guard struct {
	token string
	names []string // of this machine, in lower case
}

func newGuard(token, asked string, exposed bool) guard {
	g := guard{token: token, names: []string{"localhost"}}
	if name, _, err := net.SplitHostPort(asked); err == nil && name != "" {
		g.names = append(g.names, strings.ToLower(name))
	}
	if name, err := os.Hostname(); err == nil && exposed {
		name = strings.ToLower(name)
		g.names = append(g.names, name, name+".local")
	}
	return g
}

// admit checks a request, and returns what follows the token in its path.
func (g guard) admit(r *http.Request) (rest string, err error) {
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if !g.isOwnHost(r.Host, local.AddrPort().Addr()) {
		return "", errHost
	}
	for _, origin := range r.Header.Values("Origin") {
		if !strings.EqualFold(origin, "http://"+r.Host) {
			return "", errOrigin
		}
	}
	token, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	if subtle.ConstantTimeCompare([]byte(token), []byte(g.token)) != 1 {
		return "", errToken
	}
	return strings.TrimPrefix(r.URL.Path, "/"+token), nil
}

// isOwnHost reports whether a Host header names this machine, which the connection reached at
// the address local. Any other name may be one that another site has pointed at this machine
// (DNS rebinding). Any port is accepted, because a tunnel changes it.
func (g guard) isOwnHost(host string, local netip.Addr) bool {
	name, port, err := net.SplitHostPort(host)
	if err != nil {
		name, port, err = net.SplitHostPort(host + ":80")
	}
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil {
		return false
	}
	if ip, err := netip.ParseAddr(name); err == nil && (ip.IsLoopback() || ip == local.Unmap().WithZone("")) {
		return true
	}
	return slices.Contains(g.names, strings.ToLower(name))
}
