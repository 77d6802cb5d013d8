//go:build unix

package pgtest

import (
	"errors"
	"os"
	"os/exec"
	"os/user"
	"strconv"
	"syscall"
)

// account returns whom to run the server as, or nil for the present user.
// PostgreSQL will not run as root.
func account() (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	u, err := user.Lookup("postgres")
	if err != nil {
		return nil, err
	}
	uid, uidErr := strconv.ParseUint(u.Uid, 10, 32)
	gid, gidErr := strconv.ParseUint(u.Gid, 10, 32)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(uidErr, gidErr)
}

func handOver(dir string) error {
	to, err := account()
	if to == nil || err != nil {
		return err
	}
	return os.Chown(dir, int(to.Uid), int(to.Gid))
}

func unprivileged(cmd *exec.Cmd) error {
	as, err := account()
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: as}
	return err
}
