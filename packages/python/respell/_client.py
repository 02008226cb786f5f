"""The calls, over gRPC."""

import json
import queue
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self, TypedDict, Unpack

import grpc

from ._admin_token import admin_token
from ._filter import Filter, conditions
from ._messages import (
    Completion,
    Correction,
    Insights,
    Rules,
    Search,
    ShorterQuery,
    Updated,
    Upserted,
    completion,
    insights,
    suggestions,
)
from ._protocol import choice, method


class RespellError(Exception):
    """A refusal, or a server that cannot be reached."""

    def __init__(self, code: grpc.StatusCode, message: str) -> None:
        super().__init__(message)
        self.code = code


def _values(name: str, value: object) -> Iterator[tuple[str, str]]:
    """A value as texts with their fields, as the server reads JSON."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _values(f"{name}.{key}" if name else str(key), inner)
    elif isinstance(value, list | tuple | set | frozenset):
        for inner in value:
            yield from _values(name, inner)
    elif value is not None:
        yield name, str(value).lower() if isinstance(value, bool) else str(value)


def _options(limit: int, field: str, only_matching: bool, filter: Filter | None) -> dict[str, object]:
    return {"limit": limit, "field": field, "only_matching": only_matching, "filter": conditions(filter)}


class CompleteOptions(TypedDict, total=False):
    limit: int
    field: str
    only_matching: bool
    filter: Filter | None
    results: int
    """How many documents to give beside the suggestions."""
    scope: str
    """A filterable field, whose commonest values each suggestion then has."""
    history: Iterable[str]
    """This searcher's earlier searches, latest first."""


def _complete_options(
    *,
    limit: int = 5,
    field: str = "",
    only_matching: bool = False,
    filter: Filter | None = None,
    results: int = 0,
    scope: str = "",
    history: Iterable[str] = (),
) -> dict[str, object]:
    beside = {"results": results, "scope": scope, "history": _listed("history", history)}
    return _options(limit, field, only_matching, filter) | beside


def _listed_fields(name: str, value: object) -> Iterator[str]:
    """The fields whose texts are inside a list."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _listed_fields(f"{name}.{key}" if name else str(key), inner)
    elif isinstance(value, list | tuple | set | frozenset):
        yield from (field for field, _ in _values(name, value))


def _joined(texts: list[str], is_listed: bool) -> str:
    # Outside a JSON list, the server would part a value at a bar, a comma or a line break, and take its markup off.
    if is_listed and any(mark in text for text in texts for mark in "|\n<&[{,;>"):
        return json.dumps(texts, ensure_ascii=False)
    return "\n\n".join(texts)


def _cleared(name: str, value: object) -> Iterator[str]:
    """The fields that an update replaces though they may give no text: those that are `None` or a list."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _cleared(f"{name}.{key}" if name else str(key), inner)
    elif value is None or isinstance(value, list | tuple | set | frozenset):
        yield name.removeprefix("fields.")


def _document(document: Mapping[str, object], cleared: Iterable[str] = ()) -> dict[str, object]:
    fields: dict[str, list[str]] = {name: [] for name in cleared if name != "id"}
    for name, text in _values("", document):
        fields.setdefault(name.removeprefix("fields."), []).append(text)
    listed = {name.removeprefix("fields.") for name in _listed_fields("", document)}
    return {
        "id": fields.pop("id", [""])[0],
        "fields": {name: _joined(texts, name in listed) for name, texts in fields.items()},
    }


def _listed(name: str, texts: Iterable[object]) -> list[str]:
    if isinstance(texts, str):
        raise TypeError(f"`{name}` is a list; write [{texts!r}]")
    return [str(text) for text in texts]


_RULE_LISTS = ("protect", "block", "pin", "ban")


def _rules(rules: Mapping[str, Any]) -> dict[str, object]:
    synonyms = [{"words": _listed("synonyms", group)} for group in rules["synonyms"]]
    lists = {name: _listed(name, rules[name]) for name in _RULE_LISTS}
    expand = {text: {"words": _listed("expand", others)} for text, others in (rules["expand"] or {}).items()}
    return {"replace": rules["replace"], "synonyms": synonyms, "expand": expand, **lists}


class Client:
    """One index of one server. Any number of threads may share it."""

    def __init__(
        self,
        address: str = "127.0.0.1:50051",
        *,
        index: str = "default",
        token: str | None = None,
        timeout: float | None = 30.0,
        credentials: grpc.ChannelCredentials | None = None,
    ) -> None:
        """An address that starts with https:// uses TLS, as does any with `credentials`."""
        scheme, _, target = address.rstrip("/").rpartition("://")
        if scheme == "https" or credentials:
            self._channel = grpc.secure_channel(target, credentials or grpc.ssl_channel_credentials())
        else:
            self._channel = grpc.insecure_channel(target)
        self.index, self._timeout, self._target, self._token = index, timeout, target, token

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def _metadata(self, service: str) -> tuple[tuple[str, str], ...]:
        # Queries go without the store's token, so that an index with permissions still demands their filter.
        token = self._token or (admin_token(self._target) if service == "AdminService" else None)
        return (("authorization", f"Bearer {token}"),) if token else ()

    def _call(self, service: str, name: str, **fields: object) -> Any:
        call, request = method(self._channel, service, name)
        try:
            return call(request(index=self.index, **fields), timeout=self._timeout, metadata=self._metadata(service))
        except grpc.RpcError as error:
            raise self._failure(error) from None

    def _failure(self, error: Any) -> RespellError:
        details = error.details() or ""
        if error.code() == grpc.StatusCode.UNAVAILABLE and ("failed to connect" in details or "DNS" in details):
            details = (
                f"no respell server answers at {self._target}; start one with `respell serve`, or check the address"
            )
        return RespellError(error.code(), details)

    def correct(
        self,
        query: str,
        *,
        limit: int = 5,
        field: str = "",
        only_matching: bool = False,
        filter: Filter | None = None,
        eagerness: float | None = None,
    ) -> Correction:
        """Corrects a finished query."""
        options = _options(limit, field, only_matching, filter)
        response = self._call("SpellerService", "Correct", query=query, eagerness=eagerness, **options)
        shorter = [ShorterQuery(query.text, query.documents) for query in response.shorter_queries]
        verdict, search_for = choice(response, "verdict"), list(response.search_for)
        return Correction(verdict, suggestions(response), response.finds_nothing, shorter, search_for)

    def complete(self, text: str, *, caret: int | None = None, **options: Unpack[CompleteOptions]) -> Completion:
        """Completes the whole text of a search box, at its end or at the index `caret`."""
        fields = _complete_options(**options)
        return completion(self._call("SpellerService", "Complete", text=text, caret=caret, **fields))

    def search_box(self, **options: Unpack[CompleteOptions]) -> "SearchBox":
        """A stream for one search box."""
        return SearchBox(self, _complete_options(**options))

    def upsert(self, documents: Iterable[Mapping[str, object]], *, create_index: bool = False) -> Upserted:
        """Adds documents, each in place of any that has its `id`. Its other keys are its fields."""
        sent = [_document(document) for document in documents]
        response = self._call("AdminService", "UpsertDocuments", documents=sent, create_index=create_index)
        return Upserted(response.added, response.replaced)

    def update(self, documents: Iterable[Mapping[str, object]]) -> Updated:
        """Changes the fields that each has in the document of its `id`, and keeps the others. `None` clears one."""
        sent = [_document(document, _cleared("", document)) for document in documents]
        response = self._call("AdminService", "UpdateDocuments", documents=sent)
        return Updated(response.updated, response.removed, list(response.missing))

    def delete(self, ids: Iterable[str | int]) -> int:
        """Deletes documents, and gives how many there were."""
        return int(self._call("AdminService", "DeleteDocuments", ids=_listed("ids", ids)).deleted)

    def record(self, searches: Iterable[Search]) -> int:
        """Records searches in the order in which they were made, and gives their number."""
        sent = [
            {**vars(search), "time": search.time and int(search.time.timestamp()), "document": str(search.document)}
            for search in searches
        ]
        return int(self._call("AdminService", "RecordSearches", searches=sent).recorded)

    def erase(self, user: str) -> bool:
        """Erases one user's searches, and tells whether there were any."""
        return bool(self._call("AdminService", "EraseUser", user=user).erased)

    def set_rules(
        self,
        *,
        protect: Iterable[str] = (),
        block: Iterable[str] = (),
        replace: Mapping[str, str] | None = None,
        synonyms: Iterable[Iterable[str]] = (),
        pin: Iterable[str] = (),
        ban: Iterable[str] = (),
        expand: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        """Replaces the rules that were set this way before."""
        rules = {"protect": protect, "block": block, "replace": replace, "synonyms": synonyms, "pin": pin, "ban": ban}
        self._call("AdminService", "SetRules", **_rules({**rules, "expand": expand}))

    def rules(self) -> Rules:
        """The rules in force."""
        rules = self._call("AdminService", "GetRules")
        lists: dict[str, Any] = {name: list(getattr(rules, name)) for name in _RULE_LISTS}
        synonyms = [list(group.words) for group in rules.synonyms]
        expand = {text: list(others.words) for text, others in rules.expand.items()}
        return Rules(replace=dict(rules.replace), synonyms=synonyms, expand=expand, **lists)

    def change_rules(self, *, add: Rules | None = None, remove: Rules | None = None) -> tuple[int, int]:
        """Adds and removes some rules, keeps the others, and gives how many were added and removed."""
        added, removed = (_rules(vars(rules or Rules())) for rules in (add, remove))
        response = self._call("AdminService", "ChangeRules", add=added, remove=removed)
        return response.added, response.removed

    def insights(self, *, limit: int = 10, days: int = 7) -> Insights:
        """What people searched for, misspelled and could not find."""
        return insights(self._call("AdminService", "GetInsights", limit=limit, days=days))


class SearchBox:
    """Completes keystroke by keystroke over one stream, which is opened again if it breaks. It is for one thread."""

    def __init__(self, client: Client, options: Mapping[str, object]) -> None:
        self._client, self._options, self._sequence = client, options, 0
        self._suggest, self._request = method(client._channel, "SpellerService", "Suggest")
        self._keystrokes: queue.Queue[object] | None = None
        self._answers: queue.Queue[Any] = queue.Queue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._keystrokes:
            self._keystrokes.put(None)
        self._keystrokes = None

    def _open(self) -> "queue.Queue[object]":
        keystrokes: queue.Queue[object] = queue.Queue()
        answers: queue.Queue[Any] = queue.Queue()

        def receive() -> None:
            try:
                metadata = self._client._metadata("SpellerService")
                for answer in self._suggest(iter(keystrokes.get, None), metadata=metadata):
                    answers.put(answer)
            except grpc.RpcError as error:
                answers.put(self._client._failure(error))

        threading.Thread(target=receive, daemon=True).start()
        self._answers = answers
        return keystrokes

    def type(self, text: str, *, caret: int | None = None) -> Completion:
        """Sends the whole text of the box, and gives what `Client.complete` would."""
        was_open = self._keystrokes is not None
        self._keystrokes, self._sequence = self._keystrokes or self._open(), self._sequence + 1
        self._keystrokes.put(
            self._request(index=self._client.index, text=text, caret=caret, sequence=self._sequence, **self._options)
        )
        try:
            answer = self._answers.get(timeout=self._client._timeout)
        except queue.Empty:
            answer = RespellError(grpc.StatusCode.DEADLINE_EXCEEDED, "the server did not answer in time")
        if isinstance(answer, RespellError):
            self.close()
            # The server ends a stream that is idle, or when it stops.
            if was_open and answer.code == grpc.StatusCode.UNAVAILABLE:
                return self.type(text, caret=caret)
            raise answer
        if answer.HasField("error"):
            codes = {code.value[0]: code for code in grpc.StatusCode}
            raise RespellError(codes[answer.error.code], answer.error.message)
        return completion(answer)
