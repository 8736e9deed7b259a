"""The failures that the command line has exit codes for, with its messages."""


class Error(Exception):
    """Any of them."""


class InputError(Error, ValueError):
    """The problem, its mesh or its data cannot be used."""


class ResourceError(Error):
    """Java, a GPU, a library or memory is missing."""


class ConvergenceError(Error):
    """A solve failed."""


BY_EXIT_CODE: dict[int, type[Error]] = {2: InputError, 3: ResourceError, 4: ConvergenceError}
BY_JAVA_CLASS: dict[str, type[Error]] = {
    "InputException": InputError,
    "ResourceException": ResourceError,
    "ConvergenceException": ConvergenceError,
}
