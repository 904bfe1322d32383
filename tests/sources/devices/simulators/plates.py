"""What a force plate's channels read under a known load. Its x is the lab's y, its y the lab's x, and its z is down."""

import numpy as np

ORIGIN_M = [0.002, -0.001, -0.04]
KISTLER_ORIGIN_M = [0.12, 0.2, -0.05]
MATRIX = np.diag([250.0, 250, 500, 900, 700, 100]) + np.arange(36).reshape(6, 6) % 5


def corners_m(x_m=0.0, y_m=0.0):
    return np.array([[0.9, 0.4, 0], [0.9, -0.4, 0], [-0.9, -0.4, 0], [-0.9, 0.4, 0]]) + np.array([x_m, y_m, 0])


def on_plate(force, middle_m=(0.0, 0.0), prefix=""):
    """The foot's force on the plate and where it acts, in the plate's axes."""
    fz_n = force[f"{prefix}fz_n"]
    fx_n, fy_n = (force.get(f"{prefix}{name}", 0 * fz_n) for name in ("fx_n", "fy_n"))
    x_m, y_m = (np.nan_to_num(force[f"{prefix}cop_{axis}_m"] - at) for axis, at in zip("xy", middle_m, strict=True))
    return np.column_stack([-fy_n, -fx_n, fz_n]), np.column_stack([y_m, x_m, 0 * fz_n])


def wrench(force_n, point_m, origin_m=ORIGIN_M):
    return np.column_stack([force_n, np.cross(point_m + origin_m, force_n)])


def qtm_rows(force, middle_m=(0.0, 0.0), prefix=""):
    force_n, point_m = on_plate(force, middle_m, prefix)
    return np.column_stack([force_n, np.cross(point_m, force_n), 1000 * point_m])


def wired(kind, force, middle_m=(0.0, 0.0), prefix=""):
    """The plate's description, but for its channels, and its volts."""
    force_n, point_m = on_plate(force, middle_m, prefix)
    plate = {"type": kind, "corners_m": corners_m(*middle_m)}
    if kind == 1:
        gains = np.array([200.0, 200, 400, 0.2, 0.2, 10])
        return plate | {"gains": gains}, np.column_stack([force_n, point_m]) / gains
    if kind == 2:
        return plate | {"gains": MATRIX.diagonal(), "origin_m": ORIGIN_M}, wrench(force_n, point_m) / MATRIX.diagonal()
    if kind == 4:
        return plate | {"matrix": MATRIX, "origin_m": ORIGIN_M}, np.linalg.solve(MATRIX, wrench(force_n, point_m).T).T
    if kind == 3:
        a_m, b_m, depth_m = KISTLER_ORIGIN_M
        fx_n, fy_n, fz_n, mx, my, _ = wrench(force_n, point_m, [0, 0, depth_m]).T
        uprights = [(fz_n + y * mx / b_m - x * my / a_m) / 4 for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
        volts = np.column_stack([0.3 * fx_n, 0.7 * fx_n, 0.6 * fy_n, 0.4 * fy_n, *uprights]) / 500
        return plate | {"gains": [500], "origin_m": KISTLER_ORIGIN_M}, volts
    offsets_m = corners_m()[:, :2]
    shares = (1 + point_m[:, [1]] / offsets_m[:, 0]) * (1 + point_m[:, [0]] / offsets_m[:, 1]) / 4
    return {"type": kind, "gains": [250], "sensors_m": offsets_m + middle_m}, force_n[:, [2]] * shares / 250


def on_card(**wirings):
    """The plates' descriptions, and the volts on each of a card's channels."""
    plates, volts = {}, {}
    for name, (plate, readings) in wirings.items():
        plates[name] = plate | {"channels": [f"Dev1/ai{len(volts)}:{len(volts) + readings.shape[1] - 1}"]}
        volts |= {f"Dev1/ai{number}": values for number, values in enumerate(readings.T, len(volts))}
    return plates, volts
