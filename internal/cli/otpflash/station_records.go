package otpflash

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

func amend(cmd *cobra.Command, where records.Location, change func(*records.Store) error) error {
	store, err := records.Open(cmd.Context(), where)
	if err != nil {
		return err
	}
	return errors.Join(change(store), store.Close())
}

func releaseSerial(cmd *cobra.Command, jobPath, serial string) error {
	where, err := job.RecordsOf(jobPath)
	if err == nil {
		err = amend(cmd, where, func(s *records.Store) error { return s.Release(cmd.Context(), serial) })
	}
	if err == nil {
		cmd.PrintErrf("Released %q: its attempt is now interrupted, and it can be scanned again.\n", serial)
	}
	return err
}

func (f *stationFlags) voidPass(cmd *cobra.Command, jobPath string) error {
	reason := strings.TrimSpace(f.reason)
	if reason == "" {
		return cli.Usagef("--reason is empty: say why the pass is withdrawn")
	}
	where, withdrawal, err := job.Withdrawal(jobPath, f.Overrides, f.void, reason)
	if err == nil {
		err = amend(cmd, where, func(s *records.Store) error { return s.Void(cmd.Context(), withdrawal) })
	}
	if err == nil {
		cmd.PrintErrf("The pass of %q is void. Its history stays, and it can be scanned again.\n", f.void)
	}
	return err
}
