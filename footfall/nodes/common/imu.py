"""The channels of an inertial sensor."""

from footfall.node import Columns, Schema

ACCELEROMETER = ("acc_x_m_s2", "acc_y_m_s2", "acc_z_m_s2")
GYROSCOPE = ("gyr_x_rad_s", "gyr_y_rad_s", "gyr_z_rad_s")


def gyroscope_columns(schema: Schema) -> Columns:
    """Empty for a stream without one."""
    return schema.columns(GYROSCOPE if set(GYROSCOPE) & set(schema.channels) else ())
