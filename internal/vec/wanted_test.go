package vec

import (
	"os"
	"testing"
)

// An emulator that hid its instructions would let every other test pass untried.
func TestTheWantedKernelsAreAvailable(t *testing.T) {
	want := os.Getenv("WANT_KERNELS")
	if want == "" {
		want = "portable"
	}
	if _, err := Named(want); err != nil {
		t.Fatal(err)
	}
}
