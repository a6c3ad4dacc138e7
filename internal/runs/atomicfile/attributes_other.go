//go:build !linux && !windows

package atomicfile

import "os"

// macOS keeps its ACLs where only its C library reaches them.

func readAttributes(string) (map[string][]byte, error) { return nil, nil }

func aclOf(map[string][]byte) map[string][]byte { return nil }

func writeAttributes(*os.File, map[string][]byte) error { return nil }
