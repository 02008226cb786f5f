//! Reads pinyin as the characters that the index has in a row: `shouji` as `手机`.

use super::token::{Kind, Rewrite, Token};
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

/// Tells whether any was found. A token that ends at `unfinished_at` may stop inside its last syllable.
pub fn read(evidence: &Mixture, tokens: &mut Vec<Token>, unfinished_at: Option<usize>) -> bool {
    if !evidence.vocabulary().has_other_alphabets() || !evidence.vocabulary().language().is_typed_in_pinyin() {
        return false;
    }
    let before = tokens.len();
    for at in (0..tokens.len()).rev() {
        let token = tokens[at].clone();
        let is_letters = token.kind == Kind::Word
            && token.rewritten.is_none()
            && token.key.is_ascii()
            && token.key.len() == token.bytes.len();
        if !is_letters
            || !(FEWEST_LETTERS..=MOST_LETTERS).contains(&token.key.len())
            || evidence.probability(evidence.vocabulary().find(&token.key)) > 0.0
        {
            continue;
        }
        let path = |rest: &str| best_path(evidence, &format!("{}{rest}", token.key)).filter(|path| path.0.len() > 1);
        let finished = || {
            let paths = SYLLABLE_ENDS.split(' ').filter(|_| unfinished_at == Some(token.bytes.end)).filter_map(path);
            paths.filter(|path| path.0[path.0.len() - 2].1 < token.key.len()).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let Some((characters, _)) = path("").or_else(finished) else { continue };
        let mut start = token.bytes.start;
        let character = |(word, end): (WordId, usize)| {
            let (key, end) = (evidence.vocabulary().text(word).into(), token.bytes.end.min(token.bytes.start + end));
            Token {
                bytes: std::mem::replace(&mut start, end)..end,
                key,
                kind: Kind::Unspaced,
                rewritten: Some(Rewrite::Layout),
                ..token.clone()
            }
        };
        tokens.splice(at..=at, characters.into_iter().map(character).collect::<Vec<_>>());
    }
    tokens.len() > before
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
