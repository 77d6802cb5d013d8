package otp

import (
	"errors"
	"fmt"

	"github.com/lutstudio/lutstudio/lutfile"
)

// LoadTarget reads any file that lutfile does. An image file is a raw target, and
// every other file a project. The file's notes become the target's.
func LoadTarget(path string, o lutfile.LoadOptions) (*Target, error) {
	image, err := lutfile.LoadImage(path, o)
	if errors.Is(err, lutfile.ErrNotImage) {
		return loadProject(path, o)
	}
	if err != nil {
		return nil, err
	}
	t, err := ImageTarget(image.Chip, image.Bytes, o.Mode)
	if err == nil && o.Bank != nil {
		t, err = t.InBank(*o.Bank)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if t.Project != nil && o.Panel != nil {
		t.Project.Panel = o.Panel
		t.Findings = t.Project.Check()
	}
	t.Notes = append(image.Notes, t.Notes...)
	return t, nil
}

func loadProject(path string, o lutfile.LoadOptions) (*Target, error) {
	file, err := lutfile.Load(path, o)
	if err != nil {
		return nil, err
	}
	t, err := ProjectTarget(file.Project)
	if err != nil {
		return nil, file.Locate(err)
	}
	t.Notes = file.Notes
	return t, nil
}
