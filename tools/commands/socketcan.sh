# shellcheck shell=bash
# Run the SocketCAN port on vcan; in a QEMU guest if this kernel has none.

need_listed_packages tests/packages/common.txt
need_packages busybox-static can-utils
build debug movifb-sim movifb-sbus-drive test_socketcan_link

# A network namespace of its own leaves the machine's interfaces alone.
if unshare --map-root-user --net busybox ip link add dev vcan0 type vcan 2>/dev/null; then
    PATH=$PWD/build/debug:$PATH unshare --map-root-user --net busybox sh tests/socketcan/check.sh
    exit
fi

[[ $(dpkg --print-architecture) == amd64 ]] ||
    die "no vcan interface can be made here, and the guest needs Debian on amd64"
need_packages cpio qemu-system-x86
folder=build/socketcan
modules=(can can-raw can-dev vcan)

if [[ ! -d $folder/kernel ]]; then
    package=$(apt-cache depends linux-image-amd64 | awk '/Depends:/ { print $2; exit }')
    [[ -n $package ]] || die "apt knows no linux-image-amd64; run apt-get update"
    echo "dev: fetching $package into $folder" >&2
    rm -rf $folder
    mkdir -p $folder/download/kernel
    (cd $folder/download && quietly apt-get download "$package")
    dpkg-deb --fsys-tarfile $folder/download/*.deb |
        tar -x -C $folder/download/kernel --wildcards '*/vmlinuz*' '*/net/can/*'
    mv $folder/download/kernel $folder
    rm -r $folder/download
fi

root=$folder/root
rm -rf $root
mkdir -p $root/{bin,dev,proc,tmp}
for program in build/debug/{movifb-sim,movifb-sbus-drive,test_socketcan_link} $(command -v cansend candump); do
    cp "$program" $root/bin
    ldd "$program" | grep -o '/[^ ]*' | xargs cp --parents --dereference -t $root
done
cp /bin/busybox tests/socketcan/check.sh $root/bin
cp tests/socketcan/init.sh $root/init
for module in "${modules[@]}"; do
    find $folder/kernel -name "$module.ko*" -exec cp {} "$root/$module.ko" \;
done
(cd $root && find . | cpio --quiet -o -H newc) >$folder/initrd

echo "dev: this kernel has no vcan, so the checks run in a guest" >&2
# The guest's clock counts instructions, so that a busy host causes no SBus timeout.
timeout 600 qemu-system-x86_64 -m 512 -icount shift=1 -nodefaults -display none -serial stdio \
    -no-reboot -kernel $folder/kernel/boot/vmlinuz* -initrd $folder/initrd \
    -append "console=ttyS0 loglevel=1 panic=-1 -- ${modules[*]}" </dev/null | tee $folder/log
grep -q '^guest: passed' $folder/log || die "the checks failed in the guest"
