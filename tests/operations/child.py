"""`python -m tests.operations.child MODULE:FUNCTION JSON` prints the function's result as JSON."""

import json
import pkgutil
import sys

import django

if __name__ == "__main__":
    django.setup()
    print(json.dumps(pkgutil.resolve_name(sys.argv[1])(**json.loads(sys.argv[2]))))
