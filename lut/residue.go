package lut

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
)

// Residue is what decoded bytes held beyond the model: a second code for one value,
// unused or unsent tables, spare bits and vendor areas. It lets the same
// bytes be encoded again. It never changes what the model says, and a patch
// lapses once the value under it is edited, so editors can leave it alone.
type Residue []Patch

// Patch restores a run of bytes wherever the encoder would write Plain.
type Patch struct {
	Area   string // chosen by the codec: a register, or a part of the OTP
	Offset int
	Plain  byte
	Kept   string // raw bytes
}

// String writes the patch as area@offset:plain=kept, in hexadecimal.
func (p Patch) String() string {
	return fmt.Sprintf("%s@%03X:%02X=%X", p.Area, p.Offset, p.Plain, p.Kept)
}

var patchSyntax = regexp.MustCompile(`^([a-z][a-zA-Z0-9]*)@([[:xdigit:]]{1,4}):([[:xdigit:]]{2})=([[:xdigit:]]+)$`)

// ParsePatch reads what Patch.String writes.
func ParsePatch(text string) (Patch, error) {
	if m := patchSyntax.FindStringSubmatch(text); m != nil {
		offset, offsetErr := strconv.ParseUint(m[2], 16, 16)
		data, dataErr := hex.DecodeString(m[3] + m[4])
		if offsetErr == nil && dataErr == nil {
			return Patch{Area: m[1], Offset: int(offset), Plain: data[0], Kept: string(data[1:])}, nil
		}
	}
	return Patch{}, fmt.Errorf("residue %q is damaged: restore it from the original file, or delete it", text)
}
