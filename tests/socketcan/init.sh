#!/bin/busybox sh
# shellcheck shell=sh
# The guest's first process. Its arguments are the modules to load.
/bin/busybox --install -s /bin
export PATH=/bin
mount -t proc proc /proc
mount -t devtmpfs dev /dev
for module; do
    insmod "/$module.ko"
done
sh /bin/check.sh && echo "guest: passed on Linux $(uname -r)"
reboot -f
