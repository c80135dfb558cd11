# A throwaway PostgreSQL on loopback. `start_postgres` exports DATAFLOW_TEST_DATABASE_URL.

postgres_bin() { ls -d /usr/lib/postgresql/*/bin/initdb 2>/dev/null | sort -V | tail -n 1 | xargs -r dirname; }

# PostgreSQL refuses to run as root.
as_postgres() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }

control_postgres() {
  as_postgres "$(postgres_bin)/pg_ctl" "$@" --silent --wait --pgdata="$postgres_dir/data" --log="$postgres_dir/log"
}

start_postgres() {
  if [ -z "$(postgres_bin)" ]; then
    local sudo=""
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql
  fi
  local port
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { process.stdout.write(String(s.address().port)); s.close(); })')
  postgres_dir=$(as_postgres mktemp -d -p /tmp)
  as_postgres "$(postgres_bin)/initdb" --no-sync --auth=trust --username=postgres --encoding=UTF8 "$postgres_dir/data" >/dev/null
  control_postgres start --options="-h 127.0.0.1 -p $port -k $postgres_dir -c fsync=off -c max_connections=300"
  export DATAFLOW_TEST_DATABASE_URL="postgres://postgres@127.0.0.1:$port/postgres"
}

stop_postgres() {
  [ -n "${postgres_dir:-}" ] || return 0
  control_postgres stop --mode=immediate || true
  rm -rf "$postgres_dir"
}
