//! The built-in English lexicon, from SCOWL, with word frequencies from CMU Sphinx and parts of speech from
//! WordNet. Every index shares the one copy.

use std::io::read_to_string;
use std::sync::OnceLock;

use super::background::probability;
use super::interface::Evidence;
use super::letters::Letters;
use super::word::Word;
use crate::tables::layout::image::mappable;
use crate::tables::words::dictionary::{Dictionary, WordList};
use crate::tables::words::traits::Grade;
use crate::tables::words::vocabulary::BuiltIn;

/// SCOWL's size classes, and the share of running text that Zipf's law gives one word of each.
const CLASSES: [(u8, f32); 8] =
    [(10, 1.8e-4), (20, 2e-5), (35, 2.4e-6), (40, 1.5e-6), (50, 7e-7), (55, 3e-7), (60, 3e-7), (70, 6e-8)];
/// The most that a word gets which has no frequency of its own.
const UNHEARD: f32 = 1e-7;
/// Words of this class are in no lexicon, and have only a frequency.
pub const UNLISTED: u8 = 95;
/// Classes up to this one hold everyday words.
pub const EVERYDAY: u8 = 35;
/// Words up to this class are in people's searches.
pub const FAMILIAR: u8 = 50;

/// The lexicon, and the character model of every index that is in English.
pub struct EnglishTables {
    pub words: BuiltIn,
    pub letters: Letters,
}

mappable!(EnglishTables { words, letters });

/// They are mapped from the first store that has them. Until then, whoever needs them builds them.
pub static TABLES: OnceLock<EnglishTables> = OnceLock::new();

#[inline]
pub fn english() -> &'static EnglishTables {
    TABLES.get_or_init(build)
}

/// Makes what no store keeps of it, if it is in use, for a process that will answer many queries.
pub fn prepare() {
    if let Some(tables) = TABLES.get() {
        tables.words.dictionary().prepare();
    }
}

pub fn build() -> EnglishTables {
    let packed: &[u8] = include_bytes!("../../models/english.txt.gz");
    let text = read_to_string(flate2::read::GzDecoder::new(packed)).expect("scripts/english.sh writes gzipped UTF-8");
    let entry = |line| {
        let mut cells = str::split(line, '\t');
        let (key, class, rarity) = (cells.next()?, cells.next()?.parse().ok()?, cells.next()?.parse().ok()?);
        let senses = cells.next()?.as_bytes().first_chunk().map_or([0; 4], |digits| digits.map(|digit| digit - b'0'));
        Some((key, Grade { class, rarity, senses }))
    };
    let (keys, grades): (Vec<&str>, Vec<Grade>) = text.lines().filter_map(entry).unzip();
    // Work that this waited for in a shared pool could itself be waiting for the lexicon.
    let build = || Dictionary::lean(WordList::new(&keys, grades.partition_point(|grade| grade.class <= EVERYDAY)));
    let pool = rayon::ThreadPoolBuilder::new().build().expect("threads can be started");
    let dictionary =
        std::thread::scope(|scope| scope.spawn(|| pool.install(build)).join()).expect("the lexicon is well formed");
    EnglishTables { letters: Letters::new(&dictionary), words: BuiltIn::new(dictionary, grades) }
}

/// The lexicon as evidence, which is the background of every index in English.
pub struct English;

impl Evidence for English {
    fn name(&self) -> &str {
        "english"
    }

    fn probability(&self, word: Word<'_>) -> f32 {
        match word.vocabulary().built_in_grade(word.id()) {
            Grade { class: 0, .. } => 0.0,
            Grade { class, rarity: 0, .. } => {
                CLASSES.iter().find(|entry| entry.0 == class).map_or(0.0, |entry| entry.1.min(UNHEARD))
            }
            Grade { rarity, .. } => probability(rarity),
        }
    }
}
