package bridge

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheDocumentedFrame(t *testing.T) {
	assert.EqualValues(t, 0xD64E, checksum([]byte("123456789")), "the catalogue's check value")
	assert.Equal(t, "#AAdXA1AAl4La\n", string(frame{7, opWrite, []byte{3, 0x50, 0, 0x97}}.line(requestMark)))
	assert.Less(t, len(frame{body: make([]byte, largestBody)}.line(requestMark)), 260)
}

func TestNoDamagedCharacterChangesAFrame(t *testing.T) {
	for size := range 3 {
		sent := frame{513, statusDone, []byte{0xA5, 0, 0xFF, 7}[:size+1]}
		line := sent.line(replyMark)
		got, sound := parseFrame(append([]byte("boot @ chatter"), line...), replyMark)
		require.True(t, sound)
		require.Equal(t, sent, got)
		for at := range line {
			damaged := [][]byte{slices.Concat(line[:at], line[at+1:]), slices.Concat(line[:at+1], line[at:])}
			for b := range 256 {
				damaged = append(damaged, slices.Concat(line[:at], []byte{byte(b)}, line[at+1:]))
			}
			for _, text := range damaged {
				if got, sound := parseFrame(text, replyMark); sound {
					require.Equal(t, sent, got, "%q", text)
				}
			}
		}
	}
}

// unpack follows docs/bridge.md.
func unpack(t *testing.T, data, packed []byte) []byte {
	for len(packed) > 0 {
		if n := int(packed[0]) + 1; n <= 0x80 {
			data, packed = append(data, packed[1:1+n]...), packed[1+n:]
			continue
		}
		distance := int(binary.BigEndian.Uint16(packed[2:]))
		require.LessOrEqual(t, distance, 1024)
		for range binary.BigEndian.Uint16(packed) & 0x7FFF {
			data = append(data, data[len(data)-distance])
		}
		packed = packed[4:]
	}
	return data
}

func FuzzPack(f *testing.F) {
	noise := make([]byte, 1100)
	for i := range noise {
		noise[i] = byte(checksum(noise[max(0, i-3):i]) + uint16(i>>3))
	}
	f.Add([]byte{0xFF}, uint16(40000))
	f.Add(noise[:50], uint16(300))
	f.Add(noise[:1024], uint16(3))
	f.Add(noise, uint16(2))
	f.Fuzz(func(t *testing.T, row []byte, rows uint16) {
		data := bytes.Repeat(row, min(int(rows), 50000/(len(row)+1)))
		unpacked := []byte{}
		for len(unpacked) < len(data) {
			packed, end := pack(data, len(unpacked), largestBody-2)
			require.LessOrEqual(t, len(packed), largestBody-2)
			require.Greater(t, end, len(unpacked))
			unpacked = unpack(t, unpacked, packed)
			require.Len(t, unpacked, end)
		}
		require.Equal(t, data, unpacked)
	})
}
