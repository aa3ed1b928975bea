#!/usr/bin/env bash
# Proves the headline results, and has the referee, built by itself, check each bound.
#
# usage: certify_headlines.sh [FOLDER]
# The proofs stay in FOLDER if one is named.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
folder=${1:-$scratch}
project=$(dirname "$0")/..
if [ -z "${RINGGROOM:-}" ]; then
    cargo build --release --quiet --manifest-path "$project/Cargo.toml"
    RINGGROOM=$project/target/release/ringgroom
fi

rustc --edition 2024 -O "$project/src/referee/main.rs" -o "$scratch/referee"

# The name of the proof, the words that its theorem must have, and the question.
certify() {
    local proof=$folder/$1 claim=$2 status=0
    "$RINGGROOM" "${@:3}" --no-library --proof "$proof" >/dev/null || status=$?
    [ "$status" = 0 ] || [ "$status" = 20 ] || exit "$status"
    gunzip -c "$proof/argument.gz" | "$scratch/referee"
    "$RINGGROOM" verify "$proof" | grep -F "$claim"
}

certify k444 "297 ring orders, has no design with fewer than 34 ADMs" \
    decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders
certify a-3-9 "A(3,9) = 21" solve -n 9 -c 3
certify a-3-10 "A(3,10) = 27" solve -n 10 -c 3
certify a-3-11 "A(3,11) = 31" solve -n 11 -c 3
