"""The gaitway's data stream, with y forward and x to the right, and Bertec's status packets."""

import struct

import numpy as np

PACKET_SAMPLES = 40


def gaitway_packet(kind, body):
    return struct.pack("<HH", 4 + len(body), kind) + body


def gaitway_packets(force, speed_m_s=1.2, incline_pct=0.0, heart_rate_bpm=0, first_id=1):
    samples = [
        struct.pack("<8f2H", fz_n, 30, -5, ahead_m, -left_m, 1, speed_m_s, incline_pct, heart_rate_bpm, 0)
        for fz_n, ahead_m, left_m in np.nan_to_num([force["fz_n"], force["cop_x_m"], force["cop_y_m"]]).T
    ]
    return [
        gaitway_packet(1, struct.pack("<I8x", number % 2**32) + b"".join(samples[start : start + PACKET_SAMPLES]))
        for number, start in enumerate(range(0, len(samples), PACKET_SAMPLES), first_id)
    ]


def gaitway(packets, rate_hz, left_running=b""):
    def session(peer):
        peer.send(left_running)
        while (command := peer.take_line()) != b"startDS %d 0 0 0 2 0" % rate_hz:
            peer.send(gaitway_packet(0x06 if command == b"stopDS" else 0x15, command + b"\0") + left_running)
        peer.send(gaitway_packet(0x06, command) + b"".join(packets))

    return session


def bertec_status(left_m_s, right_m_s, incline_deg=0.0):
    fields = (round(1000 * right_m_s), round(1000 * left_m_s), 111, 222, round(100 * incline_deg))
    return struct.pack(">B5h", 0, *fields).ljust(32, b"\0")
