"""What programs read: forecast.json, CSEP catalogues and tables."""
