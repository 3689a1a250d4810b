# shellcheck shell=bash
# Build the API reference with Doxygen, in build/docs/html. A warning is an error.

need_packages doxygen doxygen-awesome-css
mkdir -p build/docs
MOVIFB_VERSION=$(sed -nE 's/^#define MOVIFB_VERSION_[A-Z]+ +([0-9]+) .*/\1/p' \
    include/movifb/version.h | paste -sd .)
MOVIFB_STYLESHEET=$(find /usr/share/doxygen-awesome-css -name doxygen-awesome.css 2>/dev/null || true)
export MOVIFB_VERSION MOVIFB_STYLESHEET
doxygen docs/api/Doxyfile
echo "dev: open build/docs/html/index.html"
