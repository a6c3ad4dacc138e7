// Command release builds an archive for each platform, and their checksums.
//
//	go run ./release [-for linux/amd64,windows/amd64] v1.0.0 [FOLDER]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const allPlatforms = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	platforms := flag.String("for", allPlatforms, "the `platforms` to build for")
	flag.Parse()
	if flag.NArg() > 2 || !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(flag.Arg(0)) {
		fmt.Fprintln(os.Stderr, "usage, in the root of the repository: go run ./release [-for OS/ARCH,...] VERSION [FOLDER, default dist]")
		os.Exit(2)
	}
	if err := release(flag.Arg(0), cmp.Or(flag.Arg(1), "dist"), strings.Split(*platforms, ",")); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func release(version, folder string, platforms []string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	source, err := hashSource(version)
	if err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		system, processor, ok := strings.Cut(platform, "/")
		if !ok {
			return fmt.Errorf("%q is no platform; choose from %s", platform, allPlatforms)
		}
		name, data, err := archive(version, source, system, processor)
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name), data, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		fmt.Println(filepath.Join(folder, name))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums, 0o666)
}

// hashSource lets the archives of one release know each other, as workers must.
func hashSource(version string) (string, error) {
	hash := sha256.New()
	fmt.Fprintln(hash, version, runtime.Version())
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !slices.Contains([]string{".go", ".s", ".sum"}, filepath.Ext(path)) {
			return err
		}
		data, err := os.ReadFile(path)
		fmt.Fprintf(hash, "%s %x\n", filepath.ToSlash(path), sha256.Sum256(data))
		return err
	})
	return fmt.Sprintf("%.10x", hash.Sum(nil)), err
}

func archive(version, source, system, processor string) (name string, data []byte, err error) {
	stage, err := os.MkdirTemp("", "deskpricer-release")
	if err != nil {
		return "", nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stage)) }()
	linkFlags := fmt.Sprintf("-s -w -X %[1]s.release=%s -X %[1]s.source=%[3]s", "deskpricer/internal/runs/version", version, source)
	build := exec.Command("go", "build", "-trimpath", "-ldflags", linkFlags, "-o", stage, "./cmd/deskpricer")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	build.Stderr = os.Stderr
	if err := errors.Join(build.Run(), copyManual(stage)); err != nil {
		return "", nil, err
	}
	var out bytes.Buffer
	name = fmt.Sprintf("deskpricer_%s_%s_%s", version, system, processor)
	if system == "windows" {
		name += ".zip"
		err = pack(os.DirFS(stage), zip.NewWriter(&out))
	} else {
		zipped := gzip.NewWriter(&out)
		name += ".tar.gz"
		err = errors.Join(pack(os.DirFS(stage), tar.NewWriter(zipped)), zipped.Close())
	}
	return name, out.Bytes(), err
}

type packer interface {
	AddFS(fs.FS) error
	io.Closer
}

func pack(files fs.FS, p packer) error { return errors.Join(p.AddFS(files), p.Close()) }

// copyManual adds the docs and the samples, but not what has been priced from them.
func copyManual(stage string) error {
	patterns := []string{"README.md", "docs/*.md", "docs/*.png", "samples/*.xlsx", "samples/*.csv", "samples/*/*.xlsx", "samples/*/*.csv"}
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern) // the patterns are valid
		for _, path := range paths {
			if priced, _ := filepath.Match("*.priced.xlsx", filepath.Base(path)); priced {
				continue
			}
			data, err := os.ReadFile(path)
			if err := errors.Join(err, os.MkdirAll(filepath.Join(stage, filepath.Dir(path)), 0o777)); err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(stage, path), data, 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}
