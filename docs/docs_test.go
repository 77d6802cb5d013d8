// Package docs holds the manual, and the tests that keep it true.
package docs

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/cli/lutctl"
	"github.com/lutstudio/lutstudio/internal/cli/otpflash"
)

var programs = map[string]func() *cobra.Command{"lutctl": lutctl.Command, "otpflash": otpflash.Command}

func TestMain(m *testing.M) {
	mains := map[string]func(){}
	for name, command := range programs {
		mains[name] = func() { os.Exit(cli.Run(command(), os.Args[1:], cli.Standard())) }
	}
	testscript.Main(m, mains)
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	// These need the checkout and a compiler, and would run these very tests: .ci/run has them.
	buildCommand = regexp.MustCompile(`(?m)^(make|go install|go test) .*\n`)
)

// scriptOf runs a page's sh blocks in order. The lines of a text block must be in the
// output of the block before it.
func scriptOf(page string) string {
	var script, files strings.Builder
	for i, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		switch language, body := block[1], block[2]; language {
		case "sh":
			body = strings.ReplaceAll(buildCommand.ReplaceAllString(body, ""), "go run ./cmd/", "")
			fmt.Fprintf(&script, "exec sh -e step%d.sh\n", i)
			fmt.Fprintf(&files, "-- step%d.sh --\nexec 2>&1\n%s", i, body)
		case "text":
			for line := range strings.Lines(body) {
				fmt.Fprintf(&script, "stdout '%s'\n", strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), "'", "''"))
			}
		}
	}
	return script.String() + files.String()
}

func TestTheCommandsShownDoWhatThePagesSay(t *testing.T) {
	scripts := t.TempDir()
	for _, page := range []string{"../README.md", "tune-a-driver.md", "first-burn.md", "set-up-a-station.md"} {
		script := scriptOf(read(t, page))
		require.Contains(t, script, "\nstdout ", "%s shows no output to check", page)
		require.NoError(t, os.WriteFile(filepath.Join(scripts, filepath.Base(page)+".txtar"), []byte(script), 0o600))
	}
	testscript.Run(t, testscript.Params{Dir: scripts, Setup: func(env *testscript.Env) error {
		env.Setenv("HOME", env.WorkDir)
		return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS("../examples"))
	}})
}

func TestEveryCommandIsListed(t *testing.T) {
	page := read(t, "commands.md")
	for _, command := range programs {
		for _, sub := range command().Commands() {
			assert.Regexp(t, "(?m)^\\| `"+sub.Name()+"[ `]", page)
		}
	}
}

func TestTheReadmeCountsChipsAndPanels(t *testing.T) {
	assert.Contains(t, read(t, "../README.md"), fmt.Sprintf("%d chips, and `lutctl panels` %d panels", len(chip.All()), len(chip.Panels())))
}

var (
	link        = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func anchors(page string) (names []string) {
	for _, h := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	require.NoError(t, err)
	readme := read(t, "../README.md")
	for _, page := range pages {
		assert.Contains(t, readme, "(docs/"+page+")")
	}
	for _, page := range append(pages, "../README.md") {
		for _, l := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(read(t, page), ""), -1) {
			target := page
			if l[1] != "" {
				target = filepath.Join(filepath.Dir(page), l[1])
			}
			_, err := os.Stat(target)
			require.NoError(t, err, page)
			if l[2] != "" {
				assert.Contains(t, anchors(read(t, target)), l[2], "%s links to %s", page, target)
			}
		}
	}
}
