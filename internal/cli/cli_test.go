package cli

import (
	"errors"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
)

func TestExitCodes(t *testing.T) {
	failures := map[string]error{
		"ok": nil, "bad": errors.New("bad \x1b[2Jinput"), "usage": Usagef("which?"), "quiet": &ExitError{Code: 4},
	}
	for _, tc := range []struct {
		args    string
		code    int
		message string
	}{
		{"do ok", 0, ""},
		{"do bad", 1, "tool: bad \uFFFD[2Jinput\n"},
		{"do quiet", 4, ""},
		{"do usage", 2, "tool: which?\nRun 'tool do --help' for usage.\n"},
		{"do", 2, "accepts 1 arg"},
		{"do ok --nonsense", 2, "unknown flag"},
		{"nonsense", 2, "unknown command"},
		{"", 2, "Available Commands"},
	} {
		root := &cobra.Command{Use: "tool"}
		root.AddCommand(&cobra.Command{Use: "do", Args: cobra.ExactArgs(1), RunE: func(_ *cobra.Command, args []string) error { return failures[args[0]] }})
		var out, errOut strings.Builder
		assert.Equal(t, tc.code, Run(root, strings.Fields(tc.args), Streams{Out: &out, Err: &errOut}), tc.args)
		assert.Contains(t, errOut.String(), tc.message, tc.args)
		assert.Equal(t, tc.message == "", errOut.Len() == 0, tc.args)
		assert.Empty(t, out.String(), tc.args)
	}
}
