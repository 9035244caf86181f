"""Files in and out: decoding, the formats, and atomic writing."""
