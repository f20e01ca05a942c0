#!/usr/bin/env bash
# Installs what a real Inferno needs: Redis, Ruby 3.3 and the sample kit's gems.
# Ruby and the gems go into a cache outside the checkout. Prints the folder that holds `ruby`.
set -euo pipefail
exec 3>&1 1>&2

cache=$1
kit=$(cd "$(dirname "$0")/kit" && pwd)
mkdir -p "$cache"

apt_install() {
  if ! command -v apt-get >/dev/null; then
    echo "Install these, then try again: $*"
    exit 1
  fi
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

fits() {
  "$1" -e 'exit Gem::Requirement.new("~> 3.3.6").satisfied_by?(Gem::Version.new(RUBY_VERSION))' 2>/dev/null
}

# Debian 12 ships Ruby 3.1, so 3.3 is built from the source package of Debian 13.
build_ruby() {
  apt_install build-essential autoconf ruby xz-utils libyaml-dev libssl-dev libffi-dev zlib1g-dev
  local work mirror
  work=$(mktemp -d)
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
  if [ -z "$mirror" ]; then
    echo 'Inferno needs Ruby 3.3.6 or a later 3.3. Put one on the PATH, then try again.'
    exit 1
  fi
  mkdir -p "$work/lists/partial"
  echo "deb-src $mirror trixie main" >"$work/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work" -o APT::Sandbox::User=root)
  echo 'Building Ruby 3.3, once; this takes about five minutes.'
  (
    cd "$work"
    "${apt[@]}" update
    "${apt[@]}" source --download-only ruby3.3
    mkdir source && tar -xf ruby3.3_*.orig.tar.* -C source --strip-components=1
    cd source
    : >gems/bundled_gems # make would download each one listed
    {
      { [ -x configure ] || ./autogen.sh; } &&
        ./configure --prefix="$cache/ruby" --enable-load-relative --disable-install-doc debugflags= &&
        make -j"$(nproc)" && make install
    } >"$work/build.log" 2>&1 || { tail -n 40 "$work/build.log" && exit 1; }
  )
  rm -rf "$work"
}

command -v redis-server >/dev/null || apt_install redis-server

if fits ruby; then
  bin=$(dirname "$(command -v ruby)")
else
  bin=$cache/ruby/bin
  fits "$bin/ruby" || build_ruby
fi

export PATH=$bin:$PATH BUNDLE_GEMFILE=$kit/Gemfile BUNDLE_PATH=$cache/gems
# The committed lock file pins versions and leaves the registry to the machine.
if [ "$kit/Gemfile.lock.in" -nt "$kit/Gemfile.lock" ]; then
  ruby -e 'print File.read(ARGV[0]).sub("GEM_SOURCE", Gem.sources.to_a.first)' "$kit/Gemfile.lock.in" >"$kit/Gemfile.lock"
fi
bundle check >/dev/null 2>&1 || bundle install --jobs 4 --quiet
echo "$bin" >&3
