// Command manpages writes the manual pages of the command lines into a folder.
package main

import (
	"log"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/lutstudio/lutstudio/internal/cli/lutctl"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: manpages FOLDER")
	}
	for _, root := range []*cobra.Command{lutctl.Command(), otpflash.Command()} {
		root.DisableAutoGenTag = true
		if err := doc.GenManTree(root, &doc.GenManHeader{Source: "LUT Studio", Manual: "LUT Studio"}, os.Args[1]); err != nil {
			log.Fatal(err)
		}
	}
}
