//! What a build takes from its request, and what it keeps of the index as it was.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::generation::{Generation, Manifest};
use super::live::{Frozen, Open, complete};
use super::store::Store;
use super::uploads::Uploads;
use crate::error::{Error, Result};
use crate::plain::Rules;
use crate::snapshot::settings::Settings;
use crate::source::documents::published;
use crate::source::{Reading, Sources, engine_copy};

/// The most fields that a result can show.
const MOST_SHOWN: usize = 16;

/// How to build an index.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Build {
    /// What to change of the sources and their flags. The index keeps whatever is not named.
    pub sources: Sources,
    /// Settings to change, by name. The index keeps the others as they were.
    pub settings: BTreeMap<String, String>,
    /// Start from no earlier source, flag or setting.
    pub afresh: bool,
    /// Go on even if the corpus that is read again seems cut short.
    pub force: bool,
    /// Forget the documents, searches and rules that came by live changes.
    pub drop_live: bool,
    /// The memory to count in, in bytes. Past it, counting spills to the temporary folder.
    pub memory: Option<usize>,
}

impl From<Sources> for Build {
    fn from(sources: Sources) -> Self {
        Self { sources, ..Self::default() }
    }
}

pub struct Plan {
    /// What the new generation's starts as.
    pub manifest: Manifest,
    /// The sources that are read.
    pub read: Sources,
    /// The paths of those that cannot be read again. What they gave is carried over.
    pub carried: Sources,
    /// Whether the corpus was not named, so that its files should hold much what they did.
    pub is_guarded: bool,
    /// Whether there are live changes to keep.
    pub has_live: bool,
    /// A field in which `--where` leaves out more than it did.
    pub narrowed: Option<String>,
    /// The index as it is now, if the build needs it.
    pub old: Option<Frozen>,
}

/// Makes each path of some sources absolute. It must exist.
pub fn make_absolute(sources: &mut Sources) -> Result<()> {
    for path in sources.paths_mut().filter(|path| *path != Path::new("-")) {
        path.metadata().map_err(Error::io(path))?;
        *path = std::path::absolute(&*path).map_err(Error::io(path))?;
    }
    Ok(())
}

impl Store {
    /// Plans a build. `check` hears of the files to be read before any is touched, and may refuse them.
    pub(super) fn plan(
        &self,
        name: &str,
        build: &Build,
        check: impl FnOnce(&Sources) -> Result<()>,
        warnings: &mut Vec<String>,
    ) -> Result<Plan> {
        let has_sources = build.sources.paths().next().is_some();
        let stored = match Generation::current(&self.disk, name).and_then(|generation| generation.manifest()) {
            Err(Error::UnknownIndex { .. }) if has_sources => self.clear(name).map(|()| None)?,
            Err(Error::Damaged { .. }) if has_sources && build.drop_live => None,
            manifest => Some(manifest?),
        };
        if build.afresh && !has_sources {
            return Err(Error::Invalid("--afresh forgets every source, so name some, as with --corpus".into()));
        }
        let earlier = stored.clone().filter(|_| !build.afresh).unwrap_or_default();
        let (mut read, mut settings) = (earlier.sources.clone(), earlier.settings.clone());
        read.update(&build.sources);
        settings.extend(build.settings.iter().map(|(name, value)| (name.replace('_', "-"), value.clone())));
        Settings::with(&settings)?;
        Error::check_limit("--show", read.show.len(), MOST_SHOWN, "fields")?;

        let carried = self.set_aside(name, &earlier, build, &mut read, warnings)?;
        check(&read)?;
        make_absolute(&mut read)?;
        let mut sources = read.clone();
        sources.update(&carried);
        let is_guarded = build.sources.corpus.is_empty()
            && !read.corpus.is_empty()
            && read.chooses_as(&earlier.sources)
            && !build.force;

        let last = complete(&self.disk, "journal", name)?.last().copied().unwrap_or(0);
        let (mut manifest, mut old) = (stored.clone().unwrap_or_default(), None);
        let has_live = !build.drop_live && (manifest.live_entries > 0 || last > manifest.folded);
        let is_needed = carried.paths().next().is_some() || (has_live && manifest.live_entries > 0);
        if stored.is_some() && (is_needed || is_guarded || has_live) {
            old = match self.as_read_with(name, &sources) {
                // Building again is the remedy for damage.
                Err(Error::Damaged { .. }) if !is_needed => None,
                frozen => Some(frozen?),
            };
        }
        if build.drop_live {
            manifest = Manifest {
                folded: manifest.folded.max(last),
                erased: BTreeMap::new(),
                live_rules: Rules::default(),
                withdrawn_rules: Rules::default(),
                ..manifest
            };
        } else if let Some(old) = &old {
            manifest = old.manifest.clone();
        }
        let named = &build.sources.corpus;
        if build.afresh || (!named.is_empty() && named.iter().all(|path| engine_copy::address(path).is_none())) {
            manifest.engine_rules = Rules::default();
        }
        let has_restored_sources = earlier.has_restored_sources && carried.paths().next().is_some();
        let manifest = Manifest { sources, settings, has_restored_sources, ..manifest };
        let narrowed = stored.and_then(|stored| published::narrowed(&stored.sources, &read).cloned());
        Ok(Plan { manifest, read, carried, is_guarded, has_live, narrowed, old })
    }

    /// Takes out of `read` each kind of source that was not named and cannot be read again.
    fn set_aside(
        &self,
        name: &str,
        earlier: &Manifest,
        build: &Build,
        read: &mut Sources,
        warnings: &mut Vec<String>,
    ) -> Result<Sources> {
        let (uploads, mut carried) = (Uploads::of(&self.disk, name), Sources::default());
        let is_uploaded = |path: &PathBuf| uploads.holding(path).is_some();
        if build.sources.corpus.is_empty() {
            let engines =
                read.corpus.iter().filter(|path| is_uploaded(path)).filter_map(|path| engine_copy::address(path));
            warnings.extend(engines.map(|address| engine_copy::stale(&address)));
        }
        if build.sources.paths().next().is_none() {
            if read.paths().any(|path| path == Path::new("-")) {
                return Err(Error::Invalid(format!(
                    "the index `{name}` was built from standard input, which cannot be read again; name its sources"
                )));
            }
            if read.corpus.iter().any(|path| is_uploaded(path) && engine_copy::address(path).is_none()) {
                warnings.push(
                    "this read the files that were uploaded before, so anything newer is missing; send the new ones with \
                     `respell sync FILE...`"
                        .into(),
                );
            }
            return Ok(carried);
        }
        // Whoever made an archive chose its paths, so those are read only on request.
        let is_gone = |path: &&PathBuf| {
            path.is_absolute() && (!path.exists() || (earlier.has_restored_sources && !is_uploaded(path)))
                || *path == Path::new("-")
        };
        for ((paths, aside), named) in read.kinds_mut().into_iter().zip(carried.kinds_mut()).zip(build.sources.kinds())
        {
            if let Some(path) = paths.iter().find(is_gone).filter(|_| named.is_empty()) {
                warnings.push(format!("{} was not read again, and what it gave before is kept", path.display()));
                *aside = std::mem::take(paths);
            }
        }
        let flags = |sources: &Sources| Sources { reading: Reading::default(), ..sources.without_paths() };
        if let Some(path) = carried.corpus.first().filter(|_| flags(read) != flags(&earlier.sources)) {
            let path = path.display();
            return Err(Error::Invalid(format!("the new flags need {path} to be read again; name it with --corpus")));
        }
        if let Some(path) = carried.corpus.first().filter(|_| build.drop_live) {
            let path = path.display();
            return Err(Error::Invalid(format!("--drop-live needs {path} to be read again; name it with --corpus")));
        }
        Ok(carried)
    }

    /// The index with all of its changes so far, of which those in the journal are read as `sources` say.
    fn as_read_with(&self, name: &str, sources: &Sources) -> Result<Frozen> {
        // This leaves the image in place, so the tables are only mapped once more.
        self.speller(name)?;
        let generation = Generation::current(&self.disk, name)?;
        let (manifest, tables) = generation.tables()?;
        Ok(Open::load(generation, (Manifest { sources: sources.clone(), ..manifest }, tables))?.freeze())
    }
}
