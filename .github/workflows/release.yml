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
        with:
          # GitHub may refuse its own token a tag that changes a workflow.
          token: ${{ secrets.RELEASE_TOKEN || github.token }}
      - id: tag
        run: |
          name=$(scripts/tag-release.sh)
          echo "name=$name" >> "$GITHUB_OUTPUT"
      - run: gh release view "$TAG" >/dev/null || gh release create "$TAG" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ steps.tag.outputs.name }}
