// Command release builds an archive for each platform, and their checksums.
//
//	go run ./release v1.0.0 [FOLDER]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

func main() {
	if len(os.Args) < 2 || len(os.Args) > 3 || !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(os.Args[1]) {
		fmt.Fprintln(os.Stderr, "usage, in the root of the repository: go run ./release VERSION [FOLDER, default dist]")
		os.Exit(2)
	}
	if err := release(os.Args[1], append(os.Args, "dist")[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func release(version, folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, processor := range []string{"amd64", "arm64"} {
			name, data, err := archive(version, system, processor)
			if err == nil {
				err = os.WriteFile(filepath.Join(folder, name), data, 0o666)
			}
			if err != nil {
				return fmt.Errorf("%s/%s: %w", system, processor, err)
			}
			fmt.Println(filepath.Join(folder, name))
			sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
		}
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums, 0o666)
}

func archive(version, system, processor string) (name string, data []byte, err error) {
	stage, err := os.MkdirTemp("", "deskpricer-release")
	if err != nil {
		return "", nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stage)) }()
	build := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X deskpricer/internal/runs/version.release="+version, "-o", stage, "./cmd/deskpricer")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	if err := errors.Join(build.Run(), copyManual(stage)); err != nil {
		return "", nil, err
	}
	var out bytes.Buffer
	if name = fmt.Sprintf("deskpricer_%s_%s_%s", version, system, processor); system == "windows" {
		name, err = name+".zip", pack(os.DirFS(stage), zip.NewWriter(&out))
	} else {
		zipped := gzip.NewWriter(&out)
		name, err = name+".tar.gz", errors.Join(pack(os.DirFS(stage), tar.NewWriter(zipped)), zipped.Close())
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
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*.png", "samples/*.xlsx", "samples/daily/*.xlsx"} {
		paths, _ := filepath.Glob(pattern) // the patterns are valid
		for _, path := range paths {
			if priced, _ := filepath.Match("*.priced.xlsx", filepath.Base(path)); priced {
				continue
			}
			data, err := os.ReadFile(path)
			if err = errors.Join(err, os.MkdirAll(filepath.Join(stage, filepath.Dir(path)), 0o777)); err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(stage, path), data, 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}
