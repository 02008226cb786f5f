//! Reads pinyin as the characters that the index has in a row: `shouji` as `手机`.

use super::alphabets::TRANSLITERATED;
use super::finder::{Finder, Source};
use super::restatement::{Reason, Restatement};
use crate::order::Order;
use crate::snapshot::{Mixture, UNSEEN};
use crate::tables::words::vocabulary::WordId;
use crate::text::han;

/// Fewer letters are more often initials or a brand.
const FEWEST_LETTERS: usize = 4;
/// This bounds the ways to cut a token into syllables.
const MOST_LETTERS: usize = 40;
/// As in `zhuang`.
const LONGEST_SYLLABLE: usize = 6;
/// What may be left to type of a syllable.
const SYLLABLE_ENDS: &str = "a e i o u n g ai an ao ei en ia ie in iu ng ou ua ue ui un uo ang eng ian iao ing ong \
    uai uan iang iong uang";
/// How many readings of the letters so far are followed up.
const BEAM: usize = 24;

/// Characters, each with where its syllable ends, and their log probability.
type Path = (Vec<(WordId, usize)>, f32);

pub struct Pinyin;

impl Source for Pinyin {
    fn mends(&self) -> bool {
        true
    }

    fn add(&self, finder: &mut Finder) {
        let (evidence, vocabulary) = (finder.snapshot.evidence(), finder.snapshot.vocabulary());
        if !vocabulary.has_other_alphabets() || !vocabulary.language().is_typed_in_pinyin() {
            return;
        }
        for token in finder.words().filter(|token| token.key.is_ascii() && !token.is_known()) {
            if !(FEWEST_LETTERS..=MOST_LETTERS).contains(&token.key.len()) {
                continue;
            }
            let path =
                |rest: &str| best_path(evidence, &format!("{}{rest}", token.key)).filter(|path| path.0.len() > 1);
            // A box may stop inside its last syllable.
            let finished = || {
                let paths = SYLLABLE_ENDS.split(' ').filter(|_| finder.is_open(token.bytes.end)).filter_map(path);
                paths.filter(|path| path.0[path.0.len() - 2].1 < token.key.len()).max_by(|a, b| a.1.total_cmp(&b.1))
            };
            let Some((characters, _)) = path("").or_else(finished) else { continue };
            let text = characters.into_iter().map(|(word, _)| vocabulary.text(word)).collect();
            finder
                .found
                .push(Restatement { prior: TRANSLITERATED, ..Restatement::new(token.bytes(), text, Reason::Keyed) });
        }
    }
}

fn best_path(evidence: &Mixture, letters: &str) -> Option<Path> {
    let mut paths: Vec<Vec<Path>> = vec![Vec::new(); letters.len() + 1];
    paths[0].push(Path::default());
    for start in 0..=letters.len() {
        paths[start].best_first(|path| path.1);
        paths[start].truncate(BEAM);
        let (reached, later) = paths.split_at_mut(start + 1);
        for end in (start + 1..=letters.len().min(start + LONGEST_SYLLABLE)).filter(|_| !reached[start].is_empty()) {
            for character in han::of_syllable(&letters[start..end]) {
                let word = evidence.vocabulary().find(character.encode_utf8(&mut [0; 4]));
                let alone = evidence.probability(word);
                for (before, score) in reached[start].iter().filter(|_| alone > 0.0 && evidence.admits(word)) {
                    let (probability, is_seen) =
                        before.last().map_or((alone, true), |last| evidence.follow(&[last.0], word, alone));
                    if is_seen {
                        later[end - start - 1]
                            .push(([&before[..], &[(word, end)]].concat(), score + probability.max(UNSEEN).ln()));
                    }
                }
            }
        }
    }
    paths.pop()?.into_iter().next()
}
