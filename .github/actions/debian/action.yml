name: Prepare Debian
description: Gives the Rust container the Node and pip with which the scripts install the rest.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v7
      with:
        node-version: 20
    - shell: bash
      run: |
        # The checkout belongs to another user than the container's.
        git config --global --add safe.directory "$GITHUB_WORKSPACE"
        source tests/editors/tools.sh
        debian python3-pip
