"""The exceptions that vibgui raises on purpose."""

import re


class InputError(Exception):
    """A file or a setting cannot be used. The message names the cause and what to do about it.

    `parameter` is the name of the setting at fault, so that the window can show the message beside it. Where the
    `remedy` is given apart, it ends the message, and `cause` is the part before it, for a headline.
    """

    def __init__(self, message: str, parameter: str | None = None, *, remedy: str = "") -> None:
        super().__init__(f"{message} {remedy}" if remedy else message)
        self.cause, self.remedy, self.parameter = message, remedy, parameter


class AmbiguousInput(InputError):
    """The files can be read in several ways. `choices` are the values of `parameter` that would settle the `doubt`."""

    def __init__(self, doubt: str, remedy: str, parameter: str, choices: tuple[str, ...]) -> None:
        super().__init__(doubt, parameter, remedy=remedy)
        self.doubt, self.choices = doubt, choices

    def __reduce__(self) -> tuple:
        """So that it can leave a worker process."""
        return type(self), (self.doubt, self.remedy, self.parameter, self.choices)


class Cancelled(Exception):
    """The work was stopped through its `Progress`."""


def without_flags(message: str) -> str:
    """A message less its hints for the command line."""
    return re.sub(r" \((?:on the command line: )?--[^)]*\)", "", message)
