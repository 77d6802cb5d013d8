// Package locale keeps Fyne from logging an error under C.UTF-8, which it takes for a
// language. Fyne looks while it is being initialised, so this package has to come first.
// It does, as long as it imports nothing that Fyne's lang package does not wait for:
// of the packages that are ready, Go takes them in the order of their paths.
package locale

import (
	"cmp"
	"os"
	"strings"
)

func init() {
	name := cmp.Or(os.Getenv("LANGUAGE"), os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	if strings.HasPrefix(name, "C.") {
		_ = os.Setenv("LANGUAGE", "en") // if it fails, Fyne logs its error and goes on in English
	}
}
