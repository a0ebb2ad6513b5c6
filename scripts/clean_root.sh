# shellcheck shell=bash
# Clean Debian 12 systems in folders under `roots`, and commands in them. Source this file as root.

# make_base: the minimal system that every root starts as a copy of.
make_base() {
  [[ -d ${roots:?}/base ]] && return
  rm -rf "$roots/unfinished"
  debootstrap --variant=minbase bookworm "$roots/unfinished" >"$roots/base.log" || give_up "$(tail "$roots/base.log")"
  mv "$roots/unfinished" "$roots/base"
}

# new_root NAME: a copy of the base that reaches the same package sources as this system.
new_root() {
  local folder=${roots:?}/$1
  rm -rf "$folder"
  cp -a "$roots/base" "$folder"
  cp --dereference /etc/resolv.conf /etc/hosts "$folder/etc"
  cp --dereference /etc/ssl/certs/ca-certificates.crt "$folder/etc/trusted.crt"
  mkdir -p "$folder/exchange" "$roots/exchange"
  chmod 1777 "$roots/exchange"
}

# in_root NAME USER SCRIPT: /exchange is the same folder in every root. Mounts and processes end with the script.
in_root() {
  local folder=${roots:?}/$1 account variable variables=(LANG=C.UTF-8)
  IFS=: read -ra account < <(chroot "$folder" getent passwd "$2")
  variables+=("HOME=${account[5]}" "PATH=${account[5]}/.local/bin:/usr/local/bin:/usr/bin:/usr/sbin")
  for variable in PIP_CERT SSL_CERT_FILE CURL_CA_BUNDLE MAMBA_SSL_VERIFY; do variables+=("$variable=/etc/trusted.crt"); done
  for variable in http_proxy https_proxy no_proxy PIP_INDEX_URL; do
    [[ -z ${!variable:-} ]] || variables+=("$variable=${!variable}")
  done
  # shellcheck disable=SC2016 # The inner shell expands them.
  unshare --mount --pid --fork --kill-child --mount-proc="$folder/proc" sh -ec \
    'mount --rbind /dev "$1/dev"; mount --bind "$2" "$1/exchange"; shift 2; exec "$@"' - "$folder" "$roots/exchange" \
    chroot --userspec "${account[2]}:${account[3]}" "$folder" env -i "${variables[@]}" bash -eo pipefail -c "cd; $3" </dev/null
}

# follow_dockerfile CONTEXT NAME: takes the steps of CONTEXT/Dockerfile without a container engine. The last stage becomes
# the root NAME. It knows only the instructions that ours has.
follow_dockerfile() {
  local instruction rest words stage folder user from
  # shellcheck disable=SC2162 # Without -r, a backslash joins lines, as it does for Docker.
  while read instruction rest; do
    read -ra words <<<"$rest"
    case $instruction in
    '' | '#'* | ENTRYPOINT) ;;
    FROM)
      [[ ${words[0]} == debian:12* ]] || give_up "Cannot stand in for the image ${words[0]}."
      stage=$2${words[2]:+-${words[2]}} folder=/ user=root
      new_root "$stage"
      ;;
    WORKDIR) folder=$rest && mkdir -p "$roots/$stage$folder" ;;
    USER) user=$rest ;;
    RUN) in_root "$stage" "$user" "cd $folder; $rest" ;;
    COPY)
      from=$1
      if [[ ${words[0]} == --from=* ]]; then from=$roots/$2-${words[0]#--from=} words=("${words[@]:1}"); fi
      [[ ${words[1]} == /* ]] || words[1]=$folder/${words[1]}
      # shellcheck disable=SC2086 # The source may be a pattern.
      cp -R "$from"/${words[0]} "$roots/$stage${words[1]}"
      ;;
    *) give_up "Cannot follow the instruction $instruction." ;;
    esac
  done <"$1/Dockerfile"
  echo "$user" >"$roots/$2/user"
}
