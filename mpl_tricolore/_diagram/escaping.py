"""Shows names from data as they were typed, however matplotlib parses text."""

import matplotlib as mpl

_TEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "$%&#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def literal(name: object) -> str:
    """Write a name from the data so that a text made now shows it as typed.

    Apply it once, and never to a label that the user passed.
    """
    if mpl.rcParams["text.usetex"]:
        return str(name).translate(_TEX)
    if mpl.rcParams["text.parse_math"]:
        return str(name).replace("$", r"\$")
    return str(name)
