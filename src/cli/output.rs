//! Puts counts, warnings and messages into text for a terminal.

use crate::proto;

/// Says how logs were read, and what was left out or guessed.
pub fn warn(report: &proto::Report) {
    report.logs.iter().for_each(|log| eprintln!("Read {}", printable(log)));
    if report.rows_without_user > 0 {
        eprintln!(
            "warning: no user in {}. Each such row counts as another person, so the privacy threshold (min-users) \
             counts searches, and nobody can be erased from them. If a column says who searched, name it with \
             --user-column",
            plural(report.rows_without_user, "row")
        );
    }
    report.warnings.iter().for_each(|warning| eprintln!("warning: {}", printable(warning)));
    if report.skipped_files + report.bad_rows > 0 {
        eprintln!(
            "warning: left out {} and {}",
            plural(report.skipped_files, "file"),
            plural(report.bad_rows, "bad row")
        );
    }
}

pub fn plural(count: u64, thing: &str) -> String {
    format!("{} {thing}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

/// Text with no control characters, which could break a line of output or drive a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a message is plain data")
}
