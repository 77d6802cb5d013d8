# Gives MicroPython's unix port the modules of a board, on an Uno shield's pins. What happens
# to a pin goes to descriptor 3, and its level comes from descriptor 4: see pins_test.go.
# Time is virtual, so that a busy machine changes no measurement.
import select as real_select
import struct
import sys

LOW, HIGH, FLOAT, PULL_UP, PULL_DOWN, READ, SPI_BYTE = range(7)
SDA, SCK, PINS = 11, 13, 20
events, levels = open(3, "wb"), open(4, "rb")
unsent = bytearray()
clock = 0


def tell(event: int, value: int, takes: int = 2) -> None:
    global clock, unsent
    unsent += struct.pack("<QBB", clock * 1000, event, value)
    clock += takes
    if len(unsent) > 2000 or event == READ or (event != SPI_BYTE and value not in (SDA, SCK)):
        events.write(unsent)
        unsent = bytearray()


def sleep_us(us: int) -> None:
    global clock
    clock += us


class Pin:
    IN, OUT, PULL_UP, PULL_DOWN = 0, 1, PULL_UP, PULL_DOWN

    def __init__(self, number: int) -> None:
        if number >= PINS:
            raise ValueError("invalid pin")
        self.number, self.output = number, False

    def init(self, mode: int, pull: object = None, *, value: int = 0) -> None:
        self.output = mode == Pin.OUT
        tell(int(value) if self.output else pull or FLOAT, self.number)

    def value(self, level: object = None) -> object:
        if level is None:
            tell(READ, self.number)
            return levels.read(1)[0]
        if self.output:
            tell(int(level), self.number)


class SoftSPI:
    def __init__(self, *, baudrate: int, sck: Pin, mosi: Pin, miso: Pin) -> None:
        self.mosi = mosi
        miso.init(Pin.IN)

    def write(self, data: bytes) -> None:
        for byte in data if self.mosi.output else b"":
            tell(SPI_BYTE, byte, 16)


class Poll:
    def __init__(self) -> None:
        self.real = real_select.poll()
        self.register = self.real.register

    def poll(self, ms: int) -> list:
        ready = self.real.poll(ms)
        sleep_us(87 if ready else ms * 1000)
        return ready


def module(name: str, **members: object) -> None:
    sys.modules[name] = type(name, (), members)


def micropython() -> None:
    module("machine", Pin=Pin, SoftSPI=SoftSPI)
    module("select", poll=Poll, POLLIN=real_select.POLLIN)
    # The first wrap comes early, so that the tests cross it.
    module("time", sleep_us=sleep_us, ticks_us=lambda: (clock - 3000000) & 0x3FFFFFFF)


class DigitalInOut:
    claimed = set()

    def __init__(self, number: int) -> None:
        if number in self.claimed:
            raise ValueError("GPIO%d in use" % number)
        self.claimed.add(number)
        self.pin = Pin(number)

    def deinit(self) -> None:
        self.claimed.remove(self.pin.number)
        self.pin.init(Pin.IN)
        self.pin = None

    def switch_to_output(self, value: int) -> None:
        self.pin.init(Pin.OUT, value=value)

    def switch_to_input(self, pull: object) -> None:
        self.pin.init(Pin.IN, pull)

    value = property(lambda self: bool(self.pin.value()), lambda self, level: self.pin.value(level))


class Runtime:
    def __init__(self) -> None:
        self.poller = Poll()
        self.poller.register(sys.stdin, real_select.POLLIN)

    serial_bytes_available = property(lambda self: len(self.poller.poll(1)))


# This is CircuitPython's interface as its documentation has it, not CircuitPython.
def circuitpython() -> None:
    display = [DigitalInOut(SCK)]
    module("machine")
    module("digitalio", DigitalInOut=DigitalInOut, Pull=type("Pull", (), {"UP": PULL_UP, "DOWN": PULL_DOWN}))
    module("displayio", release_displays=lambda: display and display.pop().deinit())
    module("microcontroller", delay_us=sleep_us, pin=type("pin", (), {"GPIO%d" % n: n for n in range(PINS)}))
    module("supervisor", runtime=Runtime())
    module("time", monotonic_ns=lambda: clock * 1000)
