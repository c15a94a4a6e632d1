package plan

import "testing"

// A program that is built with -race crashes on a pointer that reaches past its allocation.
func TestSlicesShorterThanAGroupAreNotCast(t *testing.T) {
	memory := make([]byte, 4*groupSize)
	for n := range groupSize {
		tail := memory[len(memory)-n:]
		if groupsOf(tail) != nil {
			t.Errorf("%d bytes are pointed to as a group", n)
		}
		if n < 8 && pairsOf(tail) != nil {
			t.Errorf("%d bytes are pointed to as a pair", n)
		}
	}
}
