#!/usr/bin/env bash
# Tags HEAD with the version in package.json, moves the major tag there, and prints the version's tag.
set -euo pipefail

tag=v$(node -p 'require("./package.json").version')
if ! [[ $tag =~ ^v[0-9]+\.[0-9]+\.[0-9]+$ ]]; then
  echo "$tag is not a version such as v1.2.3." >&2
  exit 1
fi
major=${tag%%.*}

# A release that failed half-way is run again from the same commit.
tagged=$(git ls-remote --tags --refs origin "$tag" | cut -f 1)
newest=$(git ls-remote --tags --refs origin "$major.*" | sed 's|.*/||' | sort -V | tail -n 1)
if [ "${tagged:-$(git rev-parse HEAD)}" != "$(git rev-parse HEAD)" ] || [ "$(printf '%s\n' "$newest" "$tag" | sort -V | tail -n 1)" != "$tag" ]; then
  echo "$newest is released already. Raise the version in package.json, and run npm run bundle." >&2
  exit 1
fi

git push --quiet --atomic origin "HEAD:refs/tags/$tag" "+HEAD:refs/tags/$major"
echo "$tag"
