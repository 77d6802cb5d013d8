package source

import "fmt"

// Limits on a file. Each is far above what drivers need, and together they keep
// the time linear in the size of the file.
const (
	maxSize      = 8 << 20
	maxNesting   = 200     // of brackets, #if, macro arguments and calls
	maxChain     = 2000    // operators or else-branches in a row
	maxScans     = 100     // times that the parser may look at a token, on average
	maxExpansion = 1 << 20 // tokens that macros may produce
	baseSteps    = 4 << 20 // of evaluation, in any file
	stepsPerByte = 20      // and more in a larger one

	maxSets     = 1000
	maxVariants = 32   // branches that #if leaves out, and that are read too
	maxPaths    = 200  // ways through one function
	maxWrite    = 300  // bytes of one command; more is an image
	maxList     = 8192 // bytes of a command list or a computed array
)

// LineError is a fault at a line of the file.
type LineError struct {
	Line int
	Text string
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Text) }

func errorAt(line int, format string, args ...any) error {
	return &LineError{line, fmt.Sprintf(format, args...)}
}

const trimAdvice = "copy the waveform and the code that sends it into a file of their own"

func tooDeep(line int, what string) error {
	return errorAt(line, "%s nest more than %d deep: %s", what, maxNesting, trimAdvice)
}

// checkCount refuses a file with too many sets.
func checkCount(drafts []*draft) error {
	if len(drafts) <= maxSets {
		return nil
	}
	return errorAt(drafts[maxSets].line, "the file holds more than %d sets: %s", maxSets, trimAdvice)
}

// budget is the work that is left for a file.
type budget struct {
	steps int
	err   error
}

// spend reports whether work may go on.
func (b *budget) spend(steps, line int) bool {
	if b.steps -= steps; b.steps < 0 && b.err == nil {
		b.err = errorAt(line, "following this code takes too many steps: %s", trimAdvice)
	}
	return b.err == nil
}
