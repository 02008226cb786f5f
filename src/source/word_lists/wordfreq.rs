//! Finds the word frequencies that Python's wordfreq package has installed.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::error::{Error, Result};

const FIND: &str = "import importlib.util as u; print(u.find_spec('wordfreq').submodule_search_locations[0])";

/// The file for the language that has this code.
pub fn find(code: &str) -> Result<PathBuf> {
    // Python looks for modules in its working folder first, which must not be the corpus's.
    let found = Command::new("python3").args(["-c", FIND]).current_dir("/").stdin(Stdio::null()).output();
    let Some(found) = found.ok().filter(|found| found.status.success()) else {
        return Err(Error::Invalid("--background auto found no wordfreq; run `python3 -m pip install wordfreq` on the machine that builds the index".into()));
    };
    let folder = PathBuf::from(String::from_utf8_lossy(&found.stdout).trim_end()).join("data");
    // wordfreq has one list for Croatian and its neighbours, and its own codes for Norwegian and Tagalog.
    let name = match code {
        "bs" | "hr" | "sr" => "sh",
        "no" => "nb",
        "tl" => "fil",
        code => code,
    };
    let mut files = ["large", "small"].into_iter().map(|size| folder.join(format!("{size}_{name}.msgpack.gz")));
    files.find(|file| file.is_file()).ok_or_else(|| {
        Error::Invalid(format!("wordfreq has no list for the index's language, `{code}`; name the language with --set language=CODE, or a file with --background FILE"))
    })
}
