//go:build !race

package otp_test

const sweepStride = 1
