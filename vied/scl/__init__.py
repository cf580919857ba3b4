"""SCL as a typed model; check, bind and export."""
