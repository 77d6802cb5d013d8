package patch

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/aymanbagabas/go-udiff"
)

// Diff is the unified diff of one file, for patch -p0 and git apply -p0.
func Diff(name, before, after string) string {
	if quoted := strconv.Quote(name); quoted != `"`+name+`"` {
		name = quoted
	} else if strings.Contains(name, " ") {
		name += "\t" // which tells patch where the name ends
	}
	// udiff v0.4.1 miscounts the new lines after a hunk of several edits. Git goes by
	// that count, and a table has many rows that look alike, so it is done again here.
	var diff strings.Builder
	added := 0
	for line := range strings.Lines(udiff.Unified(name, name, before, after)) {
		switch line[0] {
		case '@':
			m := submatches(`^@@ -(\d+)(\S*) \+\d+(\S*)`, line)
			from, _ := strconv.Atoi(m[1]) // they are digits
			line = fmt.Sprintf("@@ -%d%s +%d%s @@\n", from, m[2], from+added, m[3])
		case '+':
			added++
		case '-':
			added--
		}
		diff.WriteString(line)
	}
	return diff.String()
}
