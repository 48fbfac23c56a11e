#!/usr/bin/env python3
"""Writes the example problems as a C array. Usage: embed.py OUTPUT FILE..."""

import json
import re
import sys
from pathlib import Path


def entry(path: Path) -> str:
    data = path.read_bytes()
    title = re.search(r'^title: "?(.*?)"?$|^/\* (.*?)[.:]', data.decode(), re.MULTILINE)
    shown = json.dumps(title[1] or title[2]) if title else "NULL"
    numbers = ",".join(map(str, data))
    return f'    {{"{path.name}", {shown}, (const unsigned char[]){{{numbers}}}, {len(data)}}},\n'


def main(output: str, *files: str) -> None:
    entries = "".join(entry(Path(name)) for name in sorted(files))
    Path(output).write_text(
        f'#include "examples.h"\n\nconst Example example_files[] = {{\n{entries}    {{0}},\n}};\n'
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
