#!/usr/bin/env bash
# Usage: nightly.sh SERVER_PID SERVER_URL [NEW_ROWS] [FLAGS OF rwne update]...
set -euo pipefail
server=$1 url=$2 new=night-$(date -u +%Y%m%d-%H%M%S-%N)
shift 2
exec 9>checkpoints/nightly.lock
flock 9
rwne update checkpoints/current "$@" --out "checkpoints/$new"
ln -sfn "$new" checkpoints/next
mv -T checkpoints/next checkpoints/current
kill -HUP "$server"
model() { curl -sSf --noproxy localhost -H @- "$url/v1/model" <<<"Authorization: Bearer ${RWNE_TOKEN:-}"; }
deadline=$((SECONDS + 3600))
while answer=$(model); [[ $answer != *"/$new\""* ]]; do
  ((SECONDS < deadline)) || { echo "the server has not taken $new; see its log" >&2 && exit 1; }
  sleep 0.1
done
find checkpoints -maxdepth 1 \( -name 'night-*' -o -name '.night-*' \) ! -name "$new" -exec rm -r {} +
