package gui

import "strings"

// inWindow rewords the libraries' advice, which is written for the command lines, to
// name what does the same in the editor. The flags that lutstudio takes too, and the
// commands that it has no match for, stay as they are.
var inWindow = strings.NewReplacer(
	"lutctl retarget", "File > Retarget",
	"lutctl convert --base takes", "File > Import an edited table takes",
	"--base puts", "File > Import an edited table puts",
	"--bank 1 burns the file", "setting Bank to 1 under Settings burns the project",
	"--bank 0 reads", "File > Read again reads",
	"--bank 1 reads", "File > Read again reads",
	"--mode bw reads", "File > Read again, in mode bw, reads",
	"--mode sets it", "File > Read again sets it",
	"give the panel's as vcom_v, or with lutctl convert --vcom", "type the panel's into the VCOM field",
	"as vcom_v in a project, with --vcom, or under [vcom] in a station's job", "in the VCOM field",
	"Give it in the file", "Type it into the VCOM field",
	"the file gives no VCOM", "the project gives no VCOM",
	"give one with --vcom", "give one as Panel VCOM under Settings",
	"--panel gives a file without settings those of its panel", "give it under Settings",
	"write one with --range", "export only one range",
).Replace
