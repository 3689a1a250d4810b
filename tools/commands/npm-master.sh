# shellcheck shell=bash
# Test the virtual gateway with npm's canopen package, an independent master.

command -v npm >/dev/null || need_packages nodejs npm libnode-dev
need_packages g++ make python3
build debug movifb-sim

folder=build/npm
# Its one native module is built against the headers that came with node.
need_npm_packages tests/npm $folder \
    env npm_config_nodedir="$(node -p 'path.resolve(process.execPath, "../..")')" \
    npm --prefix $folder rebuild node-crc
MOVIFB_SIM=build/debug/movifb-sim NODE_PATH=$folder/node_modules node tests/npm/master.js
