"""The station process: MMS, MQTT, web page, recorder and stored settings."""
