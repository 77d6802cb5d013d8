# LUT Studio's bridge agent for MicroPython and CircuitPython. docs/bridge.md has the protocol.
# The host leaves out comment lines as it sends this, so it has no docstrings.
import struct
import sys
from binascii import a2b_base64, b2a_base64

import micropython

from wires import PULLS, SoftSPI, Wire, now, pause, readable

VERSION = 1
DONE, OUT_OF_TURN, REFUSED, VPP_LAPSED = range(4)
FIRST, LAST, BYTEWISE = 1, 2, 4
NO_PIN = 255
SILENCE_US = 2000000
WINDOW = 1024
LONGEST_LINE = 240
# MicroPython's microseconds wrap here, or at a multiple.
TICKS = 0x3FFFFFFF

stdin = getattr(sys.stdin, "buffer", sys.stdin)


def since(then: int) -> int:
    return (now() - then) & TICKS


def crc(data: bytes) -> int:
    value = 0xFFFF
    for byte in data:
        x = value >> 8 ^ byte
        x ^= x >> 4
        value = (value << 8 ^ x << 12 ^ x << 5 ^ x) & 0xFFFF
    return value ^ 0xFFFF


def reply(number: int, status: int, data: bytes = b"") -> str:
    frame = struct.pack(">HB", number, status) + data
    return "@" + str(b2a_base64(frame + struct.pack(">H", crc(frame))), "ascii")


class Agent:
    def __init__(self) -> None:
        self.wires = []
        self.vpp = self.power = self.request = None
        self.ready = self.vpp_on = self.lapsed = self.ended = False
        self.number = self.heard = 0

    def claim(self, number: int, level: object = None) -> object:
        if number == NO_PIN:
            return None
        wire = Wire(number)
        if level is not None:
            wire.drive(level)
            self.wires.append(wire)
        return wire

    def set_up(self, args: bytes) -> None:
        self.release()
        sck, sda, cs, dc, rst, busy, vpp, power, self.busy_level, self.power_on, self.write_khz, self.read_khz = struct.unpack(">10BHH", args)
        self.vpp = self.claim(vpp, 0)
        self.power = self.claim(power, self.power_on)
        pause(10000)
        self.sck, self.cs, self.dc = self.claim(sck, 0), self.claim(cs, 1), self.claim(dc, 0)
        self.sda, self.rst, self.busy = self.claim(sda, 0), self.claim(rst, 1), self.claim(busy)
        # It clocks far faster than Python can. It insists on an input, which is not used.
        self.spi = SoftSPI and self.dc and SoftSPI(baudrate=self.write_khz * 1000, sck=self.sck.pin, mosi=self.sda.pin, miso=self.busy.pin)
        try:
            self.busy.listen(PULLS[self.busy_level])
        except (ValueError, OSError):
            self.busy.listen(None)
        self.ready = True
        self.mark()

    def release(self) -> None:
        self.switch_vpp(0)
        if self.power:
            for wire in self.wires:
                if wire is not self.power:
                    wire.drive(0)
            self.power.set(1 - self.power_on)
        for wire in self.wires + ([self.busy] if self.ready else []):
            wire.free()
        self.wires, self.vpp, self.power, self.ready = [], None, None, False

    def switch_vpp(self, on: int) -> None:
        if self.vpp or on:
            self.vpp.set(on)
        self.vpp_on, self.lapsed = on, False

    def mark(self) -> None:
        self.marked, self.busy_for = now(), 0

    # Every loop that waits calls this, so that BUSY is timed and VPP guarded between requests too.
    def watch(self) -> bool:
        if self.vpp_on and since(self.heard) > SILENCE_US:
            self.switch_vpp(0)
            self.lapsed = True
        busy = self.ready and self.busy.get() == self.busy_level
        if busy:
            self.busy_for = since(self.marked) or 1
        return busy

    def linger(self, ms: int, while_busy: bool = False) -> bool:
        start = now()
        while True:
            elapsed = since(start)
            pause(250 if elapsed < 50000 else 1000)
            busy = self.watch()
            if elapsed >= ms * 1000 or (while_busy and not busy):
                return busy

    # With release, it lets go of SDA before the last falling edge, on which the chip takes it.
    def clock_out(self, word: int, mask: int, khz: int, release: bool = False) -> None:
        sck, sda, half = self.sck.set, self.sda.set, 500 // khz + 1 if khz < 1000 else 0
        while mask:
            sda(1 if word & mask else 0)
            mask >>= 1
            if half:
                pause(half)
            sck(1)
            if half:
                pause(half)
            if release and not mask:
                self.sda.listen(PULLS[1])
            sck(0)

    def command(self, code: int, khz: int, release: bool) -> None:
        self.cs.set(1)
        self.sda.drive(0)
        self.cs.set(0)
        if self.dc:
            self.dc.set(0)
        self.clock_out(code, 0x80 if self.dc else 0x100, khz, release)

    def send(self, data: bytes, bytewise: int) -> None:
        if self.dc:
            self.dc.set(1)
        if self.spi and not bytewise:
            self.spi.write(data)
        else:
            for byte in data:
                if bytewise:
                    self.cs.set(1)
                    self.cs.set(0)
                self.clock_out(0x100 | byte, 0x80 if self.dc else 0x100, self.write_khz)
        self.history = (self.history + data)[-WINDOW:]

    def write(self, flags: int, code: int, packed: bytes) -> None:
        if flags & FIRST:
            self.command(code, self.write_khz, False)
            self.history = b""
        while packed:
            if packed[0] < 0x80:
                end = packed[0] + 2
                self.send(packed[1:end], flags & BYTEWISE)
            else:
                end = 4
                count, distance = struct.unpack(">HH", packed[:end])
                count &= 0x7FFF
                while count:
                    data = (self.history[-distance:] * (256 // distance + 1))[:count]
                    self.send(data, flags & BYTEWISE)
                    count -= len(data)
            packed = packed[end:]

    def read(self, flags: int, code: int, count: int) -> bytes:
        khz, data = self.read_khz, bytearray(count)
        sck, sda, half = self.sck.set, self.sda.get, 500 // khz + 1 if khz < 1000 else 0
        if flags & FIRST:
            self.command(code, khz, bool(self.dc))
        if self.dc and count:
            self.dc.set(1)
        for i in range(count):
            if not self.dc:
                self.sda.drive(1)
                self.clock_out(1, 1, khz, True)
            for _ in range(8):
                if half:
                    pause(half)
                sck(1)
                if half:
                    pause(half)
                data[i] = data[i] << 1 | sda()
                sck(0)
        return bytes(data)

    def pulled(self, pull: object) -> int:
        if pull is None:
            return 2
        self.sda.listen(pull)
        pause(1000)
        return int(self.sda.get())

    def perform(self, op: str, args: bytes) -> bytes:
        data = None
        if op == "P":
            self.set_up(args)
        elif op == "Q":
            self.ended = True
            self.release()
        elif op == "V":
            self.switch_vpp(args[0])
        elif op in "WR":
            data = self.write(args[0], args[1], args[2:]) if op == "W" else self.read(args[0], args[1], args[2])
            if args[0] & LAST:
                self.cs.set(1)
            self.mark()
            self.watch()
        elif op == "X":
            for level, ms in enumerate(struct.unpack(">HH", args)):
                self.rst.set(level)
                self.linger(ms)
            self.mark()
        elif op in "SB":
            busy = self.linger(args[0] << 8 | args[1], op == "B")
            if op == "B":
                data = struct.pack(">BI", busy, self.busy_for)
                if not busy:
                    self.mark()
        elif op == "D":
            data = bytes(self.pulled(pull) for pull in PULLS)
        else:
            raise ValueError("unknown request")
        return data or b""

    def answer(self, frame: bytes) -> str:
        number, op, args = frame[0] << 8 | frame[1], chr(frame[2]), frame[3:-2]
        if op == "H":
            return reply(number, DONE, struct.pack(">BBH", VERSION, ord("P"), self.number))
        if frame == self.request:
            self.heard = now()
            return self.answered
        if number != (self.number + 1) & 0xFFFF or not (self.ready or op in "PQ"):
            return reply(number, OUT_OF_TURN)
        self.watch()
        self.number, self.request, self.heard = number, frame, now()
        status, data = DONE, b""
        try:
            if not self.lapsed or op in "PQ" or (op == "V" and not args[0]):
                data = self.perform(op, args)
        except Exception as error:
            status, data = REFUSED, repr(error).encode()[:100]
        self.answered = reply(number, VPP_LAPSED) if self.lapsed else reply(number, status, data)
        return self.answered

    def take(self, line: bytes) -> None:
        try:
            frame = a2b_base64(line)
        except ValueError:
            return
        if len(frame) >= 5 and len(line) == (len(frame) + 2) // 3 * 4 and crc(frame[:-2]) == frame[-2] << 8 | frame[-1]:
            sys.stdout.write(self.answer(frame))

    # It reads one character at a time: half a line must not keep it from watching.
    def serve(self) -> None:
        line, char = None, 0
        while not self.ended:
            if not readable():
                self.watch()
                continue
            if self.vpp_on:
                self.watch()
            before, char = char, ord(stdin.read(1) or "\3")
            if char == before == 3:
                return
            if char == 35:
                line = bytearray()
            elif line is not None and char == 10:
                self.take(line)
                line = None
            elif line is not None and len(line) <= LONGEST_LINE:
                line.append(char & 0xFF)


agent = Agent()
try:
    # One damaged byte must not end the agent: it takes two Ctrl-C in a row.
    micropython.kbd_intr(-1)
    agent.serve()
finally:
    agent.release()
