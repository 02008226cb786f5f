//! Reads [`Sources`] into a [`Builder`].

use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::collect::Builder;
use crate::error::{Error, Result};
use crate::snapshot::Text;
use crate::snapshot::settings::Settings;
use crate::source::documents::unparsed::Unparsed;
use crate::source::documents::{corpus, counted};
use crate::source::logs::log;
use crate::source::word_lists::wordfreq;
use crate::source::word_lists::{background, counts, lexicon};
use crate::source::{Report, Sources};

/// Documents are tokenised in batches of about this many bytes.
const BATCH: usize = 2 << 20;
/// While a source is being read, whoever asked for it gets a chance to cancel this often.
const HEARTBEAT: Duration = Duration::from_millis(50);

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
            watched(report, || progress(0.0, 0), |report| self.gather_counted(Text::Corpus, sources, report))?;
        } else {
            each_batch(sources, report, |batch, done| {
                documents += batch.len() as u64;
                self.add_documents(batch, sources)?;
                progress(done, documents)
            })?;
        }
        let mut heartbeat = || progress(1.0, documents);
        if counted::is_counted(&sources.log, "log")? {
            watched(report, &mut heartbeat, |report| self.gather_counted(Text::Log, sources, report))?;
        } else {
            let mut sorter = self.sorter();
            watched(report, &mut heartbeat, |report| {
                log::each(&sources.log, reading, report, &mut |search| sorter.push(search))
            })?;
            self.add_sorted(sorter)?;
        }
        heartbeat()?;
        watched(report, &mut heartbeat, |report| {
            counts::read(&sources.counts, reading, report, |gram, count| self.add_count(gram, count))?;
            background::read(&sources.background, reading, report, |word, share| self.add_background(word, share))?;
            lexicon::read(&sources.lexicon, reading, report, |word, listing| self.add_listed(word, listing))
        })?;
        heartbeat()
    }

    /// Adds wordfreq's frequencies for the language of what has been gathered, if the sources ask for that.
    pub fn find_background(&mut self, sources: &Sources, settings: &Settings, report: &mut Report) -> Result<()> {
        if !sources.wants_background_found() {
            return Ok(());
        }
        self.add_nameless(settings)?;
        let path = wordfreq::find(&self.language(settings))?;
        background::read(&[path], &sources.reading, report, |word, share| self.add_background(word, share))
    }

    fn gather_counted(&mut self, text: Text, sources: &Sources, report: &mut Report) -> Result<()> {
        // Live changes are not in the job's counts, so with any of them the entries are counted here.
        let takes_counts = !self.has_live(text);
        for path in if text == Text::Corpus { &sources.corpus } else { &sources.log } {
            counted::read_entries(path, report, |entry| self.import(text, entry, sources))?;
            if takes_counts {
                counted::read_grams(path, report, |words, count| self.import_gram(text, words, count))?;
            }
        }
        Ok(())
    }
}

/// Runs `read` on another thread, and stops it as soon as `heartbeat` fails.
fn watched<T: Send>(
    report: &mut Report,
    mut heartbeat: impl FnMut() -> Result<()>,
    read: impl FnOnce(&mut Report) -> Result<T> + Send,
) -> Result<T> {
    let meter = report.meter.clone();
    std::thread::scope(|scope| {
        let (running, ended) = sync_channel::<()>(0);
        let reader = scope.spawn(move || {
            let _running = running;
            read(report)
        });
        while ended.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
            heartbeat().inspect_err(|_| meter.stop())?;
        }
        reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Visits the corpus in batches, while another thread reads ahead. When none comes for a while,
/// an empty one is visited, so that `visit` can stop the reading.
fn each_batch(
    sources: &Sources,
    report: &mut Report,
    mut visit: impl FnMut(Vec<Unparsed>, f32) -> Result<()>,
) -> Result<()> {
    let meter = report.meter.clone();
    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(2);
        let reader = scope.spawn(move || {
            let (mut batch, mut size) = (Vec::new(), 0);
            corpus::read(sources, report, |document, done| {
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
        let mut done = 0.0;
        loop {
            let batch;
            (batch, done) = match batches.recv_timeout(HEARTBEAT) {
                Ok(next) => next,
                Err(RecvTimeoutError::Timeout) => (Vec::new(), done),
                Err(RecvTimeoutError::Disconnected) => break,
            };
            visit(batch, done).inspect_err(|_| meter.stop())?;
        }
        reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
