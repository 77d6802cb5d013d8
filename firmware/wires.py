# Pins, time and input, alike on MicroPython and CircuitPython. The host sends this ahead of agent.py.
import sys
import time

try:
    from machine import Pin
except ImportError:
    import digitalio
    import microcontroller
    import supervisor

    SoftSPI = None
    PULLS = digitalio.Pull.DOWN, digitalio.Pull.UP
    pause = microcontroller.delay_us

    def now() -> int:
        return time.monotonic_ns() // 1000

    def readable() -> bool:
        return supervisor.runtime.serial_bytes_available

    class Wire:
        def __init__(self, number: int) -> None:
            # The firmware of a board with a display claims its pins.
            try:
                __import__("displayio").release_displays()
            except ImportError:
                pass
            self.pin = digitalio.DigitalInOut(getattr(microcontroller.pin, "GPIO%d" % number))
            self.drive, self.free = self.pin.switch_to_output, self.pin.deinit
            self.listen = self.pin.switch_to_input

        def set(self, level: int) -> None:
            self.pin.value = level

        def get(self) -> bool:
            return self.pin.value
else:
    import select

    SoftSPI = getattr(__import__("machine"), "SoftSPI", None)
    PULLS = getattr(Pin, "PULL_DOWN", None), Pin.PULL_UP
    now, pause = time.ticks_us, time.sleep_us
    poller = select.poll()
    poller.register(sys.stdin, select.POLLIN)

    def readable() -> list:
        return poller.poll(1)

    class Wire:
        def __init__(self, number: int) -> None:
            self.pin = Pin(number)
            self.set = self.get = self.pin.value

        def drive(self, level: int) -> None:
            self.pin.init(Pin.OUT, value=level)

        def listen(self, pull: object) -> None:
            self.pin.init(Pin.IN, pull)

        def free(self) -> None:
            pass
