"""Calls the tests' functions inside an installation, and prints each result as a line of JSON.

A call is `["module:function", {arguments}]`: one as an argument, or one a line on standard input.
"""

import json
import pkgutil
import sys

import django
from django.db import connection

if __name__ == "__main__":
    django.setup()
    for line in sys.argv[1:] or sys.stdin:
        name, arguments = json.loads(line)
        result = pkgutil.resolve_name(name)(**arguments)
        connection.close()
        print(json.dumps(result), flush=True)
