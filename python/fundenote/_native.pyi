from collections.abc import Callable, Sequence

VERSION: str

def run(arguments: Sequence[str], ask: Callable[[str], tuple[bool, str]] | None = None) -> int: ...
