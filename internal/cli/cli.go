// Package cli is what the command lines share: streams, exit codes and output.
package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/version"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Streams are a command's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Standard returns the streams of the process.
func Standard() Streams { return Streams{os.Stdin, os.Stdout, os.Stderr} }

// Exit codes that every program has.
const (
	ExitBadInput = 1
	ExitUsage    = 2
)

// ExitError ends a command with its code. A nil Err prints nothing.
type ExitError struct {
	Code int
	Err  error
}

func (e *ExitError) Error() string {
	if e.Err == nil {
		return fmt.Sprintf("exit %d", e.Code)
	}
	return e.Err.Error()
}

func (e *ExitError) Unwrap() error { return e.Err }

// Usagef is the error for a command that was called wrongly.
func Usagef(format string, args ...any) error {
	return &ExitError{ExitUsage, fmt.Errorf(format, args...)}
}

// Run executes a command tree and returns the exit code. An error from a command's
// RunE is bad input unless it is an ExitError; any earlier error is wrong usage.
func Run(root *cobra.Command, args []string, streams Streams) int {
	root.Version = version.String()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(streams.In)
	root.SetOut(streams.Out)
	root.SetErr(streams.Err)
	if len(args) == 0 && !root.Runnable() {
		root.SetOut(streams.Err)
		_ = root.Execute() // prints the help
		return ExitUsage
	}
	code := ExitUsage
	onRun(root, func() { code = ExitBadInput })
	cmd, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	if exit, ok := errors.AsType[*ExitError](err); ok {
		if code = exit.Code; exit.Err == nil {
			return code
		}
	}
	root.PrintErrf("%s: %s\n", root.Name(), words.Printable(words.Redact(strings.TrimSpace(err.Error()))))
	if code == ExitUsage {
		root.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
	}
	return code
}

func onRun(cmd *cobra.Command, started func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			started()
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		onRun(sub, started)
	}
}

// Notes prints what a reader or writer had to say, on standard error.
func Notes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		cmd.PrintErrln("note:", words.Printable(note))
	}
}

// PrintJSON prints a value as indented JSON on standard output.
func PrintJSON[T any](cmd *cobra.Command, value T) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
