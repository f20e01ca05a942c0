name: Release

# Releases the version in package.json, from the default branch.
on: workflow_dispatch

permissions:
  contents: read

concurrency: release

jobs:
  test:
    if: github.ref_name == github.event.repository.default_branch
    uses: ./.github/workflows/ci.yml

  release:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - id: tag
        run: |
          name=$(scripts/tag-release.sh)
          echo "name=$name" >> "$GITHUB_OUTPUT"
      - run: gh release create "$TAG" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ steps.tag.outputs.name }}
