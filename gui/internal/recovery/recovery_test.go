package recovery

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
)

func TestTheLastCopyIsFoundOnceItsEditorIsGone(t *testing.T) {
	dir := t.TempDir()
	p, err := examples.Load("okra0583")
	require.NoError(t, err)
	keeper := NewKeeper(dir, func(err error) { assert.NoError(t, err) })
	for version := range uint32(50) {
		p = p.Clone()
		p.Version = version
		keeper.Keep("work", p)
	}
	require.NoError(t, keeper.Close())

	orphan, err := Find(dir)
	require.NoError(t, err)
	assert.Equal(t, p, orphan.Project)
	again, err := Find(dir)
	require.NoError(t, err)
	assert.Nil(t, again, "two editors are not offered the same work")
	require.NoError(t, orphan.Discard())
}

func TestACopyThatCannotBeReadIsKept(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "work.json")
	for content, problem := range map[string]string{`{"format": 2}`: "newer", `{"format": 1, "proj`: "work.json"} {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		orphan, err := Find(dir)
		require.ErrorContains(t, err, problem)
		assert.Nil(t, orphan)
		assert.FileExists(t, path)
	}
}

func TestAFailureToWriteIsReported(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	p, err := examples.Load("okra0583")
	require.NoError(t, err)
	keeper := NewKeeper(file, func(failure error) { err = failure })
	keeper.Keep("work", p)
	keeper.Wait()
	require.Error(t, err)
}
