//! Puts counts, warnings and messages into text for a terminal.

use crate::proto;
pub use crate::source::summary::plural;

/// Says how sources were read, and what was left out or guessed.
pub fn warn(report: &proto::Report) {
    report.sources.iter().for_each(|source| eprintln!("Read {}", printable(source)));
    if report.assets > 0 {
        let (files, kinds) = (plural(report.assets, "file"), printable(&report.asset_extensions.join(", ")));
        eprintln!("Passed over {files} with no text to search, such as images and scripts ({kinds})");
    }
    if report.rows_without_user > 0 {
        eprintln!(
            "No user in {}. Such rows count only for what the documents and word lists hold, unless `rows-as-people` \
             is on. If a column says who searched, name it with --user-column",
            plural(report.rows_without_user, "row")
        );
    }
    report.warnings.iter().for_each(|warning| eprintln!("warning: {}", printable(warning)));
    let skipped = report.skipped_files.saturating_sub(report.assets);
    if skipped + report.bad_rows > 0 {
        eprintln!("warning: left out {} and {}", plural(skipped, "file"), plural(report.bad_rows, "bad row"));
    }
}

/// Text with no control characters, which could break a line of output or drive a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A message with no password in any of its URLs, and no key in an engine's.
pub fn without_credentials(message: &str) -> String {
    let hidden = |word: &str| {
        let (scheme, rest) = word.split_once("://")?;
        let (credentials, place) = rest.rsplit_once('@')?;
        (credentials.contains(':') || scheme.contains('+')).then(|| format!("{scheme}://…@{place}"))
    };
    message.split_inclusive(char::is_whitespace).map(|word| hidden(word).unwrap_or_else(|| word.into())).collect()
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a message is plain data")
}
