#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder. `itype gradescope` zips it together
# with run_autograder, master.itype and a Linux build of itype.
set -euo pipefail

source=${AUTOGRADER:-/autograder}/source
chmod +x "$source/itype"

# A faulty master should fail now, and not at the first submission.
"$source/itype" sheet "$source/master.itype" >/dev/null
