//! What a file that is not text is, and what its owner can do about it.

use std::path::Path;

use crate::error::Error;

/// What holds other files, or a table that has to be decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Tar,
    /// It may turn out to be a workbook, or a document of an office suite.
    Zip,
    Parquet,
}

impl Container {
    pub fn of(head: &[u8]) -> Option<Self> {
        /// Where a tar header has its mark.
        const USTAR: usize = 257;
        if infer::archive::is_zip(head) {
            Some(Self::Zip)
        } else if head.starts_with(b"PAR1\x15") {
            Some(Self::Parquet)
        } else {
            let marks: [&[u8]; 2] = [b"ustar\0", b"ustar  \0"];
            marks.iter().any(|mark| head.get(USTAR..).is_some_and(|rest| rest.starts_with(mark))).then_some(Self::Tar)
        }
    }
}

const AS_XLSX: &str = "save it as .xlsx or CSV, as with `soffice --convert-to xlsx FILE`";
const AS_TEXT: &str = "convert it, as with `pandoc FILE -o FILE.md` or `soffice --convert-to txt FILE`";
const MARC_AS_TABLE: &str =
    "export the fields that you need as CSV, as with MarcEdit or `catmandu convert MARC to CSV`";
const SQLITE_AS_TABLE: &str = "export a table, as with `sqlite3 -csv -header FILE 'select …'`";
const UNPACK: &str = "unpack it, and name the folder";

/// Whether a file's first bytes are those of a format.
type Test = fn(&[u8]) -> bool;

/// Formats that are not read, each with its name and a way to convert it. infer's tests for PDF and SQLite are not
/// used, since they also pass a text that mentions `%PDF` or starts with `SQLite`.
const BY_START: [(Test, &str, &str); 9] = [
    (|head| head.starts_with(b"%PDF-"), "PDF", "convert it, as with `pdftotext FILE`"),
    (infer::archive::is_rtf, "RTF", AS_TEXT),
    (|head| head.starts_with(b"!BDN"), "an Outlook mailbox", "convert it, as with `readpst FILE`"),
    (|head| head.starts_with(b"SQLite format 3\0"), "an SQLite database", SQLITE_AS_TABLE),
    (infer::archive::is_7z, "7-Zip", UNPACK),
    (infer::archive::is_rar, "RAR", UNPACK),
    (|head| head.starts_with(b"ARROW1\0"), "Arrow", "save it as Parquet"),
    (|head| head.starts_with(b"// <!-- <mdb:mork"), "Thunderbird's index of a mailbox", "name the file with no `.msf`"),
    (is_marc, "MARC", MARC_AS_TABLE),
];
/// The same for those that are zip archives, by an entry of theirs.
#[cfg(feature = "archives")]
const BY_ENTRY: [(&str, &str, &str); 5] = [
    ("word/document.xml", "a Word document", AS_TEXT),
    (
        "ppt/presentation.xml",
        "a PowerPoint presentation",
        "convert it, as with `soffice --convert-to pdf` and `pdftotext`",
    ),
    ("xl/workbook.bin", "a binary Excel workbook", AS_XLSX),
    ("META-INF/container.xml", "EPUB", AS_TEXT),
    (
        "META-INF/manifest.xml",
        "OpenDocument",
        "convert it, as with `soffice --convert-to xlsx FILE` or `--convert-to txt`",
    ),
];

/// A record's leader opens with its length and ends in `4500`, and its directory ends in a separator of fields.
fn is_marc(head: &[u8]) -> bool {
    head.len() > 24 && head[..5].iter().all(u8::is_ascii_digit) && head[20..22] == *b"45" && head.contains(&0x1E)
}

pub fn is_picture(head: &[u8]) -> bool {
    infer::image::is_png(head)
        || infer::image::is_jpeg(head)
        || infer::image::is_webp(head)
        || head.starts_with(b"GIF8")
}

fn refusal(path: &Path, format: &str, remedy: &str) -> Error {
    Error::input(path, None, format!("{format}, which is not read; {remedy}"))
}

/// The refusal of a known format that is not read.
pub fn unread(path: &Path, head: &[u8]) -> Option<Error> {
    if head.starts_with(b"\xD0\xCF\x11\xE0") {
        return Some(match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "xls" => refusal(path, "an Excel 97 workbook", AS_XLSX),
            Some(extension) if extension == "xlsx" => {
                refusal(path, "a workbook with a password", "save it without one")
            }
            Some(extension) if extension == "msg" => {
                refusal(path, "an Outlook message", "convert it with `msgconvert`")
            }
            _ => refusal(path, "an old Word or Office document", "convert it, as with `soffice --convert-to txt FILE`"),
        });
    }
    BY_START.iter().find(|known| known.0(head)).map(|(_, format, remedy)| refusal(path, format, remedy))
}

/// The same for a text that is a dump or a list of records, by its first lines.
pub fn unread_text(path: &Path, head: &str) -> Option<Error> {
    const FIRST_LINES: usize = 200;
    let lines = || head.lines().take(FIRST_LINES);
    let has = |starts: &[&str]| lines().any(|line| starts.iter().any(|start| line.starts_with(start)));
    let is_sql_file = path.to_string_lossy().to_lowercase().split('.').skip(1).any(|extension| extension == "sql");
    let opens_dump = lines().take(3).any(|line| line.starts_with("-- ") && line.to_lowercase().contains(" dump"));
    let has_rows = has(&["INSERT INTO ", "COPY ", "CREATE TABLE "]);
    let first = lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('%')).unwrap_or_default();
    let opens_entry = |line: &str| {
        let kind = line.strip_prefix('@').and_then(|rest| rest.split_once('{')).map(|(kind, _)| kind.trim_end());
        kind.is_some_and(|kind| !kind.is_empty() && kind.bytes().all(|byte| byte.is_ascii_alphabetic()))
    };
    let is_bib_file = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("bib"));
    let is_marc_xml = first.starts_with('<') && head.contains("leader>") && head.contains("datafield ");
    if opens_entry(first) || (is_bib_file && lines().any(opens_entry)) {
        Some(refusal(path, "BibTeX", "convert it, as with `pandoc FILE -t csljson -o FILE.json`"))
    } else if first.starts_with("TY  - ") {
        Some(refusal(path, "RIS", "convert it, as with `pandoc FILE -f ris -t csljson -o FILE.json`"))
    } else if is_marc_xml || first.starts_with("=LDR ") {
        Some(refusal(path, "MARC", MARC_AS_TABLE))
    } else if (is_sql_file && has_rows) || opens_dump || head.starts_with("PRAGMA foreign_keys=OFF;") {
        Some(refusal(path, "an SQL dump", "load it into its database, and export the table as CSV"))
    } else if lines().take(3).any(|line| line.contains("<mediawiki") && head.trim_start().starts_with('<')) {
        Some(refusal(
            path,
            "a MediaWiki dump",
            "convert it, as with `wikiextractor --json FILE`, and name the folder that it makes",
        ))
    } else {
        None
    }
}

/// The same for a zip archive, which `has` some entries.
#[cfg(feature = "archives")]
pub fn unread_zip(path: &Path, has: impl Fn(&str) -> bool) -> Option<Error> {
    BY_ENTRY.iter().find(|known| has(known.0)).map(|(_, format, remedy)| refusal(path, format, remedy))
}

/// The refusal of a format that this build has no code for.
#[cfg(not(all(feature = "excel", feature = "parquet")))]
pub fn left_out(path: &Path, format: &str, feature: &str) -> Error {
    refusal(path, format, &format!("build respell with its feature `{feature}`"))
}

/// The extension of a file that a site or a mail reader keeps beside its text.
pub fn asset_extension(path: &Path) -> Option<&'static str> {
    const ASSETS: &str = "png jpg jpeg gif webp avif svg ico bmp tif tiff js mjs cjs css scss map wasm webmanifest woff \
        woff2 ttf otf eot mp3 mp4 ogg webm mov inv msf ts mts tsx jsx vue svelte astro sass less";
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    if ["msgfilterrules.dat", "popstate.dat"].contains(&&*name) {
        return Some("dat");
    }
    // Sites are often served from compressed copies.
    let (_, extension) = name.trim_end_matches(".gz").trim_end_matches(".br").rsplit_once('.')?;
    ASSETS.split(' ').find(|&asset| asset == extension)
}
