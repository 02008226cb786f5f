"""A client for respell, which corrects and completes search queries. The `respell` command comes with it."""

from ._client import Client, RespellError, SearchBox
from ._messages import (
    Completion,
    Correction,
    Day,
    Edit,
    Hit,
    Insight,
    Insights,
    Rules,
    Scope,
    Search,
    ShorterQuery,
    Suggestion,
    Updated,
    Upserted,
    Verdict,
)
from ._token import sign_token

__all__ = [
    "Client",
    "Completion",
    "Correction",
    "Day",
    "Edit",
    "Hit",
    "Insight",
    "Insights",
    "RespellError",
    "Rules",
    "Scope",
    "Search",
    "SearchBox",
    "ShorterQuery",
    "Suggestion",
    "Updated",
    "Upserted",
    "Verdict",
    "sign_token",
]
