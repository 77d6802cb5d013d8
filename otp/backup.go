package otp

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
)

// StateDir returns the user's folder for pre-burn dumps and qualification reports,
// and makes it if need be. For the simulator, a temporary folder stands in where
// the user has none.
func StateDir(simulated bool) (string, error) {
	dir, err := userStateDir()
	if err == nil {
		dir = filepath.Join(dir, "lutstudio")
		err = os.MkdirAll(dir, 0o755)
	}
	switch {
	case err == nil:
		return dir, nil
	case simulated:
		return os.MkdirTemp("", "lutstudio-")
	}
	return "", fmt.Errorf("there is no folder for this user's files (%w): name a place", err)
}

func userStateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return os.UserConfigDir()
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}

// SaveBackup writes what the OTP held before the burn as a raw image, and returns its
// path. The place is a file, a folder, or "" for StateDir. No other file is
// overwritten: the name gains a number instead. A Solomon chip's options, if it has
// any, go into a text file beside the image.
func (p *Plan) SaveBackup(place string) (string, error) {
	held := p.Before
	path, err := p.backupPath(place)
	if err != nil {
		return "", err
	}
	var options []byte
	if o := held.Options; o != (codec.Options{}) {
		options = fmt.Appendf(nil, "display options (0x37): % X\nuser ID (0x38): % X\nVCOM (0x2C): %02X\n", o.Display, o.UserID, o.VCOM)
	}
	const beside = ".options"
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension)
	for n := 2; holdsOther(path, held.Image) || holdsOther(path+beside, options); n++ {
		path = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	if options != nil {
		err = atomicfile.WriteBytes(path+beside, options)
	}
	return path, errors.Join(err, atomicfile.WriteBytes(path, held.Image))
}

func (p *Plan) backupPath(place string) (path string, err error) {
	if place == "" {
		if place, err = StateDir(p.policy.Simulated); err != nil {
			return "", err
		}
	}
	if info, err := os.Stat(place); (err != nil || !info.IsDir()) && !os.IsPathSeparator(place[len(place)-1]) {
		return place, nil
	}
	// Simulated dumps are named by their content, so that they do not pile up.
	name := fmt.Sprintf("%s-sim-%s.bin", p.Before.Chip, digest(p.Before.Image)[:8])
	if !p.policy.Simulated {
		name = fmt.Sprintf("%s-%s.bin", p.Before.Chip, time.Now().UTC().Format("20060102T150405Z"))
	}
	return filepath.Join(place, name), os.MkdirAll(place, 0o755)
}

func holdsOther(path string, data []byte) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false // writing will say what is wrong
	}
	if info.Size() != int64(len(data)) {
		return true
	}
	old, err := os.ReadFile(path)
	return !errors.Is(err, fs.ErrNotExist) && !bytes.Equal(old, data)
}
