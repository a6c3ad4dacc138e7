// Package version names the exact build of the program.
package version

import (
	"io"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"golang.org/x/sys/cpu"
)

// The linker sets these in a release archive: its name, and a hash of what it was built from.
var release, source string

// Code is the same in two programs only if they have the same code: they are one executable, or
// the archives of one release for two platforms. It is empty if that cannot be told.
var Code = sync.OnceValue(func() string {
	if source != "" {
		return source
	}
	return contentID()
})

// String is like "v1.0.0 (build 0hX3..., go1.26.8, linux/amd64)". The build is the
// toolchain's hash of the executable, so it is exact even without version control.
var String = sync.OnceValue(func() string {
	name := release
	if info, ok := debug.ReadBuildInfo(); name == "" && ok && info.Main.Version != "(devel)" {
		name = info.Main.Version
	}
	if name == "" {
		name = "devel"
	}
	details := []string{runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
	if id := contentID(); id != "" {
		details = append([]string{"build " + id}, details...)
	}
	return name + " (" + strings.Join(details, ", ") + ")"
})

// contentID returns the last part of the Go build ID, which the linker puts near
// the start of the executable on every platform.
func contentID() string {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, 32<<10)) // a short read just finds nothing
	if m := regexp.MustCompile(`Go(?:\x00\x00| build ID: ")(?:[\w-]{20}/){3}([\w-]{20})`).FindSubmatch(head); m != nil {
		return string(m[1])
	}
	return ""
}

// Processor names the kind of processor, as far as it can change the last bits of a
// price: the architecture, and whether the vector kernels run.
func Processor() string {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return runtime.GOARCH + " avx2"
	}
	return runtime.GOARCH
}
