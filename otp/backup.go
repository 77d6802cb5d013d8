package otp

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

// stateDir returns the user's folder for pre-burn dumps and qualification reports,
// and makes it if need be. For the simulator, a temporary folder stands in where
// the user has none.
func stateDir(simulated bool) (string, error) {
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

// SaveBackup writes what the OTP held before the burn as an image, and returns its
// path. The place is a .bin file, a folder, or "" for the user's state folder. No other file is
// overwritten: the name gains a number instead. A Solomon chip's options, if it has
// any, go into a text file beside the image.
func (p *Plan) SaveBackup(place string) (string, error) {
	const extension, beside = ".bin", ".options"
	held := p.Before
	stem, isFile := strings.CutSuffix(place, extension)
	if !isFile {
		var err error
		if stem, err = p.backupIn(place); err != nil {
			return "", err
		}
	}
	var options []byte
	if o := held.Options; o != (codec.Options{}) {
		options = fmt.Appendf(nil, "display options (0x37): % X\nuser ID (0x38): % X\nVCOM (0x2C): %02X\n", o.Display, o.UserID, o.VCOM)
	}
	path := stem + extension
	for n := 2; holdsOther(path, held.Image) || holdsOther(path+beside, options); n++ {
		path = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	if options != nil {
		if err := atomicfile.WriteBytes(path+beside, options); err != nil {
			return "", err
		}
	}
	return path, atomicfile.WriteBytes(path, held.Image)
}

// backupIn names a dump in a folder, less its extension.
func (p *Plan) backupIn(dir string) (stem string, err error) {
	if dir == "" {
		if dir, err = stateDir(p.policy.Simulated); err != nil {
			return "", err
		}
	}
	name := fmt.Sprintf("%s-%s-%s", p.Before.Chip, stamp(time.Now(), p.policy.Simulated), digest(p.Before.Image)[:8])
	return filepath.Join(dir, name), os.MkdirAll(dir, 0o755)
}

// stamp is a time for a file's name. Simulated runs have none, so that their files do not pile up.
func stamp(t time.Time, simulated bool) string {
	if simulated {
		return "sim"
	}
	return t.UTC().Format("20060102T150405Z")
}

func holdsOther(path string, data []byte) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // there is nothing to lose, or writing will say what is wrong
	}
	old, err := textfile.ReadBytes(path)
	return err != nil || !bytes.Equal(old, data)
}
