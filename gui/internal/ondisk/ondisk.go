// Package ondisk tells whether files still hold what they held. It goes by their bytes,
// since editors, formatters and git rewrite files that they do not change.
package ondisk

import (
	"crypto/sha256"
	"io"
	"os"
	"slices"
)

// Files is what some files held at one moment.
type Files []file

type file struct {
	path string
	info os.FileInfo // nil if it could not be read
	sum  string
}

// Note looks at files now.
func Note(paths ...string) (files Files) {
	for _, path := range paths {
		files = append(files, read(path))
	}
	return files
}

func read(path string) file {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // reading a pipe would empty it
		return file{path: path}
	}
	content, err := os.Open(path)
	if err != nil {
		return file{path: path}
	}
	defer content.Close() //nolint:errcheck // it is only read
	hash := sha256.New()
	if _, err := io.Copy(hash, content); err != nil {
		return file{path: path}
	}
	return file{path, info, string(hash.Sum(nil))}
}

// Now looks at the same files again. It reads only those that have been touched.
func (files Files) Now() Files {
	now := slices.Clone(files)
	for i, f := range files {
		info, err := os.Stat(f.path)
		if err != nil || !os.SameFile(info, f.info) || !info.ModTime().Equal(f.info.ModTime()) || info.Size() != f.info.Size() {
			now[i] = read(f.path)
		}
	}
	return now
}

// Equal reports whether the files held the same bytes at both moments.
func (files Files) Equal(other Files) bool {
	return slices.EqualFunc(files, other, func(a, b file) bool { return a.sum == b.sum })
}

// Changed reports whether any of the files now holds something else, or has gone.
func (files Files) Changed() bool { return !files.Equal(files.Now()) }

// Held reports whether one of the files held exactly these bytes.
func (files Files) Held(data []byte) bool {
	sum := sha256.Sum256(data)
	return slices.ContainsFunc(files, func(f file) bool { return f.sum == string(sum[:]) })
}

// Has reports whether path leads to one of the files, by whatever name or link.
func (files Files) Has(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(files.Now(), func(f file) bool { return os.SameFile(info, f.info) })
}
