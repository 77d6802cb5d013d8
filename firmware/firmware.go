// Package firmware holds the two agents that let a microcontroller drive a panel for the
// host. Both speak the protocol of docs/bridge.md.
package firmware

import _ "embed" // for the sources

// Python is the agent for MicroPython and CircuitPython.
//
//go:embed agent.py
var Python string

// Sketch is the agent for Arduino cores.
//
//go:embed lutbridge/lutbridge.ino
var Sketch string
