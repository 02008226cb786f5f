//! Reads [`Sources`] into a [`Builder`].

use std::sync::mpsc::sync_channel;

use super::Text;
use super::builder::Builder;
use crate::error::{Error, Result};
use crate::source::corpus::{self, Unparsed};
use crate::source::{Report, Sources, counted, counts, lexicon, log};

/// Documents are tokenised in batches of about this many bytes.
const BATCH: usize = 2 << 20;

impl Builder {
    /// Reads every source but the rules. `progress` hears the share of the corpus's files done
    /// and the number of documents, and can stop the work with an error.
    pub fn gather(
        &mut self,
        sources: &Sources,
        report: &mut Report,
        progress: &mut dyn FnMut(f32, u64) -> Result<()>,
    ) -> Result<()> {
        let (mut documents, reading) = (0, &sources.reading);
        if counted::is_counted(&sources.corpus, "corpus")? {
            self.gather_counted(Text::Corpus, &sources.corpus, report)?;
        } else {
            each_batch(sources, report, |batch, done| {
                documents += batch.len() as u64;
                self.add_documents(batch, sources)?;
                progress(done, documents)
            })?;
        }
        if counted::is_counted(&sources.log, "log")? {
            self.gather_counted(Text::Log, &sources.log, report)?;
        } else {
            self.add_searches(log::read(&sources.log, reading, report)?)?;
        }
        progress(1.0, documents)?;
        counts::read(&sources.counts, reading, report, |gram, count| self.add_count(gram, count))?;
        lexicon::read(&sources.lexicon, reading, report, |word| self.add_listed(word))?;
        progress(1.0, documents)
    }

    fn gather_counted(&mut self, text: Text, paths: &[std::path::PathBuf], report: &mut Report) -> Result<()> {
        // Live changes are not in the job's counts, so with any of them the entries are counted here.
        let takes_counts = !self.has_live(text);
        for path in paths {
            counted::read_entries(path, report, |entry| self.import(text, entry))?;
            if takes_counts {
                counted::read_grams(path, report, |words, count| self.import_gram(text, words, count))?;
            }
        }
        Ok(())
    }
}

/// Visits the corpus in batches, while another thread reads ahead.
fn each_batch(
    sources: &Sources,
    report: &mut Report,
    mut visit: impl FnMut(Vec<Unparsed>, f32) -> Result<()>,
) -> Result<()> {
    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(2);
        let reader = scope.spawn(move || {
            let (mut batch, mut size) = (Vec::new(), 0);
            corpus::read(&sources.corpus, &sources.reading, report, |document, done| {
                size += document.size() + 100;
                batch.push(document);
                if size >= BATCH {
                    size = 0;
                    sender.send((std::mem::take(&mut batch), done)).map_err(|_| Error::Cancelled)?;
                }
                Ok(())
            })?;
            sender.send((batch, 1.0)).map_err(|_| Error::Cancelled)
        });
        batches.into_iter().try_for_each(|(batch, done)| visit(batch, done))?;
        reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
