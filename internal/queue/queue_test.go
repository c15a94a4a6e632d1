package queue

import "testing"

func TestAFullQueueKeepsTheNewest(t *testing.T) {
	q := make(chan int, 2)
	for n := range 5 {
		Push(q, n)
	}
	if first, second := <-q, <-q; first != 3 || second != 4 {
		t.Errorf("it holds %d and %d, want 3 and 4", first, second)
	}
}
