"""A lab in real time, on loopback: one simulated person, seen by QTM and by Motive, on a Bertec treadmill.

python -m tests.sources.devices.simulators.lab --help
"""

import argparse
import socket
import sys
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache
from itertools import starmap
from threading import Event, Thread
from time import perf_counter, sleep

from footfall.sources.devices.axes import rotation
from footfall.sources.walker.stream import DEMO_WALKER
from tests.sources.devices.simulators import natnet_packets
from tests.sources.devices.simulators.cameras import frames_mm, labels_of, packet, qtm_frame, qtm_xml, take_command
from tests.sources.devices.simulators.motive import Motive
from tests.sources.devices.simulators.plates import ORIGIN_M, corners_m, qtm_rows, wrench
from tests.sources.devices.simulators.server import Peer
from tests.sources.devices.simulators.treadmills import bertec_status

WALKER = replace(DEMO_WALKER, mass_kg=68.0)
RATE_HZ, SUBSAMPLES = 100, 8
LOOP_S = 10.0  # whole strides
LONGEST_S = 3600.0  # for a connection
LAYOUTS = {"none": {}, "one": {"": (0.0, 0.0)}, "split": {"left_": (0.0, 0.4), "right_": (0.0, -0.4)}}


@cache
def trial(is_walking):
    return WALKER.on_treadmill(LOOP_S) if is_walking else WALKER.back_and_forth(passes=0, steps=1, stand_s=2)


class SimulatedLab:
    """`forward` and `up` are QTM's axes. Motive has y up, and so z in place of a forward y.

    The person stands, or walks while `is_walking`.
    """

    def __init__(self, forward="x", up="z", plates="one", is_walking=False, right_plate_first=False):
        self.is_walking, self.forward, self.up = is_walking, forward, up
        self.labels, self.is_over = labels_of(trial(False).markers), Event()
        self.middles_m = dict(list(LAYOUTS[plates].items())[:: -1 if right_plate_first else 1])
        self._loops = {is_walking: self._loop(trial(is_walking)) for is_walking in (False, True)}
        self._began_s = perf_counter()

    def _loop(self, trial):
        rows = [qtm_rows(trial.split_belt if side else trial.force, at, side) for side, at in self.middles_m.items()]
        return frames_mm(trial.markers), rows

    def frames(self):
        """As each falls due: its number, the markers in mm, and each plate's rows in its own axes."""
        first = round((perf_counter() - self._began_s) * RATE_HZ)
        for number in range(first, first + round(LONGEST_S * RATE_HZ)):
            sleep(max(0.0, self._began_s + (number + 1) / RATE_HZ - perf_counter()))
            if self.is_over.is_set():
                return
            points_mm, plates = self._loops[self.is_walking]
            row = number % len(points_mm)
            yield number, points_mm[row], [rows[SUBSAMPLES * row : SUBSAMPLES * (row + 1)] for rows in plates]

    def qtm(self, peer):
        turn = rotation(self.forward, self.up).T
        corners_mm = [1000 * corners_m(*middle_m) @ turn for middle_m in self.middles_m.values()]
        up = self.up.upper() if self.up.startswith("-") else f"+{self.up.upper()}"
        xml = qtm_xml(self.labels, RATE_HZ, up, corners_mm, SUBSAMPLES * RATE_HZ)
        peer.send(packet("<", 1, b"QTM RT Interface connected\0"))
        while not (command := take_command(peer, "<")).startswith("streamframes"):
            is_for_parameters = command.startswith("getparameters")
            peer.send(packet("<", 2, xml + b"\0") if is_for_parameters else packet("<", 1, b"Version set\0"))
        for number, points_mm, plates in self.frames():
            forces = [(SUBSAMPLES * number, rows) for rows in plates if "force" in command]
            peer.send(qtm_frame(number, number / RATE_HZ, points_mm @ turn if "3d" in command else (), forces))

    def motive(self, port=0):
        """To be entered with `with`."""
        version, turn = (4, 1), rotation(self.forward.replace("y", "z"), "y").T
        plates = [natnet_packets.Plate(corners_m(*middle_m) @ turn, ORIGIN_M) for middle_m in self.middles_m.values()]

        def frame(number, points_mm, loads):
            points_m = points_mm @ turn / 1000
            wrenches = [wrench(rows[:, :3], rows[:, 6:] / 1000) for rows in loads]
            markers = natnet_packets.listed(points_m)
            return natnet_packets.frame(version, number, number / RATE_HZ, {"Walker": points_m}, markers, wrenches)

        described = natnet_packets.descriptions(version, {"Walker": self.labels}, plates)
        return Motive(version, described, starmap(frame, self.frames()), RATE_HZ, is_real_time=True, port=port)

    def bertec(self, peer):
        for number, _, _ in self.frames():
            if number % 5 == 0:
                peer.send(bertec_status(*[WALKER.speed_m_s * self.is_walking] * 2))

    @contextmanager
    def serving(self, session, port=0):
        """The port. Every connection gets the session, in a thread of its own."""

        def attend(connection):
            with connection, suppress(OSError):
                connection.settimeout(60)
                session(Peer(connection))

        def accept():
            while not self.is_over.is_set():
                with suppress(TimeoutError):
                    Thread(target=attend, args=(server.accept()[0],), daemon=True).start()

        with socket.create_server(("127.0.0.1", port)) as server:
            server.settimeout(0.05)
            (thread := Thread(target=accept, daemon=True)).start()
            try:
                yield server.getsockname()[1]
            finally:
                self.is_over.set()
                thread.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--forward", default="x", help="the cameras' axis along the walk, as --forward=-y")
    parser.add_argument("--up", default="z", help="the cameras' axis that points up")
    parser.add_argument("--plates", choices=LAYOUTS, default="one")
    parser.add_argument("--walk", action="store_true", help="begin walking, not standing")
    parser.add_argument("--any-ports", action="store_true", help="take free ports, not each device's usual one")
    options = parser.parse_args()
    lab = SimulatedLab(options.forward, options.up, options.plates, options.walk)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        for name, usual in (("qtm", 22223), ("bertec", 4000)):
            port = stack.enter_context(lab.serving(getattr(lab, name), 0 if options.any_ports else usual))
            print(f"{name} is at host 127.0.0.1, port {port}")
        motive = stack.enter_context(lab.motive(0 if options.any_ports else 1510))
        print(f"natnet is at host 127.0.0.1, port {motive.port}")
        print(f"The person weighs {WALKER.mass_kg:g} kg. Enter starts and stops their walk, and Ctrl-C ends the lab.")
        while True:
            print("walking" if lab.is_walking else "standing", flush=True)
            if not sys.stdin.readline():  # in the background, with no keyboard
                sleep(LONGEST_S)
                return
            lab.is_walking = not lab.is_walking


if __name__ == "__main__":
    main()
