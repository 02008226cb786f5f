//! Between the library's types and the protocol's.

use std::io::ErrorKind;
use std::path::PathBuf;

use tonic::{Code, Status};

use crate::answer::{Correction, Edit, EditKind, Options, Suggestion, Verdict};
use crate::answer::{Explanation, GraphNode};
use crate::error::{Error, Result};
use crate::index::{Build, Description, Phase, Progress};
use crate::offer::SuggestionSource;
use crate::plain::Search;
use crate::proto;
use crate::source::{Document, Reading, Report, Sources};
use crate::{Completion, Hit, Scope};
use crate::{Export, Synced};
use crate::{Rules, ShorterQuery};

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let code = match &error {
            Error::Missing { .. } | Error::UnknownIndex { .. } | Error::NoStore { .. } => Code::NotFound,
            Error::Input { .. } | Error::Invalid(_) | Error::Limit { .. } => Code::InvalidArgument,
            Error::Io { cause, .. } if cause.kind() == ErrorKind::StorageFull => Code::ResourceExhausted,
            Error::Io { .. } | Error::Locked { .. } | Error::Newer { .. } => Code::FailedPrecondition,
            Error::Damaged { .. } => Code::DataLoss,
            Error::Busy { .. } => Code::Aborted,
            Error::Forbidden(_) => Code::PermissionDenied,
            Error::Unavailable(_) => Code::Unavailable,
            Error::OutcomeUnknown { .. } => Code::Unknown,
            Error::Cancelled => Code::Cancelled,
        };
        Self::new(code, error.to_string())
    }
}

pub fn refusal(status: &Status) -> proto::Refusal {
    proto::Refusal { code: status.code().into(), message: status.message().into() }
}

fn filled(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.into())
}

/// Reads each `FIELD=VALUE`. The speller refuses one that has no value.
pub fn conditions(filter: &[String]) -> Vec<(String, String)> {
    let condition = |text: &String| {
        let (field, value) = text.split_once('=').unwrap_or((text, ""));
        (field.trim().to_owned(), value.to_owned())
    };
    filter.iter().map(condition).collect()
}

fn options(limit: u32, field: &str, only_matching: bool, filter: &[String]) -> Options {
    let defaults = Options::default();
    Options {
        limit: if limit == 0 { defaults.limit } else { limit as usize },
        field: filled(field),
        only_matching,
        filter: conditions(filter),
        ..defaults
    }
}

impl From<&proto::CorrectRequest> for Options {
    fn from(request: &proto::CorrectRequest) -> Self {
        Self {
            eagerness: request.eagerness,
            explain: request.explain,
            ..options(request.limit, &request.field, request.only_matching, &request.filter)
        }
    }
}

/// Gives the options of each message that asks for completions.
macro_rules! completes {
    ($($message:ident),*) => {$(
        impl From<&proto::$message> for Options {
            fn from(request: &proto::$message) -> Self {
                Self {
                    results: request.results as usize,
                    scope: filled(&request.scope),
                    history: request.history.clone(),
                    caret: request.caret.map(|caret| caret as usize),
                    ..options(request.limit, &request.field, request.only_matching, &request.filter)
                }
            }
        }
    )*};
}

completes!(CompleteRequest, SuggestRequest);

impl From<Completion> for proto::CompleteResponse {
    fn from(Completion { suggestions, results }: Completion) -> Self {
        let hit = |Hit { id, title, matches, fields }| proto::Hit {
            id,
            title,
            matches: matches
                .iter()
                .map(|word| proto::Match { start: word.start as u32, end: word.end as u32 })
                .collect(),
            fields: fields.into_iter().collect(),
        };
        Self { results: results.into_iter().map(hit).collect(), ..suggestions.into() }
    }
}

impl From<Edit> for proto::Edit {
    fn from(Edit { typed, suggested, kind }: Edit) -> Self {
        let kind = match kind {
            EditKind::Spelling => proto::EditKind::Spelling,
            EditKind::Split => proto::EditKind::Split,
            EditKind::Merge => proto::EditKind::Merge,
            EditKind::Accents => proto::EditKind::Accents,
            EditKind::Layout => proto::EditKind::Layout,
            EditKind::Rule => proto::EditKind::Rule,
            EditKind::Completion => proto::EditKind::Completion,
        };
        let [typed_start, typed_end, suggested_start, suggested_end] =
            [typed.start, typed.end, suggested.start, suggested.end].map(|at| at as u32);
        Self { typed_start, typed_end, suggested_start, suggested_end, kind: kind.into() }
    }
}

impl From<Suggestion> for proto::Suggestion {
    fn from(
        Suggestion { text, display, probability, edits, source, documents, finds_nothing, scopes }: Suggestion,
    ) -> Self {
        let source = match source {
            None => proto::SuggestionSource::Unspecified,
            Some(SuggestionSource::Search) => proto::SuggestionSource::Search,
            Some(SuggestionSource::Document) => proto::SuggestionSource::Document,
            Some(SuggestionSource::Title) => proto::SuggestionSource::Title,
            Some(SuggestionSource::Term) => proto::SuggestionSource::Term,
            Some(SuggestionSource::Words) => proto::SuggestionSource::Words,
            Some(SuggestionSource::Pin) => proto::SuggestionSource::Pin,
            Some(SuggestionSource::History) => proto::SuggestionSource::History,
        };
        let edits = edits.into_iter().map(Into::into).collect();
        let scopes = scopes.into_iter().map(|Scope { value, documents }| proto::Scope { value, documents }).collect();
        Self { text, display, probability, edits, source: source.into(), documents, finds_nothing, scopes }
    }
}

impl From<Vec<Suggestion>> for proto::CompleteResponse {
    fn from(suggestions: Vec<Suggestion>) -> Self {
        Self { suggestions: suggestions.into_iter().map(Into::into).collect(), results: Vec::new() }
    }
}

impl From<Explanation> for proto::Explanation {
    fn from(Explanation { rounds, about, reasons, nodes }: Explanation) -> Self {
        let node = |GraphNode { typed, text, probability, round, chosen }| proto::GraphNode {
            typed_start: typed.start as u32,
            typed_end: typed.end as u32,
            text,
            probability,
            round,
            chosen,
        };
        let reasons = reasons.into_iter().map(|(evidence, nats)| proto::Reason { evidence, nats }).collect();
        Self { rounds, about, reasons, nodes: nodes.into_iter().map(node).collect() }
    }
}

impl From<Correction> for proto::CorrectResponse {
    fn from(correction: Correction) -> Self {
        let Correction { verdict, suggestions, explanation, finds_nothing, shorter_queries, search_for } = correction;
        let verdict = match verdict {
            Verdict::Correct => proto::Verdict::Correct,
            Verdict::Offer => proto::Verdict::Offer,
            Verdict::Replace => proto::Verdict::Replace,
            Verdict::Unknown => proto::Verdict::Unknown,
        };
        Self {
            verdict: verdict.into(),
            suggestions: suggestions.into_iter().map(Into::into).collect(),
            explanation: explanation.map(Into::into),
            finds_nothing,
            shorter_queries: shorter_queries
                .into_iter()
                .map(|ShorterQuery { text, documents }| proto::ShorterQuery { text, documents })
                .collect(),
            search_for,
        }
    }
}

impl From<proto::Document> for Document {
    fn from(document: proto::Document) -> Self {
        let mut fields: Vec<_> = document.fields.into_iter().collect();
        fields.sort_unstable();
        fields.into_iter().fold(Self::new(document.id), |document, (name, text)| document.field(&name, text))
    }
}

impl From<Document> for proto::ReadDocument {
    fn from(Document { id, fields, listed, anchors, link, id_cells, is_mail, .. }: Document) -> Self {
        let is_page = anchors.is_some();
        let [fields, lists, anchors, id_cells] = [fields, listed, anchors.unwrap_or_default(), id_cells]
            .map(|texts| texts.into_iter().map(|(name, text)| proto::NamedText { name, text }).collect());
        Self { id, fields, lists, anchors, is_page, is_mail, link, id_cells }
    }
}

impl From<proto::ReadDocument> for Document {
    fn from(
        proto::ReadDocument { id, fields, lists, anchors, is_page, is_mail, link, id_cells }: proto::ReadDocument,
    ) -> Self {
        let [fields, listed, anchors, id_cells] = [fields, lists, anchors, id_cells]
            .map(|texts| texts.into_iter().map(|named| (named.name, named.text)).collect());
        Self {
            is_read: !id.is_empty(),
            id,
            fields,
            listed,
            anchors: is_page.then_some(anchors),
            link,
            id_cells,
            title_field: None,
            is_mail,
        }
    }
}

impl From<proto::Search> for Search {
    fn from(proto::Search { query, user, time, clicked, taken, count, hits, document }: proto::Search) -> Self {
        let now = || std::time::UNIX_EPOCH.elapsed().ok().map(|since| since.as_secs() as i64);
        Self {
            query,
            user,
            time: time.or_else(now),
            clicked,
            count: count.max(1),
            taken: filled(&taken),
            hits,
            document: filled(&document),
        }
    }
}

impl TryFrom<proto::Sources> for Sources {
    type Error = Error;

    fn try_from(sources: proto::Sources) -> Result<Self> {
        let separator = match sources.separator.as_bytes() {
            [] => None,
            b"tab" | br"\t" => Some('\t'),
            &[only] => Some(only.into()),
            _ => return Err(Error::Invalid("a separator is one ASCII character, or `tab`".into())),
        };
        let paths = |paths: Vec<String>| paths.into_iter().map(PathBuf::from).collect();
        Ok(Self {
            corpus: paths(sources.corpus),
            log: paths(sources.log),
            counts: paths(sources.counts),
            lexicon: paths(sources.lexicon),
            background: paths(sources.background),
            rules: paths(sources.rules),
            fields: sources.fields.into_iter().map(|(name, trust)| (name.to_lowercase(), trust)).collect(),
            filterable: sources.filterable.iter().map(|name| name.to_lowercase()).collect(),
            permissions: sources.permissions.iter().map(|name| name.to_lowercase()).collect(),
            boost: filled(&sources.boost.to_lowercase()),
            ids: sources.ids.iter().map(|name| name.to_lowercase()).collect(),
            only_where: conditions(&sources.only_where)
                .into_iter()
                .map(|(name, value)| (name.to_lowercase(), value))
                .collect(),
            exclude: sources.exclude,
            show: sources.show.iter().map(|name| name.to_lowercase()).collect(),
            base_url: filled(&sources.base_url),
            reading: Reading {
                encoding: filled(&sources.encoding),
                separator,
                log_columns: sources.log_columns,
                user_column: filled(&sources.user_column),
                search_parameter: filled(&sources.search_parameter),
                day_first: sources.day_first,
            },
        })
    }
}

impl From<Sources> for proto::Sources {
    fn from(
        Sources {
            corpus,
            log,
            counts,
            lexicon,
            background,
            rules,
            fields,
            filterable,
            permissions,
            boost,
            show,
            base_url,
            ids,
            only_where,
            exclude,
            reading,
        }: Sources,
    ) -> Self {
        let [corpus, log, counts, lexicon, background, rules] = [corpus, log, counts, lexicon, background, rules]
            .map(|paths| paths.iter().map(|path| path.display().to_string()).collect());
        let Reading { encoding, separator, log_columns, user_column, search_parameter, day_first } = reading;
        let (encoding, separator) = (encoding.unwrap_or_default(), separator.map(String::from).unwrap_or_default());
        Self {
            corpus,
            log,
            counts,
            lexicon,
            background,
            rules,
            fields: fields.into_iter().collect(),
            filterable,
            permissions,
            boost: boost.unwrap_or_default(),
            show,
            base_url: base_url.unwrap_or_default(),
            ids,
            only_where: only_where.iter().map(|(name, value)| format!("{name}={value}")).collect(),
            exclude,
            encoding,
            separator,
            log_columns,
            user_column: user_column.unwrap_or_default(),
            search_parameter: search_parameter.unwrap_or_default(),
            day_first,
        }
    }
}

impl TryFrom<proto::ReindexRequest> for Build {
    type Error = Error;

    fn try_from(request: proto::ReindexRequest) -> Result<Self> {
        Ok(Self {
            sources: request.sources.unwrap_or_default().try_into()?,
            settings: request.settings.into_iter().collect(),
            drop_live: request.drop_live,
            afresh: request.afresh,
            force: request.force,
            memory: (request.memory_megabytes > 0).then_some((request.memory_megabytes as usize) << 20),
        })
    }
}

impl From<Progress> for proto::ReindexResponse {
    fn from(Progress { phase, done, documents }: Progress) -> Self {
        let phase = match phase {
            Phase::Reading => proto::Phase::Reading,
            Phase::Counting => proto::Phase::Counting,
            Phase::Writing => proto::Phase::Writing,
        };
        Self { progress: Some(proto::Progress { phase: phase.into(), done, documents }), ..Self::default() }
    }
}

impl From<Report> for proto::Report {
    fn from(report: Report) -> Self {
        Self {
            files: report.files,
            skipped_files: report.skipped_files,
            bad_rows: report.bad_rows,
            warnings: report.warnings,
            sources: report.sources,
            assets: report.assets,
            asset_extensions: report.asset_extensions.into_iter().map(String::from).collect(),
            rows_without_user: report.rows_without_user,
        }
    }
}

impl From<Description> for proto::Index {
    fn from(index: Description) -> Self {
        Self {
            name: index.name,
            generation: index.generation,
            documents: index.documents,
            words: index.words,
            vocabulary: index.vocabulary,
            users: index.users,
            reformulations: index.reformulations,
            fields: index.fields,
            language: index.language,
            roles: index.roles,
            awaits_reindex: index.awaits_reindex,
            has_own_model: index.has_own_model,
            unfolded_changes: index.unfolded_changes,
            memory_bytes: index.memory_bytes,
            sections: index.sections.into_iter().map(|(name, bytes)| proto::Section { name, bytes }).collect(),
            sources: Some(index.sources.into()),
        }
    }
}

impl From<crate::Insights> for proto::GetInsightsResponse {
    fn from(insights: crate::Insights) -> Self {
        let insight = |crate::Insight { query, users, users_before, fix, finds_nothing }| proto::Insight {
            query,
            users,
            users_before,
            fix: fix.unwrap_or_default(),
            finds_nothing,
        };
        let list = |list: Vec<crate::Insight>| list.into_iter().map(insight).collect();
        let day = |crate::Day { date, searches, taken, corrected, not_found }| proto::Day {
            date,
            searches,
            taken,
            corrected,
            not_found,
        };
        Self {
            top: list(insights.top),
            rising: list(insights.rising),
            misspellings: list(insights.misspellings),
            not_found: list(insights.not_found),
            synonyms: list(insights.synonyms),
            new_fixes: list(insights.new_fixes),
            new_words: list(insights.new_words),
            unclicked: list(insights.unclicked),
            days: insights.days.into_iter().map(day).collect(),
            overall: insights.overall.map(day),
        }
    }
}

/// Converts between [`Rules`] and a message that has its fields.
macro_rules! rules_as {
    ($($message:ident),*) => {$(
        impl From<proto::$message> for Rules {
            fn from(rules: proto::$message) -> Self {
                let [protect, block, pin, ban] = [rules.protect, rules.block, rules.pin, rules.ban].map(FromIterator::from_iter);
                let synonyms = rules.synonyms.into_iter().map(|group| group.words.into_iter().collect()).collect();
                let expand = rules.expand.into_iter().map(|(from, to)| (from, to.words.into_iter().collect())).collect();
                Self { protect, block, replace: rules.replace.into_iter().collect(), synonyms, pin, ban, expand }
            }
        }

        impl From<Rules> for proto::$message {
            fn from(rules: Rules) -> Self {
                let mut message = Self::default();
                [message.protect, message.block, message.pin, message.ban] = [rules.protect, rules.block, rules.pin, rules.ban].map(Vec::from_iter);
                message.replace.extend(rules.replace);
                message.synonyms.extend(rules.synonyms.into_iter().map(|words| proto::Synonyms { words: words.into_iter().collect() }));
                message.expand.extend(rules.expand.into_iter().map(|(from, to)| (from, proto::Synonyms { words: to.into_iter().collect() })));
                message
            }
        }
    )*};
}

rules_as!(Rules, SetRulesRequest, GetRulesResponse);

impl From<&proto::SyncRequest> for Export {
    fn from(request: &proto::SyncRequest) -> Self {
        Self {
            paths: request.corpus.iter().map(PathBuf::from).collect(),
            force: request.force,
            memory: (request.memory_megabytes > 0).then_some((request.memory_megabytes as usize) << 20),
        }
    }
}

impl From<Synced> for proto::SyncResponse {
    fn from(Synced { added, changed, removed, unchanged, report }: Synced) -> Self {
        Self { added, changed, removed, unchanged, index: None, report: Some(report.into()) }
    }
}
