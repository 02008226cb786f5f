"""What the client takes and gives."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from ._protocol import choice

Verdict = Literal["correct", "offer", "replace", "unknown"]


@dataclass(frozen=True)
class Edit:
    """One change. Its slices apply to the typed text and to the suggestion's."""

    typed: slice
    suggested: slice
    kind: Literal["spelling", "split", "merge", "accents", "layout", "rule", "completion"]


@dataclass(frozen=True)
class Scope:
    value: str
    documents: int


@dataclass(frozen=True)
class Suggestion:
    text: str
    display: str
    """The same words as the documents write them."""
    probability: float
    edits: list[Edit]
    source: Literal["search", "document", "title", "term", "words", "pin", "history"] | None
    documents: int | None
    """About how many documents hold its words."""
    finds_nothing: bool
    scopes: list[Scope] = field(default_factory=list)


@dataclass(frozen=True)
class Hit:
    """A document, or a part of a page."""

    id: str
    title: str
    fields: dict[str, str]
    matches: list[slice] = field(default_factory=list)
    """The words of the title that matched: `title[matches[0]]` is the first."""


class Completion(list[Suggestion]):
    """The suggestions for a box, best first, with the documents that were asked for in `results`."""

    def __init__(self, suggestions: list[Suggestion], results: list[Hit]) -> None:
        super().__init__(suggestions)
        self.suggestions, self.results = suggestions, results


@dataclass(frozen=True)
class ShorterQuery:
    text: str
    documents: int


@dataclass(frozen=True)
class Correction:
    verdict: Verdict
    suggestions: list[Suggestion]
    """Best first. A query that is best left alone comes first, as typed."""
    finds_nothing: bool = False
    shorter_queries: list[ShorterQuery] = field(default_factory=list)
    """If no document holds the query or its correction, up to three that do find something."""
    search_for: list[str] = field(default_factory=list)
    """One to three texts to give a search engine, in this order, until one has hits."""


@dataclass(frozen=True)
class Rules:
    protect: list[str] = field(default_factory=list)
    block: list[str] = field(default_factory=list)
    replace: dict[str, str] = field(default_factory=dict)
    synonyms: list[list[str]] = field(default_factory=list)
    pin: list[str] = field(default_factory=list)
    ban: list[str] = field(default_factory=list)
    expand: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Search:
    query: str
    user: str = ""
    """Without one, it counts only for what the documents hold, and its click for nothing."""
    time: datetime | None = None
    clicked: bool | None = None
    taken: str = ""
    """The suggestion that was taken in place of the query."""
    count: int = 1
    hits: int | None = None
    document: str | int = ""
    """The id of the document that was clicked."""


@dataclass(frozen=True)
class Upserted:
    added: int
    replaced: int


@dataclass(frozen=True)
class Updated:
    updated: int
    removed: int
    missing: list[str]


@dataclass(frozen=True)
class Insight:
    query: str
    users: int
    users_before: int
    fix: str | None
    finds_nothing: bool = False


@dataclass(frozen=True)
class Day:
    """The shares of one day's searches that took a suggestion, were corrected and found nothing, where known."""

    date: str
    searches: int
    taken: float | None
    corrected: float | None
    not_found: float | None


@dataclass(frozen=True)
class Insights:
    top: list[Insight]
    rising: list[Insight]
    misspellings: list[Insight]
    not_found: list[Insight]
    synonyms: list[Insight] = field(default_factory=list)
    days: list[Day] = field(default_factory=list)
    overall: Day | None = None
    new_fixes: list[Insight] = field(default_factory=list)
    new_words: list[Insight] = field(default_factory=list)
    unclicked: list[Insight] = field(default_factory=list)


def suggestions(response: Any) -> list[Suggestion]:
    def edit(edit: Any) -> Edit:
        typed, suggested = slice(edit.typed_start, edit.typed_end), slice(edit.suggested_start, edit.suggested_end)
        return Edit(typed, suggested, choice(edit, "kind"))

    return [
        Suggestion(
            text=found.text,
            display=found.display,
            probability=found.probability,
            edits=[edit(each) for each in found.edits],
            source=choice(found, "source"),
            documents=found.documents if found.HasField("documents") else None,
            finds_nothing=found.finds_nothing,
            scopes=[Scope(scope.value, scope.documents) for scope in found.scopes],
        )
        for found in response.suggestions
    ]


def completion(response: Any) -> Completion:
    def hit(found: Any) -> Hit:
        return Hit(found.id, found.title, dict(found.fields), [slice(word.start, word.end) for word in found.matches])

    return Completion(suggestions(response), [hit(found) for found in response.results])


def insights(response: Any) -> Insights:
    def day(day: Any) -> Day:
        shares = [getattr(day, name) if day.HasField(name) else None for name in ("taken", "corrected", "not_found")]
        return Day(day.date, day.searches, *shares)

    lists: dict[str, Any] = {
        name: [
            Insight(i.query, i.users, i.users_before, i.fix or None, i.finds_nothing) for i in getattr(response, name)
        ]
        for name in ("top", "rising", "misspellings", "not_found", "synonyms", "new_fixes", "new_words", "unclicked")
    }
    overall = day(response.overall) if response.HasField("overall") else None
    return Insights(**lists, days=[day(each) for each in response.days], overall=overall)
