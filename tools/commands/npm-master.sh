# shellcheck shell=bash
# Test the virtual gateway with npm's canopen package, an independent master.

command -v npm >/dev/null || need_packages nodejs npm libnode-dev
need_packages g++ make python3
build debug movifb-sim

folder=build/npm
if ! cmp -s tests/npm/package-lock.json $folder/installed; then
    echo "dev: installing the master in $folder" >&2
    mkdir -p $folder
    cp tests/npm/package{,-lock}.json $folder
    quietly npm --prefix $folder ci --ignore-scripts
    # Its one native module is built against the headers that came with node.
    quietly env npm_config_nodedir="$(node -p 'path.resolve(process.execPath, "../..")')" \
        npm --prefix $folder rebuild node-crc
    cp tests/npm/package-lock.json $folder/installed
fi
MOVIFB_SIM=build/debug/movifb-sim NODE_PATH=$folder/node_modules node tests/npm/master.js
