package notify

import (
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAManagerThatDoesNotReadHoldsUpNoFeeding(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	socket, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: path})
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(socketVariable, path)
	m, err := Open()
	if err != nil || os.Getenv(socketVariable) != "" {
		t.Fatalf("%v, with the variable left as %q", err, os.Getenv(socketVariable))
	}
	if err := m.Store(os.Stdin); err != nil {
		t.Fatal(err)
	}
	fed := make(chan struct{})
	go func() {
		for range 10_000 {
			m.Alive()
		}
		close(fed)
	}()
	select {
	case <-fed:
	case <-time.After(timeout):
		t.Fatal("it waits")
	}
	for _, want := range []string{"FDSTORE=1\nFDPOLL=0", "WATCHDOG=1"} {
		text := make([]byte, 100)
		n, rights, _, _, err := socket.ReadMsgUnix(text, make([]byte, 100))
		if err != nil || string(text[:n]) != want || (rights != 0) != (want != "WATCHDOG=1") {
			t.Errorf("got %q with %d bytes of rights, %v; want %q", text[:n], rights, err, want)
		}
	}
	if m, err := Open(); m != nil || err != nil {
		t.Errorf("with no manager, Open gives %v, %v", m, err)
	}
}
