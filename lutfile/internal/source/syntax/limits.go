package syntax

import "fmt"

// Limits on a file. Each is far above what drivers need, and together they keep
// the time linear in the size of the file.
const (
	MaxNesting   = 200     // of brackets, #if, macro arguments and calls
	MaxExpansion = 1 << 20 // tokens that macros may produce
	MaxVariants  = 32      // branches that #if leaves out, and that are read too
	maxIncluded  = 4 << 20 // tokens of included files, each time that they are included
	maxChain     = 2000    // operators or else-branches in a row
	maxScans     = 100     // times that the parser may look at a token, on average
	maxOpaque    = 300     // names kept of what is not understood
	maxUses      = 8       // macros within macros whose uses a place keeps, from the outermost
)

// LineError is a fault at a line of the file.
type LineError struct {
	Line int
	Text string
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Text) }

// ErrorAt returns a LineError.
func ErrorAt(line int, format string, args ...any) error {
	return &LineError{line, fmt.Sprintf(format, args...)}
}

// TrimAdvice ends the refusal of a file that is past a limit.
const TrimAdvice = "copy the waveform and the code that sends it into a file of their own"

// TooDeep refuses what is past MaxNesting.
func TooDeep(line int, what string) error {
	return ErrorAt(line, "%s nest more than %d deep: %s", what, MaxNesting, TrimAdvice)
}
