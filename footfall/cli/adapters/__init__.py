"""The commands under `footfall adapter`."""
