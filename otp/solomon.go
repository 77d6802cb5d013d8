package otp

import (
	"bytes"
	"encoding/binary"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
)

// Commands of the Solomon parts (SSD1680A, SSD1683, SSD1680: command table).
const (
	ssdGates          = 0x01
	ssdDeepSleep      = 0x10
	ssdEntryMode      = 0x11
	ssdSoftReset      = 0x12
	ssdDetectSupply   = 0x15
	ssdProgramAlone   = 0x17 // SSD1683
	ssdSensor         = 0x18
	ssdSetTemperature = 0x1A
	ssdTemperature    = 0x1B
	ssdRevision       = 0x1F
	ssdActivate       = 0x20
	ssdSequence       = 0x22
	ssdWriteBW        = 0x24
	ssdWriteRed       = 0x26
	ssdReadRAM        = 0x27
	ssdSenseVCOM      = 0x28
	ssdSenseTime      = 0x29
	ssdProgramVCOM    = 0x2A
	ssdVCOMControl    = 0x2B // SSD1680
	ssdSetVCOM        = 0x2C
	ssdReadOptions    = 0x2D
	ssdReadUserID     = 0x2E
	ssdStatus         = 0x2F
	ssdProgramImage   = 0x30
	ssdLoadImage      = 0x31
	ssdWriteLUT       = 0x32
	ssdReadLUT        = 0x33 // in no datasheet, but used by public drivers
	ssdSumRAM         = 0x34
	ssdReadSum        = 0x35
	ssdProgramOptions = 0x36
	ssdSetOptions     = 0x37
	ssdSetUserID      = 0x38
	ssdProgramMode    = 0x39
	ssdBorder         = 0x3C
	ssdReadPlane      = 0x41
	ssdWindowX        = 0x44
	ssdWindowY        = 0x45
	ssdCounterX       = 0x4E
	ssdCounterY       = 0x4F
	ssdAnalogBlock    = 0x74
	ssdDigitalBlock   = 0x7E
)

// Bits of ssdSequence, in the order in which the chip runs them.
const (
	clockOn   = 0x80
	analogOn  = 0x40
	sense     = 0x20
	loadSlot  = 0x10
	mode2     = 0x08
	display   = 0x04
	analogOff = 0x02
	clockOff  = 0x01
)

const (
	internalSensor = 0x80
	supplyLevel2V3 = 0x04
	supplyLow      = 0x10
	deepSleepMode1 = 0x01
	unloaded       = 0x5A // fills the RAM before a load, so that a load that fails shows
)

// solomon is all of that maker's chips, each in its dialect.
type solomon struct{}

func (f solomon) start(s *session) {
	s.reset()
	f.softReset(s)
}

func (f solomon) softReset(s *session) {
	s.run(commandLimit, ssdSoftReset)
	f.startUp(s)
}

// startUp follows SSD1619A 9.1.
func (solomon) startUp(s *session) {
	if dialectOf(s.chip).startUp {
		s.write(ssdAnalogBlock, 0x54)
		s.write(ssdDigitalBlock, 0x3B)
	}
}

func (solomon) activate(s *session, limit time.Duration, sequence byte) time.Duration {
	s.write(ssdSequence, sequence)
	return s.run(limit, ssdActivate)
}

func (f solomon) powerOn(s *session) time.Duration {
	s.powered = s.powered || s.ok()
	return f.activate(s, commandLimit, clockOn|analogOn)
}

func (f solomon) powerOff(s *session) {
	f.activate(s, commandLimit, analogOff|clockOff)
	s.powered = s.powered && s.err != nil
}

// status requires the chip ID, 01 on all, and the bits that are always clear.
func (solomon) status(s *session) byte {
	status := s.read(ssdStatus, 1)[0]
	if status&0xCB != 0x01 {
		s.noAnswer("status", status)
	}
	return status
}

func (f solomon) probe(s *session) { f.status(s) }

func (solomon) deepSleep(s *session) { s.write(ssdDeepSleep, deepSleepMode1) }

func (f solomon) identify(s *session) (id Identity) {
	if dialectOf(s.chip).twoRails {
		return f.identifyMute(s)
	}
	s.reset()
	f.probe(s) // before the soft reset, which is a refresh to other families
	f.softReset(s)
	s.proveBusy()
	s.run(commandLimit, ssdDetectSupply, supplyLevel2V3)
	id.SupplyLow = f.status(s)&supplyLow != 0
	f.powerOff(s)
	id.Evidence = f.requireChip(s)
	f.start(s) // the echo's bytes may have run on into the voltage registers
	if id.NoSensor = !HasSensor(s.chip); id.NoSensor {
		id.Temperature = chip.RoomTemperature
		return id
	}
	s.write(ssdSensor, internalSensor)
	f.activate(s, commandLimit, clockOn|sense|loadSlot|clockOff)
	if s.chip.OTP.TemperatureStep == chip.Degree {
		id.Temperature = chip.Temperature(int8(s.read(ssdTemperature, 1)[0])) * chip.Degree
	} else {
		id.Temperature = chip.Temperature(int16(binary.BigEndian.Uint16(s.read(ssdTemperature, 2))) >> 4)
	}
	return id
}

func (f solomon) window(s *session, width, height int) {
	s.write(ssdEntryMode, 0x03) // X first, both rising
	s.write(ssdWindowX, append(xAddress(s.chip, 0), xAddress(s.chip, 8*rowBytes(width)-1)...)...)
	s.write(ssdWindowY, append(yAddress(s.chip, 0), yAddress(s.chip, height-1)...)...)
	f.home(s)
}

func (solomon) home(s *session) {
	s.write(ssdCounterX, xAddress(s.chip, 0)...)
	s.write(ssdCounterY, yAddress(s.chip, 0)...)
}

// fill puts an image at the start of the chip's whole RAM, and the erased value in the rest.
func (f solomon) fill(s *session, image []byte) (ram []byte) {
	ram = otpmap.Erased(s.chip, s.chip.MaxWidth/8*s.chip.MaxHeight)
	copy(ram, image)
	f.activate(s, commandLimit, clockOn)
	f.window(s, s.chip.MaxWidth, s.chip.MaxHeight)
	s.write(ssdWriteBW, ram...)
	f.home(s)
	return ram
}

func (f solomon) readRAM(s *session, size int) []byte {
	s.write(ssdReadPlane, 0x00)
	return s.read(ssdReadRAM, 1+size)[1:] // after a dummy byte
}

func (f solomon) load(s *session) {
	f.fill(s, bytes.Repeat([]byte{unloaded}, s.chip.OTP.Size))
	s.run(commandLimit, ssdLoadImage)
	f.home(s)
}

func (solomon) readOptions(s *session) (o codec.Options) {
	reply := s.read(ssdReadOptions, 1+max(s.chip.OTP.OptionBytes, 1))
	o.Display[0], o.VCOM = reply[0], reply[1]
	copy(o.Display[1:], reply[2:])
	if size := s.chip.OTP.UserIDBytes; size > 0 {
		copy(o.UserID[:], s.read(ssdReadUserID, size))
	}
	return o
}

func (f solomon) read(s *session) *Contents {
	f.start(s)
	held := &Contents{Chip: s.chip, Options: f.readOptions(s)}
	f.load(s)
	held.Image = f.readRAM(s, s.chip.OTP.Size)
	f.activate(s, commandLimit, clockOff)
	f.probe(s)
	if bytes.Count(held.Image, []byte{unloaded}) == len(held.Image) {
		s.fail(faultf(CauseNoAnswer, "command 0x31 did not load the OTP into RAM, so it cannot be read"))
	}
	return held
}
