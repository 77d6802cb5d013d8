package cli

import (
	"fmt"

	"github.com/lutstudio/lutstudio/lutfile"
)

// KeepDriver refuses to write an export over someone's code.
func KeepDriver(path string) error {
	if lutfile.IsDriver(path) {
		return fmt.Errorf("%s would be replaced whole, and its code lost: write to another file, and put that into the driver with lutctl patch", path)
	}
	return nil
}
