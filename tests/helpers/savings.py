"""The ways in which editors and systems save the same text."""

SAVINGS = {
    "clean": lambda text: text.encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a BOM": lambda text: text.encode("utf-16-be"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "spaces for tabs": lambda text: text.replace("\t", "  ").encode(),
    "capitals": lambda text: (
        text.replace("type oc", "TYPE Oc").replace("map\n", "MAP\n").replace("vers", "Vers").encode()
    ),
}
