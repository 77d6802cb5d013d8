// Package words holds the wording that messages in several packages share.
package words

import "fmt"

// Count writes a number with its noun, such as "1 range" or "2 ranges".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
