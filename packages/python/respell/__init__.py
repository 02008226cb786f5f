"""A client for respell, which corrects and completes search queries. The `respell` command comes with it."""

from ._client import Client, RespellError, SearchBox
from ._messages import Correction, Edit, Insight, Insights, Rules, Search, ShorterQuery, Suggestion, Upserted, Verdict
from ._token import sign_token

__all__ = [
    "Client",
    "Correction",
    "Edit",
    "Insight",
    "Insights",
    "RespellError",
    "Rules",
    "Search",
    "SearchBox",
    "ShorterQuery",
    "Suggestion",
    "Upserted",
    "Verdict",
    "sign_token",
]
