//! The engines that one command pulls from, and where their copies go.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::{NamedTempFile, TempDir};

use super::address::{Address, Kind};
use super::client::{Client, Fault};
use super::copy::{About, CopyWriter};
use super::{meilisearch, opensearch};
use crate::cli::output::printable;
use crate::error::{Error, Result};
use crate::index::UPLOADS;
use crate::source::engine_copy::{self, ADDRESS, DOCUMENTS, EXTENSION, SYNONYMS};
use crate::source::limits::LARGEST_DOCUMENT;
use crate::source::waiting::temporary_error;
use crate::store::{check_name, files};
use crate::{Sources, proto};

/// How many documents are asked for at once, unless so many are too large to hold.
const PAGE_SIZE: u64 = 1_000;
/// How long to wait before each new attempt at an index that keeps changing. A batch of updates takes seconds.
const PAUSES: [Duration; 4] = [Duration::ZERO, Duration::from_secs(1), Duration::from_secs(2), Duration::from_secs(4)];
/// The file in a store that lists the engines which commands on its own machine have named.
const NAMED: &str = "engines";

struct Pull {
    address: Address,
    /// Holds the copy until the command ends.
    scratch: TempDir,
    /// The copy in the store that this one is to replace.
    replaces: Option<PathBuf>,
}

#[derive(Default)]
pub struct Pulls(Vec<Pull>);

impl Pulls {
    /// Takes the engines out of a corpus, and leaves the folders that their copies will be in.
    pub fn named_in(corpus: &mut [PathBuf]) -> Result<Self> {
        let mut pulls = Vec::new();
        for source in corpus {
            if let Some(address) = Address::of(&source.to_string_lossy())? {
                let pull = Pull::new(address, None)?;
                *source = pull.folder();
                pulls.push(pull);
            }
        }
        Ok(Self(pulls))
    }

    /// Whether any engine was ever pulled into a store by a command that had it open.
    pub fn are_known_to(store: &Path) -> bool {
        store.join(NAMED).is_file()
    }

    /// The engines of an index's `corpus`. A client's upload or a restored archive may name any address, so only those
    /// that were named on this machine are called.
    pub fn again(store: &Path, corpus: &[PathBuf]) -> Result<Self> {
        let (named, mut pulls) = (fs::read_to_string(store.join(NAMED)).unwrap_or_default(), Vec::new());
        let uploads = std::path::absolute(store.join(UPLOADS)).map_err(Error::io(store))?;
        for copy in corpus.iter().filter(|copy| copy.starts_with(&uploads)) {
            let source = engine_copy::address(copy).filter(|source| named.lines().any(|line| line == source));
            if let Some(address) = Address::of(&source.unwrap_or_default())? {
                pulls.push(Pull::new(address, Some(copy.clone()))?);
            }
        }
        Ok(Self(pulls))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Pulls each engine for as long as that `is_wanted`, which is asked after every page.
    pub fn run(&self, is_wanted: &dyn Fn() -> bool) -> Result<Vec<About>> {
        self.0.iter().map(|pull| tokio::task::block_in_place(|| pull.run(is_wanted))).collect()
    }

    /// Pulls each engine, and has `sources` read the documents as it does, unless they or the `earlier` ones say how.
    pub fn run_for(&self, sources: &mut Sources, earlier: &Sources) -> Result<()> {
        for (about, _) in self.run(&|| true)?.into_iter().zip(&self.0).filter(|(_, pull)| pull.replaces.is_none()) {
            if sources.ids.is_empty() && earlier.ids.is_empty() {
                sources.ids.extend(about.id.map(|id| id.to_lowercase()));
            }
            for field in about.unsearched.iter().map(|field| field.to_lowercase()) {
                let is_said = |by: &Sources| by.fields.contains_key(&field) || by.fields.contains_key("*");
                if !is_said(sources) && !is_said(earlier) {
                    sources.fields.insert(field, 0);
                }
            }
        }
        Ok(())
    }

    /// Puts the copies among the uploads of a store that this process has open, and points `corpus` at them there.
    /// The store removes those that no index comes to be built from.
    pub fn keep_in(&self, store: &Path, index: &str, corpus: &mut [PathBuf]) -> Result<()> {
        for pull in &self.0 {
            check_name(index)?;
            let kept = pull.keep_in(store, index).map_err(Error::io(store))?;
            corpus.iter_mut().filter(|path| **path == pull.folder()).for_each(|path| path.clone_from(&kept));
        }
        Ok(())
    }

    /// Takes back a build's warnings that the copies may be old.
    pub fn vouch_in(&self, report: &mut proto::Report) {
        report.warnings.retain(|warning| self.0.iter().all(|pull| *warning != engine_copy::stale(&pull.address.shown)));
    }
}

impl Pull {
    fn new(address: Address, replaces: Option<PathBuf>) -> Result<Self> {
        let pull = Self { address, scratch: tempfile::tempdir().map_err(temporary_error)?, replaces };
        fs::create_dir(pull.folder()).map_err(temporary_error)?;
        Ok(pull)
    }

    fn name(&self) -> PathBuf {
        let index = self.address.index.chars().filter(|&letter| letter.is_ascii_alphanumeric() || letter == '-');
        let index: String = index.take(64).collect();
        Path::new(if index.is_empty() { "index" } else { &index }).with_extension(EXTENSION)
    }

    fn folder(&self) -> PathBuf {
        self.scratch.path().join(self.name())
    }

    fn run(&self, is_wanted: &dyn Fn() -> bool) -> Result<About> {
        let (shown, mut page_size, mut pauses) = (&self.address.shown, PAGE_SIZE, PAUSES.into_iter());
        let why = loop {
            match self.attempt(page_size, is_wanted) {
                Ok(about) => {
                    about.warnings.iter().for_each(|warning| eprintln!("warning: {shown}: {}", printable(warning)));
                    return Ok(about);
                }
                Err(Fault::TooLarge) if page_size > 1 => page_size /= 10,
                Err(Fault::TooLarge) => break format!("an answer is over the limit of {LARGEST_DOCUMENT} bytes"),
                Err(Fault::Changed) => match pauses.next() {
                    Some(pause) => std::thread::sleep(pause),
                    None => {
                        let attempts = PAUSES.len() + 1;
                        break format!("it changed during each of {attempts} attempts; pull it when it is quieter");
                    }
                },
                Err(Fault::Denied(why) | Fault::Failed(why)) => break why,
                Err(Fault::Cancelled) => return Err(Error::Cancelled),
            }
        };
        Err(Error::Invalid(format!("cannot pull {shown}, so nothing was changed: {why}")))
    }

    fn attempt(&self, page_size: u64, is_wanted: &dyn Fn() -> bool) -> Result<About, Fault> {
        let (client, folder) = (Client::new(&self.address)?, self.folder());
        let mut copy = CopyWriter::new(&folder, &self.address.shown, is_wanted)?;
        let about = match self.address.kind {
            Kind::OpenSearch | Kind::Elasticsearch => opensearch::pull(&client, page_size, &mut copy)?,
            Kind::Meilisearch => meilisearch::pull(&client, page_size, &mut copy)?,
        };
        copy.finish(&about).map(|()| about)
    }

    fn keep_in(&self, store: &Path, index: &str) -> io::Result<PathBuf> {
        let uploads = std::path::absolute(store.join(UPLOADS).join(index))?;
        fs::create_dir_all(&uploads)?;
        let kept = match &self.replaces {
            Some(kept) => kept.clone(),
            None => tempfile::tempdir_in(&uploads)?.keep().join(self.name()),
        };
        fs::create_dir_all(&kept)?;
        for name in [ADDRESS, DOCUMENTS, SYNONYMS] {
            let Some(file) = engine_copy::file(&self.folder(), name) else { continue };
            // A crash leaves the old file or the new.
            let mut partial = NamedTempFile::new_in(&uploads)?;
            io::copy(&mut File::open(file)?, partial.as_file_mut())?;
            partial.as_file().sync_all()?;
            partial.persist(kept.join(name))?;
        }
        files::sync(&kept)?;
        let list = store.join(NAMED);
        if !fs::read_to_string(&list).is_ok_and(|named| named.lines().any(|line| line == self.address.shown)) {
            writeln!(File::options().create(true).append(true).open(list)?, "{}", self.address.shown)?;
        }
        Ok(kept)
    }
}
