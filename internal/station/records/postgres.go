package records

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// postgres is a database that the stations of a line share. A run shows that it is
// alive by the name of its connections.
type postgres struct{}

func applicationName(run string) string { return strings.TrimSpace("otpflash " + run) }

// sessionSettings make a commit durable whatever the server's default, and let the
// server notice within half a minute that a station has lost power.
const sessionSettings = `
	SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
	SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3`

func openPostgres(server *pgx.ConnConfig, run string) *sql.DB {
	config := server.Copy()
	config.RuntimeParams["application_name"] = applicationName(run)
	config.RuntimeParams["client_encoding"] = "UTF8" // or the server takes our bytes for its own encoding's
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = patience
	}
	db := stdlib.OpenDB(*config,
		stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
			_, err := conn.Exec(ctx, sessionSettings)
			return err
		}),
		// A connection from before a restart of the server must not cost a unit.
		stdlib.OptionShouldPing(func(context.Context, stdlib.ShouldPingParams) bool { return true }))
	const connections = 4 // a default server then has room for 24 stations
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return db
}

// mendText rereads the UTF-8 bytes that schema 1 stored as characters of another encoding.
// Text that was stored right, or that the encoding cannot hold, stays.
const mendText = `DO $$
DECLARE
	field text; stored text; own text := current_setting('server_encoding');
BEGIN
	IF own IN ('UTF8', 'SQL_ASCII') THEN RETURN; END IF;
	FOREACH field IN ARRAY '{serial,lot,station,fixture,operator,waveform,user_id,message}'::text[] LOOP
		FOR stored IN EXECUTE format('SELECT DISTINCT %1$I FROM attempts WHERE %1$I ~ %2$L', field, '[^[:ascii:]]') LOOP
			BEGIN
				EXECUTE format('UPDATE attempts SET %1$I = $1 WHERE %1$I = $2', field) USING convert_from(convert_to(stored, own), 'UTF8'), stored;
			EXCEPTION WHEN data_exception OR unique_violation THEN NULL;
			END;
		END LOOP;
	END LOOP;
END $$;`

func (postgres) dialect() *strings.Replacer {
	return strings.NewReplacer("{sequence}", "BIGINT GENERATED ALWAYS AS IDENTITY", "{bytes}", "BYTEA", "{mend text}", mendText,
		"{drop the key on serial and number}", "ALTER TABLE attempts DROP CONSTRAINT attempts_serial_number_key")
}

// untranslatable reports whether the database's encoding lacks a character that it was sent.
func untranslatable(err error) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && e.Code == "22P05"
}

func (postgres) explain(err error) error {
	switch {
	case untranslatable(err):
		return fmt.Errorf("%w: write the serial, lot and names without it, or use a UTF8 database", err)
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the server gave no answer within %v: check the network, and that nothing keeps the table locked", patience)
	}
	return err
}

func (postgres) hasSchema(ctx context.Context, q querier) (found bool, err error) {
	// Unlike to_regclass, this sees a table that was made while the transaction waited.
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM pg_tables
		WHERE tablename = 'otpflash_schema' AND schemaname = ANY (current_schemas(false)))`).Scan(&found)
	return found, err
}

func (postgres) lock(ctx context.Context, tx *sql.Tx) error {
	const key = 0x6F7470666C617368 // "otpflash"
	_, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1)`, int64(key))
	return err
}

func (postgres) present() error { return nil }

func (postgres) alive(ctx context.Context, q querier, run string) (alive bool, err error) {
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM pg_stat_activity WHERE application_name = $1)`,
		applicationName(run)).Scan(&alive)
	return alive, err
}
