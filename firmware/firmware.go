// Package firmware holds the two agents that let a microcontroller drive a panel for the
// host. Both speak the protocol of docs/bridge.md.
package firmware

import (
	_ "embed" // for the sources
	"regexp"
)

var (
	//go:embed wires.py
	wires string
	//go:embed agent.py
	agent string
)

// Python is the agent for MicroPython and CircuitPython, as one text: a board gets no file to import.
func Python() string {
	return wires + regexp.MustCompile(`(?m)^from wires import .*$`).ReplaceAllString(agent, "")
}

// Sketch is the agent for Arduino cores.
//
//go:embed lutbridge/lutbridge.ino
var Sketch string
