#!/usr/bin/env bash
# Runs a command with a podman that needs no registry and leaves nothing on the host: its storage is temporary,
# and it has its own network, mounts and processes. The base image comes from Debian's packages. Needs root.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ $$ != 1 ]; then
    mkdir -p build
    # The image's own build will have no network, so these are fetched first, side by side.
    if [ ! -s build/base.tar ]; then
        mmdebstrap --quiet --variant=essential \
            --include=libstdc++6,python3,python3-venv,mosquitto,mosquitto-clients \
            --dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt=force-unsafe-io bookworm build/partial.tar &&
            mv build/partial.tar build/base.tar
    fi &
    base=$!
    python3 -m pip download --quiet --dest build/wheels --python-version 3.11 --only-binary :all: hatchling .
    wait $base

    SANDBOX=$(mktemp -d)
    trap 'rm -rf "$SANDBOX"' EXIT
    SANDBOX=$SANDBOX unshare --net --mount --pid --mount-proc --kill-child docker/sandbox.sh "$@"
    exit
fi

ip link set lo up
for folder in /run /dev/shm /var/lib/containers; do
    mkdir -p $folder
    mount -t tmpfs none $folder
done

export CONTAINERS_CONF=$SANDBOX/containers.conf CONTAINERS_STORAGE_CONF=$SANDBOX/storage.conf TMPDIR=$SANDBOX
cat > "$CONTAINERS_STORAGE_CONF" <<EOF
[storage]
driver = "overlay"
graphroot = "$SANDBOX/storage"
runroot = "/run/containers/storage"
EOF
cat > "$CONTAINERS_CONF" <<EOF
[containers]
default_ulimits = ["nofile=1024:1024", "nproc=4096:4096"] # podman's own can be above the host's hard limits
log_driver = "k8s-file"
[engine]
runtime = "runc" # crun refuses hybrid cgroups
cgroup_manager = "cgroupfs"
events_logger = "file"
[network]
network_backend = "netavark"
network_config_dir = "$SANDBOX/networks"
EOF

export ENGINE=podman BASE=localhost/base MOSQUITTO_IMAGE=localhost/base PIP_NO_INDEX=1
podman import --quiet --change 'ENV PATH=/usr/local/bin:/usr/bin:/usr/sbin' build/base.tar $BASE > /dev/null
"$@" &
wait $!
