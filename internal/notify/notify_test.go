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
	stored := make(chan error, 1)
	go func() { stored <- m.Store(os.Stdin) }()
	// A plain read closes the descriptors that come with a message.
	want := func(message string) {
		t.Helper()
		text := make([]byte, 100)
		if n, err := socket.Read(text); err != nil || string(text[:n]) != message {
			t.Fatalf("got %q, %v; want %q", text[:n], err, message)
		}
	}
	want("FDSTORE=1\nFDPOLL=0")
	if len(stored) != 0 {
		t.Error("Store does not wait for the manager")
	}
	want("BARRIER=1")
	if err := <-stored; err != nil {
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
	want("WATCHDOG=1")
	if m, err := Open(); m != nil || err != nil {
		t.Errorf("with no manager, Open gives %v, %v", m, err)
	}
}
