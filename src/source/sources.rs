//! Which files an index is built from, and how to read them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::names::is_named;

/// What an index is built from, and how to read it. Any subset of the kinds works, and each
/// path may be a folder.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sources {
    /// Documents: mail, tables, JSON, XML, HTML, Markdown or text.
    pub corpus: Vec<PathBuf>,
    /// Query logs.
    pub log: Vec<PathBuf>,
    /// Files of `n-gram<TAB>count`.
    pub counts: Vec<PathBuf>,
    /// Word lists and Hunspell dictionaries.
    pub lexicon: Vec<PathBuf>,
    /// Word frequencies of the language at large. `auto` stands for those of an installed wordfreq package.
    pub background: Vec<PathBuf>,
    /// TOML files of [`Rules`].
    pub rules: Vec<PathBuf>,
    /// How many times each field's text counts. 0 leaves a field out, and `*` stands for the
    /// fields that are not named, which otherwise count once.
    pub fields: BTreeMap<String, u32>,
    /// The fields that requests may filter by, in lower case.
    pub filterable: Vec<String>,
    /// The fields that say who may see a document. Each is filterable, gives no words and no scopes, and matches only
    /// whole values. A filterable field with a usual name, such as `acl`, is one too, unless it has a weight in `fields`.
    pub permissions: Vec<String>,
    /// The field whose number, such as sales, weighs each document.
    pub boost: Option<String>,
    /// The fields whose values are kept, to be returned with a result.
    pub show: Vec<String>,
    /// What the links of pages start with, such as `https://example.org/docs/`.
    pub base_url: Option<String>,
    /// The fields that name documents, of which the first that a row has serves. With none, they are found from
    /// names and values. An index keeps those that it was built with.
    pub ids: Vec<String>,
    /// Fields and values. Only the rows that have, for each field named, one of its values are read. Such a value
    /// then has no say in whether a row is published, and `*` stands for any.
    pub only_where: Vec<(String, String)>,
    /// Patterns such as `drafts/**`, for the files in a corpus's folders that are not to be read.
    pub exclude: Vec<String>,
    /// Answers to what the files leave open.
    pub reading: Reading,
}

/// Stands for a background that is to be found.
pub(crate) const AUTO: &str = "auto";
/// What fields are called that say who may see a document. A shop's `group`, `role` or `owner` may mean anything.
#[rustfmt::skip]
const USUAL_PERMISSIONS: &[&str] = &[
    "acl", "acls", "accesscontrol", "accesscontrollist", "allowaccesscontrol", "allowtokendocument", "aclgroups", "aclusers",
    "permission", "permissions", "principals", "allowedprincipals", "readers", "viewers", "visibleto", "visibleby",
    "viewableby", "sharedwith", "groups", "groupids", "usergroups", "accessgroups", "securitygroups", "allowedgroups",
    "roles", "allowedroles", "allowedusers", "userids", "tenant", "tenants", "tenantid", "orgid", "organizationid",
    "organisationid", "workspaceid",
];

impl Sources {
    /// The field that is a document's id wherever a row has it.
    pub(crate) const PLAIN_ID: &str = "id";
    pub(crate) const ANY_VALUE: &str = "*";

    /// Whether the owner has named a field, to give words, to filter by or to weigh documents.
    pub(crate) fn names(&self, field: &str) -> bool {
        field != Self::PLAIN_ID
            && (self.fields.get(field).is_some_and(|&trust| trust > 0)
                || self.filtered_by().chain(&self.boost).any(|name| name == field))
    }

    /// Each field that requests may filter by, once.
    pub(crate) fn filtered_by(&self) -> impl Iterator<Item = &String> {
        self.filterable.iter().chain(self.permissions.iter().filter(|field| !self.filterable.contains(field)))
    }

    /// The permissions that are named, and those that are implied.
    pub(crate) fn each_permission(&self) -> impl Iterator<Item = &String> {
        self.filtered_by().filter(|field| self.is_permission(field))
    }

    pub(crate) fn is_permission(&self, field: &str) -> bool {
        let is_implied = || {
            self.filterable.iter().any(|name| name == field)
                && self.fields.get(field).is_none_or(|&trust| trust == 0)
                && field.split('.').any(|part| is_named(part, USUAL_PERMISSIONS))
        };
        self.permissions.iter().any(|name| name == field) || is_implied()
    }

    /// The same ways of reading, with nothing to read.
    pub(crate) fn without_paths(&self) -> Self {
        let [corpus, log, counts, lexicon, background, rules] = Default::default();
        Self { corpus, log, counts, lexicon, background, rules, ..self.clone() }
    }

    /// Takes what `named` says, field by field, and keeps all else.
    pub(crate) fn update(&mut self, named: &Self) {
        fn add(old: &mut Vec<String>, new: impl Iterator<Item = String>) {
            for item in new {
                old.extend((!old.contains(&item)).then_some(item));
            }
        }
        fn replace<T: Clone>(old: &mut Vec<T>, new: &Vec<T>) {
            if !new.is_empty() {
                old.clone_from(new);
            }
        }
        let lower = |field: &String| field.to_lowercase();
        self.kinds_mut().into_iter().zip(named.kinds()).for_each(|(old, new)| replace(old, new));
        self.fields.extend(named.fields.iter().map(|(field, &trust)| (lower(field), trust)));
        add(&mut self.filterable, named.filterable.iter().map(lower));
        add(&mut self.permissions, named.permissions.iter().map(lower));
        add(&mut self.show, named.show.iter().map(lower));
        add(&mut self.exclude, named.exclude.iter().cloned());
        replace(&mut self.ids, &named.ids);
        self.only_where.retain(|(field, _)| named.only_where.iter().all(|(other, _)| lower(other) != *field));
        self.only_where.extend(named.only_where.iter().map(|(field, value)| (lower(field), value.clone())));
        self.boost = named.boost.as_ref().map(lower).or(self.boost.take());
        self.base_url = named.base_url.clone().or(self.base_url.take());
        self.reading.update(&named.reading);
    }

    /// Whether `other` takes the same words from the same rows.
    pub(crate) fn chooses_as(&self, other: &Self) -> bool {
        (&self.only_where, &self.exclude, &self.ids, &self.fields)
            == (&other.only_where, &other.exclude, &other.ids, &other.fields)
    }

    /// The paths of each kind of source.
    pub(crate) fn kinds(&self) -> [&Vec<PathBuf>; 6] {
        [&self.corpus, &self.log, &self.counts, &self.lexicon, &self.background, &self.rules]
    }

    pub(crate) fn kinds_mut(&mut self) -> [&mut Vec<PathBuf>; 6] {
        [&mut self.corpus, &mut self.log, &mut self.counts, &mut self.lexicon, &mut self.background, &mut self.rules]
    }

    pub(crate) fn wants_background_found(&self) -> bool {
        self.background.iter().any(|path| path == Path::new(AUTO))
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.kinds().into_iter().flatten().filter(|path| *path != Path::new(AUTO))
    }

    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        self.kinds_mut().into_iter().flatten().filter(|path| *path != Path::new(AUTO))
    }

    /// Whether a value of a field that is not mail's adds words, in a `row` of these cells.
    pub(crate) fn has_words(&self, field: &str, value: &str, row: &[(String, String)]) -> bool {
        self.trust(field) > 0 && super::values::has_words(field, value, row, self.fields.contains_key(field))
    }

    pub(crate) fn trust(&self, field: &str) -> u32 {
        // A nested field such as `author.name` goes by its parent unless it is named itself.
        let parents = field.rmatch_indices('.').map(|(at, _)| &field[..at]);
        let mut names = [field].into_iter().chain(parents).chain(["*"]);
        if names.clone().any(|name| self.is_permission(name)) {
            return 0;
        }
        names.find_map(|name| self.fields.get(name)).copied().unwrap_or(1)
    }
}

/// Settles what a file leaves ambiguous. By default all of it is detected.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reading {
    /// The label of the encoding of files that have no byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The ASCII character between the columns of a table.
    pub separator: Option<char>,
    /// The columns of a log that has no header, in order.
    pub log_columns: Vec<String>,
    /// The column of a log that says who searched. A log that lacks it is refused.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_column: Option<String>,
    /// The parameter that holds the search in an access log's URLs, such as `q`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search_parameter: Option<String>,
    /// Whether `01/02/2026` is in February.
    pub day_first: Option<bool>,
}

impl Reading {
    fn update(&mut self, named: &Self) {
        let (old, new) = (std::mem::take(self), named.clone());
        *self = Self {
            encoding: new.encoding.or(old.encoding),
            separator: new.separator.or(old.separator),
            log_columns: if new.log_columns.is_empty() { old.log_columns } else { new.log_columns },
            user_column: new.user_column.or(old.user_column),
            search_parameter: new.search_parameter.or(old.search_parameter),
            day_first: new.day_first.or(old.day_first),
        };
    }
}
