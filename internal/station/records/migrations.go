package records

import (
	"slices"
	"strings"
)

const (
	columnsOfSchema1 = `
	seq                  {sequence} PRIMARY KEY,
	id                   TEXT NOT NULL UNIQUE,
	serial               TEXT NOT NULL,
	number               INTEGER NOT NULL,
	lot                  TEXT NOT NULL,
	station              TEXT NOT NULL,
	fixture              TEXT NOT NULL,
	operator             TEXT NOT NULL,
	run                  TEXT NOT NULL,
	started_ms           BIGINT NOT NULL,
	ended_ms             BIGINT,
	tool_version         TEXT NOT NULL,
	chip                 TEXT NOT NULL,
	waveform             TEXT NOT NULL,
	waveform_sha256      TEXT NOT NULL,
	image_sha256         TEXT NOT NULL,
	vcom_mv              INTEGER,
	vcom_source          TEXT NOT NULL,
	user_id              TEXT NOT NULL,
	temperature_c        DOUBLE PRECISION,
	refresh_ms           BIGINT NOT NULL,
	predicted_refresh_ms BIGINT NOT NULL,
	before_state         TEXT NOT NULL,
	before_sha256        TEXT NOT NULL,
	before_options       TEXT NOT NULL,
	assumptions          TEXT NOT NULL,
	accepted             TEXT NOT NULL,
	simulated            BOOLEAN NOT NULL,
	vpp                  BOOLEAN NOT NULL,
	outcome              TEXT NOT NULL,
	cause                TEXT NOT NULL,
	advice               TEXT NOT NULL,
	message              TEXT NOT NULL`
	indexesOfSchema1 = `
CREATE INDEX attempts_running ON attempts (run) WHERE outcome = 'running';
CREATE INDEX attempts_lot ON attempts (lot);
CREATE INDEX attempts_started ON attempts (started_ms)`

	// numberApart is an attempt's number once real and simulated ones are counted apart.
	numberApart = `(SELECT count(*) FROM attempts earlier
	WHERE earlier.serial = attempts.serial AND earlier.simulated = attempts.simulated AND earlier.seq <= attempts.seq)`
)

// migrations take the schema from one version to the next. A released one never changes.
// The engines fill in what stands in braces.
var migrations = []string{`
CREATE TABLE attempts (` + columnsOfSchema1 + `,
	UNIQUE (serial, number)
);` + indexesOfSchema1 + `;
CREATE TABLE dumps (
	sha256 TEXT PRIMARY KEY,
	gzip   {bytes} NOT NULL
)`, `
{mend text}
CREATE TEMPORARY TABLE renumbered AS SELECT seq, ` + numberApart + ` AS number FROM attempts
	WHERE serial IN (SELECT serial FROM attempts WHERE simulated INTERSECT SELECT serial FROM attempts WHERE NOT simulated);
{drop the key on serial and number};
UPDATE attempts SET number = renumbered.number FROM renumbered WHERE renumbered.seq = attempts.seq;
DROP TABLE renumbered;
ALTER TABLE attempts ADD COLUMN burn_sha256 TEXT NOT NULL DEFAULT '';
ALTER TABLE attempts ADD COLUMN on_result_error TEXT NOT NULL DEFAULT '';
ALTER TABLE attempts ADD COLUMN voided_ms BIGINT;
ALTER TABLE attempts ADD COLUMN voided_by TEXT NOT NULL DEFAULT '';
ALTER TABLE attempts ADD COLUMN void_reason TEXT NOT NULL DEFAULT '';
CREATE UNIQUE INDEX attempts_unit ON attempts (serial, simulated, number);
CREATE INDEX attempts_counted ON attempts (lot, simulated, outcome);
CREATE INDEX attempts_interrupted ON attempts (station) WHERE outcome = 'interrupted'`}

// schema1View shows a table of schema 1 as its upgrade would leave it. So a report reads an
// archive that cannot be written, and locks out no station of the first release.
func schema1View() string {
	cells := slices.Clone(columns[:slices.Index(columns, "burn_sha256")])
	cells[slices.Index(cells, "number")] = numberApart + " AS number"
	return "(SELECT seq, " + strings.Join(cells, ", ") + `, '' AS burn_sha256, '' AS on_result_error,
		CAST(NULL AS BIGINT) AS voided_ms, '' AS voided_by, '' AS void_reason FROM attempts) AS attempts`
}
