//go:build !linux

package memory

// Expect does nothing on this system.
func Expect(int64) {}
