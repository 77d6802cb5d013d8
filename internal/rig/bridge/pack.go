package bridge

import "encoding/binary"

// Data is packed as literals and as copies of what was sent shortly before, since the rows
// of a picture repeat. No standard format fits an agent with 2 kB of RAM and no libraries.
const (
	window         = 1024 // holds twelve rows of 680 pixels
	longestLiteral = 128
	copySize       = 4
	shortestCopy   = copySize + 2 // a shorter one saves nothing where it splits a literal
	largestPiece   = 16384        // unpacked, which bounds the time of one request
)

// pack packs data from start on into at most room bytes, and returns how far it got.
func pack(data []byte, start, room int) (packed []byte, end int) {
	data = data[:min(len(data), start+largestPiece)]
	literal := -1 // the place of the open literal's count
	for end = start; end < len(data) && len(packed)+copySize <= room; {
		if count, distance := longestCopy(data, end); count >= shortestCopy {
			packed = binary.BigEndian.AppendUint16(packed, 0x8000|uint16(count))
			packed = binary.BigEndian.AppendUint16(packed, uint16(distance))
			end, literal = end+count, -1
			continue
		}
		if literal < 0 || packed[literal] == longestLiteral-1 {
			literal, packed = len(packed), append(packed, 0)
		} else {
			packed[literal]++
		}
		packed, end = append(packed, data[end]), end+1
	}
	return packed, end
}

func longestCopy(data []byte, at int) (count, distance int) {
	for back := 1; back <= min(at, window) && at+count < len(data); back++ {
		if data[at+count] != data[at+count-back] {
			continue // it cannot be longer
		}
		n := 0
		for at+n < len(data) && data[at+n] == data[at+n-back] {
			n++
		}
		if n > count {
			count, distance = n, back
		}
	}
	return count, distance
}
