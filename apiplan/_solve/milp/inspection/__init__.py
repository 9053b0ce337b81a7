"""What programs can tell about an instance: virtual units (6.4.1), loads (6.4.3) and proven shortfalls."""
