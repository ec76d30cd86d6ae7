"""The calibration wizard behind `capax calibrate`."""
