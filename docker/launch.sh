#!/bin/sh
# `vied` in the image. Without NET_RAW the kernel refuses to start python-raw, so the plain interpreter runs
# instead: it serves every command that opens no raw socket, and names the remedy for those that do.
allowed=$(sed -n 's/^CapBnd:\s*//p' /proc/self/status)
python=python
[ $((0x$allowed >> 13 & 1)) = 1 ] && python=python-raw
exec "/opt/vied/bin/$python" -P -m vied "$@"
