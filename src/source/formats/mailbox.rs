//! What a mail reader has noted of a message, as the cells `folder` and `flag`.

use std::path::Path;

use mail_parser::MessageParser;

type Cells = Vec<(String, String)>;

/// Thunderbird's flags for a message that waits to be compacted away, and for one that is deleted on its IMAP server.
const MOZILLA_DELETED: [(&str, u32); 2] = [("X-Mozilla-Status", 0x8), ("X-Mozilla-Status2", 0x20_0000)];
/// Gmail puts no more labels than this on a message.
const MOST_LABELS: usize = 10_000;

fn cell(name: &str, value: &str) -> (String, String) {
    (name.into(), value.trim().into())
}

/// The cells that the messages of the file at `path` have by its name, and by its `place` in its source.
pub fn filing(path: &Path, place: &str, is_mbox: bool) -> Cells {
    // An mbox is a folder itself. Maildir++ writes `.INBOX.Trash`, and Thunderbird `Trash.sbd`.
    let folders = if is_mbox { place } else { place.rsplit_once('/').map_or("", |(folders, _)| folders) };
    let mut cells: Cells = folders.split(['/', '.']).map(|folder| cell("folder", folder)).collect();
    // A Maildir's name ends in its flags, as in `17.host:2,ST`.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if let Some((_, flags)) = name.rsplit_once("2,").filter(|(unique, _)| unique.ends_with([':', ';', '!'])) {
        cells.extend(flags.contains('T').then(|| cell("flag", "deleted")));
        cells.extend(flags.contains('D').then(|| cell("flag", "draft")));
    }
    cells
}

/// The cells that a message has by the headers that mail readers add.
pub fn marks(message: &[u8]) -> Cells {
    let parser = MessageParser::new().header_text("X-Gmail-Labels").default_header_raw();
    let Some(message) = parser.parse_headers(message.trim_ascii_start()) else { return Cells::new() };
    let header = |name: &'static str| message.header(name).and_then(|value| value.as_text()).unwrap_or_default().trim();
    let has_bit =
        |&(name, bit): &(&'static str, u32)| u32::from_str_radix(header(name), 16).is_ok_and(|flags| flags & bit != 0);
    // Other programs write a letter for each flag, as in `Status: ROD`.
    let is_flagged = |name| header(name).contains('D') && header(name).chars().all(|flag| "ROADFT ".contains(flag));
    let is_deleted = MOZILLA_DELETED.iter().any(has_bit) || is_flagged("X-Status") || is_flagged("Status");
    let mut cells: Cells =
        header("X-Gmail-Labels").split(',').take(MOST_LABELS).map(|label| cell("folder", label)).collect();
    cells.extend(is_deleted.then(|| cell("flag", "deleted")));
    cells
}
