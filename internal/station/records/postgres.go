package records

import (
	"context"
	"database/sql"
	"strings"

	"github.com/jackc/pgx/v5"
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

func (postgres) types() *strings.Replacer {
	return strings.NewReplacer("{sequence}", "BIGINT GENERATED ALWAYS AS IDENTITY", "{bytes}", "BYTEA")
}

func (postgres) hasSchema(ctx context.Context, q querier) (found bool, err error) {
	// Unlike to_regclass, this sees a table that was made while the transaction waited.
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM pg_tables
		WHERE tablename = 'otpflash_schema' AND schemaname = ANY (current_schemas(false)))`).Scan(&found)
	return found, err
}

func (postgres) lockSchema(ctx context.Context, tx *sql.Tx) error {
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
