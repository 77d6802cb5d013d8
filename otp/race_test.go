//go:build race

package otp_test

// sweepStride thins the sweeps: they run on one goroutine, so the race detector only slows them.
const sweepStride = 23
