//! The folder in which the command line saves what it has pulled from a search engine. It stands in a corpus.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::limits::{LARGEST_DOCUMENT, LONGEST_NAME};
use super::report::Report;
use super::summary::plural;
use super::word_lists::synonyms::Synonyms;
use crate::error::{Error, Result};
use crate::plain::Rules;

pub const EXTENSION: &str = "engine";
/// Says where the copy came from, with no credentials.
pub const ADDRESS: &str = "address";
pub const DOCUMENTS: &str = "documents.jsonl";
/// In Lucene's format. It is missing if the engine would not show its synonyms.
pub const SYNONYMS: &str = "synonyms.txt";

/// One of a copy's files. A link is none, since it could lead out of the folders that a server may read.
pub fn file(copy: &Path, name: &str) -> Option<PathBuf> {
    let is_copy = copy.extension().is_some_and(|extension| extension == EXTENSION);
    Some(copy.join(name)).filter(|file| is_copy && file.symlink_metadata().is_ok_and(|found| found.is_file()))
}

/// Where a source was pulled from, if it is a copy.
pub fn address(source: &Path) -> Option<String> {
    let mut address = String::new();
    File::open(file(source, ADDRESS)?).ok()?.take(LONGEST_NAME as u64).read_to_string(&mut address).ok()?;
    Some(address)
}

/// The synonyms of the copies in a corpus, unless none has a file of them.
pub fn synonyms(corpus: &[PathBuf], report: &mut Report) -> Result<Option<Rules>> {
    let mut all = None;
    for (copy, file) in corpus.iter().filter_map(|copy| Some((copy, file(copy, SYNONYMS)?))) {
        // The file is not the user's, so they hear of it by its engine.
        let name = format!("the synonyms of {}", address(copy).unwrap_or_default());
        let size = file.metadata().map_err(Error::io(&file))?.len();
        Error::check_limit(&name, size as usize, LARGEST_DOCUMENT, "bytes")?;
        let mut synonyms = Synonyms::default();
        synonyms.read(Path::new(&name), &fs::read_to_string(&file).map_err(Error::io(&file))?, report);
        let rules = synonyms.into_rules();
        report.sources.extend((rules.count() > 0).then(|| format!("{name}: {}", plural(rules.count() as u64, "rule"))));
        all.get_or_insert_with(Rules::default).extend(rules);
    }
    Ok(all)
}

/// The warning of a build that has read a copy which it was not given.
pub fn stale(address: &str) -> String {
    format!("this read what was last pulled from {address}, so anything newer is missing; run `respell sync {address}`")
}
