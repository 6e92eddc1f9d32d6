"""Messages that mention an algorithm or a parameter. Code and files get the keys, and pages get the names."""


class Message(str):
    """A text with keys in it. `named` is the same text, written with names."""

    named: str


def message(with_keys: str, with_names: str) -> Message:
    text = Message(with_keys)
    text.named = with_names
    return text


def message_of(error: BaseException) -> str:
    """The error's text. Unlike `str(error)`, it keeps the names."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


def named(text: str) -> str:
    """The text as a page shows it. Any text but a `Message` stays as it is, since a user may have written it."""
    return text.named if isinstance(text, Message) else text


def joined(*parts: str) -> Message:
    """The parts in a row. An f-string would lose their names."""
    return message("".join(parts), "".join(map(named, parts)))
