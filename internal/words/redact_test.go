package words

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRedact(t *testing.T) {
	for text, want := range map[string]string{
		`unknown command "postgres://line:s3cret@db/units"`: `unknown command "postgres://line:***@db/units"`,
		"open jobs/postgresql:/line:p@ss@db/units: no":      "open jobs/postgresql:/line:***@db/units: no",
		"postgres://line:s3c…":                              "postgres://line:***",
		"postgres://db/units?password=s3cret&port=1":        "postgres://db/units?password=***&port=1",
		"records postgres://line@db:5432/units: refused":    "records postgres://line@db:5432/units: refused",
		"write postgres://USER:PASSWORD@HOST:PORT/DATABASE": "write postgres://USER:PASSWORD@HOST:PORT/DATABASE",
	} {
		assert.Equal(t, want, Redact(text))
	}
}
