package run

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"deskpricer/internal/runs/disk"
)

// Books expands the patterns that the shell has not, as on Windows. It leaves out
// lock files, and NAME.priced.xlsx where the book that it came from is there too.
func Books(args []string) []string {
	var paths []string
	listed := map[string]bool{}
	for _, arg := range args {
		for _, path := range expand(arg) {
			if !IsLockFile(filepath.Base(path)) && !listed[path] {
				listed[path] = true
				paths = append(paths, path)
			}
		}
	}
	isPriced := func(path string) bool { return Stem(path)+filepath.Ext(path) != path }
	stemOf := func(path string) string { return Stem(filepath.Clean(path)) }
	sources := map[string][]string{} // stems, by their lower case
	for _, path := range paths {
		if stem := stemOf(path); !isPriced(path) {
			sources[strings.ToLower(stem)] = append(sources[strings.ToLower(stem)], stem)
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool {
		return isPriced(path) && slices.ContainsFunc(sources[strings.ToLower(stemOf(path))], func(stem string) bool {
			return stem == stemOf(path) || disk.SameFile(stem+pricedMark+filepath.Ext(path), path) // where case is ignored
		})
	})
}

// expand returns what a pattern matches, or else the pattern, to be reported as a missing file.
func expand(arg string) []string {
	if !isPattern(arg) {
		return []string{arg}
	}
	found := glob(arg)
	if found == nil { // its brackets may be meant as a class of characters
		found, _ = filepath.Glob(arg)
	}
	if found == nil {
		return []string{arg}
	}
	return found
}

// isPattern is false for the ? of \\?\C:\, and for a file that has such a name.
func isPattern(path string) bool {
	if !strings.ContainsAny(path[len(filepath.VolumeName(path)):], "*?") {
		return false
	}
	_, err := os.Lstat(path)
	return err != nil
}

// glob matches as Windows does: in any case, and with only * and ? special.
func glob(pattern string) (found []string) {
	dir, name := filepath.Split(pattern)
	dirs := []string{dir}
	if isPattern(dir) {
		dirs = glob(filepath.Clean(dir))
	}
	expression := strings.NewReplacer(`\*`, `.*`, `\?`, `.`).Replace(regexp.QuoteMeta(name))
	matcher, err := regexp.Compile(`(?is)^` + expression + `$`)
	if err != nil { // it is not UTF-8
		return nil
	}
	for _, dir := range dirs {
		entries, _ := os.ReadDir(filepath.Clean(dir)) // what cannot be read has no matches
		for _, entry := range entries {
			if matcher.MatchString(entry.Name()) {
				found = append(found, filepath.Join(dir, entry.Name()))
			}
		}
	}
	return found
}
