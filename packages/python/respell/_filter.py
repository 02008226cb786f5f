"""A filter, as the server takes it."""

from collections.abc import Iterable, Mapping

Filter = Mapping[str, object]
"""Each field with the value, or the list of values, that a document must have."""


def conditions(filter: Filter | None) -> list[str]:
    """A filter as a list of FIELD=VALUE. No part is dropped, since more documents would then pass."""
    if filter is None:
        return []
    if not isinstance(filter, Mapping):
        raise TypeError('a filter is a mapping, such as {"acl": ["staff"]}')
    return [condition for name, value in filter.items() for condition in _of_field(name, value)]


def _of_field(name: str, value: object) -> list[str]:
    found = []
    if isinstance(value, Mapping):
        for key, inner in value.items():
            found += _of_field(f"{name}.{key}", inner)
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes):
        for inner in value:
            if inner is not None:
                found += _of_field(name, inner)
    elif value is not None:
        found.append(f"{name}={str(value).lower() if isinstance(value, bool) else value!s}")
    if not found:
        raise ValueError(f"the filter `{name}` has no value")
    return found
