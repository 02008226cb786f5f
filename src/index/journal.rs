//! A change as the journal holds it: its postcard form, and after that what format 1 had no place
//! for: the time at which it was made, the hits of its searches, and the rules that came with format 3.

use super::change::Change;
use crate::error::{Error, Result};
use crate::store::{Disk, numbered};

/// Seconds since 1970.
pub fn now() -> i64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64)
}

pub fn encode(change: &Change, time: i64) -> Vec<u8> {
    let hits: Vec<Option<u32>> = match change {
        Change::Record(searches) => searches.iter().map(|search| search.hits).collect(),
        _ => Vec::new(),
    };
    let rules = match change {
        Change::SetRules(rules) => Some((&rules.synonyms, &rules.pin, &rules.ban)),
        _ => None,
    };
    postcard::to_stdvec(&(change, time, hits, rules)).expect("a change is plain data")
}

/// A change, and its time if it has one.
pub fn read(disk: &Disk, index: &str, number: u64) -> Result<(Change, Option<i64>)> {
    let bytes = disk.blob(&numbered("journal", index, number)).read_all()?;
    let (mut change, rest) =
        postcard::take_from_bytes(&bytes).map_err(|_| Error::damaged("an index's `journal` section"))?;
    let Ok(((time, hits), rest)) = postcard::take_from_bytes::<(i64, Vec<Option<u32>>)>(rest) else {
        return Ok((change, None));
    };
    if let (Change::SetRules(rules), Ok(Some(later))) = (&mut change, postcard::from_bytes(rest)) {
        (rules.synonyms, rules.pin, rules.ban) = later;
    }
    if let Change::Record(searches) = &mut change {
        for (search, hits) in searches.iter_mut().zip(hits) {
            search.hits = hits;
        }
    }
    Ok((change, Some(time)))
}
