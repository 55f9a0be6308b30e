"""From a calibration's readings to what its certificate says."""
