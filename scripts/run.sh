#!/usr/bin/env bash
# Installs what is missing, builds build/bin/stagecraft, and runs it here with the given arguments.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$(realpath "${BASH_SOURCE[0]}")")/common.sh"

lock_build
install_packages "${program_packages[@]}"
if ! is_configured; then
  echo "Building stagecraft. The first time takes a few minutes." >&2
  configure -DSTAGECRAFT_BUILD_TESTS=OFF
fi
build_target stagecraft
unlock_build
exec "$build/bin/stagecraft" "$@"
