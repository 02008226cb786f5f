//! Writes what an engine gives into a folder, with a progress bar.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::client::Fault;
use crate::source::engine_copy::{ADDRESS, DOCUMENTS, SYNONYMS};

/// What an engine says of its index beside the documents.
#[derive(Default)]
pub struct About {
    /// Lines of Lucene's `synonyms.txt`, unless the engine would not show them.
    pub synonyms: Option<Vec<String>>,
    /// The field that names its documents.
    pub id: Option<String>,
    /// The fields that it does not search.
    pub unsearched: Vec<String>,
    pub warnings: Vec<String>,
}

impl About {
    /// Goes on without the settings if the credentials allow only the documents.
    pub fn if_allowed<T>(&mut self, settings: Result<T, Fault>) -> Result<Option<T>, Fault> {
        match settings {
            Err(Fault::Denied(why)) => {
                self.warnings.push(format!("its synonyms and other settings were not pulled, since {why}"));
                Ok(None)
            }
            settings => settings.map(Some),
        }
    }
}

pub struct CopyWriter<'a> {
    folder: &'a Path,
    out: BufWriter<File>,
    bar: ProgressBar,
    is_wanted: &'a dyn Fn() -> bool,
    /// How many documents it has.
    pub count: u64,
}

impl<'a> CopyWriter<'a> {
    pub fn new(folder: &'a Path, address: &str, is_wanted: &'a dyn Fn() -> bool) -> Result<Self, Fault> {
        fs::create_dir_all(folder)?;
        fs::write(folder.join(ADDRESS), address)?;
        let template = "{spinner} [{bar:30}] {percent:>3}% Pulling, {human_pos} documents";
        let style = ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ");
        let bar = ProgressBar::new(1).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(std::time::Duration::from_millis(120));
        Ok(Self { folder, out: BufWriter::new(File::create(folder.join(DOCUMENTS))?), bar, is_wanted, count: 0 })
    }

    /// Adds a document's JSON as a hit, so that nothing in it can pass for a response or a bulk action.
    pub fn add(&mut self, id: &str, json: &str) -> Result<(), Fault> {
        self.count += 1;
        // A line break in JSON is never inside a string.
        let (id, json) = (serde_json::Value::from(id), json.replace(['\n', '\r'], " "));
        Ok(writeln!(self.out, r#"{{"_index":"","_id":{id},"_source":{json}}}"#)?)
    }

    /// Tells whether a page was the last, and refuses one that leaves the documents short of their `total` or past it.
    pub fn end_page(&mut self, is_empty: bool, total: u64) -> Result<bool, Fault> {
        if self.count > total || (is_empty && self.count < total) {
            return Err(Fault::Failed(format!("it gave {} documents, and its total is {total}", self.count)));
        }
        self.bar.set_length(total);
        self.bar.set_position(self.count);
        if (self.is_wanted)() { Ok(is_empty) } else { Err(Fault::Cancelled) }
    }

    pub fn finish(mut self, about: &About) -> Result<(), Fault> {
        if let Some(lines) = &about.synonyms {
            fs::write(self.folder.join(SYNONYMS), lines.join("\n"))?;
        }
        Ok(self.out.flush()?)
    }
}
