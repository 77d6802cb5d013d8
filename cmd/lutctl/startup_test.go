package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkWholeProcess times lutctl convert of a full OTP image, both ways, against
// a Go program that does nothing. They take turns, and the medians are compared.
func BenchmarkWholeProcess(b *testing.B) {
	dir := b.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	run := func(args ...string) time.Duration {
		start := time.Now()
		require.NoError(b, exec.Command(args[0], args[1:]...).Run(), args)
		return time.Since(start)
	}
	lutctl, empty := in("lutctl.exe"), in("empty.exe")
	require.NoError(b, os.WriteFile(in("empty.go"), []byte("package main\n\nfunc main() {}\n"), 0o600))
	run("go", "build", "-o", empty, in("empty.go"))
	run("go", "build", "-o", lutctl, ".")
	run(lutctl, "derive", "../../examples/waveforms/gdew042z15.toml", in("full.bin"), "--up-to", "0,3,6,9,12,15,18,21,24,27,30,33,36,39")

	var empties, decodes, encodes []time.Duration
	for b.Loop() {
		empties = append(empties, run(empty))
		decodes = append(decodes, run(lutctl, "convert", in("full.bin"), in("full.toml"), "--chip", "uc8176"))
		encodes = append(encodes, run(lutctl, "convert", in("full.toml"), in("full.bin")))
	}
	median := func(times []time.Duration) float64 {
		slices.Sort(times)
		return times[len(times)/2].Seconds() * 1000
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(empties), "empty-ms")
	b.ReportMetric(median(decodes)/median(empties), "x-empty-to-project")
	b.ReportMetric(median(encodes)/median(empties), "x-empty-to-image")
}
