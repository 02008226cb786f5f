//! The features of a change itself, and of the query that it is in.

use arrayvec::ArrayVec;

use crate::language::Language;
use crate::lattice::Signals;
use crate::text::distance::{distance, shared_ends};
use crate::text::keyboard::slips;
use crate::text::words::LONGEST_WORD;
use crate::trees::named::{MISSING, flag, named_numbers};

const SHORTEST_STEM: usize = 4;

named_numbers! {
    /// The change itself, and the query that it is in.
    Shape, MISSING, {
        /// How much better the graph scores the new steps than the typed ones, edges aside.
        graph,
        channel,
        edits,
        /// Edit distance weighted by the keyboard, less the plain distance.
        far_keys,
        splits,
        merges,
        typed_length,
        growth,
        /// How many letters stay at the start and at the end.
        same_start,
        same_end,
        /// 1 if a singular becomes its plural, and -1 the other way.
        plural,
        /// Whether only vowels differ, or only the doubling of letters.
        vowels,
        doubling,
        /// Edit distance between the consonants alone, which misspellings mostly get right.
        consonants,
        /// Whether both are one stem with different endings: a change of grammar, not a typo.
        inflection,
        /// Whether the one means the opposite of the other.
        opposed,
        /// Whether a word is cut up into stop words, as `andis` may be, and the query holds nothing else.
        only_stop_words,
        sounds_alike,
        looks_alike,
        /// The log of how often these characters were confused in training, and the accents that change.
        confused,
        accents,
        coined,
        analogy,
        hops,
        reformulated,
        near_typo,
        /// Users who made this very change and who made the opposite one, whatever the filters say.
        retyped,
        retyped_back,
        confusion,
        cosine,
        shared_context,
        tokens,
        tokens_after,
        /// How many other words of the query are unknown.
        other_unknown,
        /// How many others no text of the index has, and how many have been given accents.
        other_absent,
        other_accents,
        /// The log of the number of documents that hold all of the others.
        other_documents,
        /// For a query that some document holds whole: 0 if one holds the changed query too, and 1 if none does.
        unheld,
        /// The share of its other pairs and triples that are attested. A query that reads like the
        /// index's text elsewhere should do so here too, and a row of keywords need not.
        other_pairs,
        other_triples,
        /// How far its net gain is ahead of the best other change in the same surroundings.
        lead,
        /// The share of new text that the index can expect not to know.
        unseen,
        /// The log share of the words in people's searches that the corpus lacks, in halves of a nat.
        lacked,
        /// The letters that are added to an unfinished word.
        added,
        /// Whether the model's amendment has a say, since the change may lose what was meant.
        amended,
    }
}

impl Shape {
    /// The features that the letters and the steps' signals give. The others are left missing.
    pub fn of_letters(language: &Language, typed: &[u8], meant: &[u8], signals: &Signals) -> Self {
        let (start, end) = shared_ends(typed, meant);
        let mut differing = typed[start..typed.len() - end].iter().chain(&meant[start..meant.len() - end]);

        let is_stem = |stem: usize| language.is_ending(&typed[stem..]) && language.is_ending(&meant[stem..]);
        Self {
            channel: signals.channel,
            edits: signals.edits,
            far_keys: if signals.edits > 0.0 {
                slips(typed, meant, |a, b| language.keys().are_neighbours(a, b)) as f32 - signals.edits
            } else {
                0.0
            },
            splits: signals.splits,
            merges: signals.merges,
            typed_length: typed.len() as f32,
            growth: meant.len() as f32 - typed.len() as f32,
            same_start: start as f32,
            same_end: end as f32,
            plural: flag(language.plurals().is_plural_of(meant, typed))
                - flag(language.plurals().is_plural_of(typed, meant)),
            vowels: flag(differing.all(|letter| b"aeiouy".contains(letter))),
            doubling: flag(undoubled(typed) == undoubled(meant)),
            consonants: distance(&consonants(typed), &consonants(meant)) as f32,
            inflection: flag(start >= SHORTEST_STEM && (is_stem(start - 1) || is_stem(start))),
            looks_alike: signals.looks_alike,
            confused: signals.confused,
            accents: signals.accents,
            opposed: signals.opposed,
            coined: signals.coined,
            analogy: signals.analogy,
            hops: signals.hops,
            reformulated: signals.reformulated,
            near_typo: signals.near_typo,
            ..Self::default()
        }
    }
}

fn undoubled(word: &[u8]) -> ArrayVec<u8, LONGEST_WORD> {
    word.chunk_by(|a, b| a == b).map(|run| run[0]).take(LONGEST_WORD).collect()
}

/// The consonants, with one letter for each group that are written for one another.
fn consonants(word: &[u8]) -> ArrayVec<u8, LONGEST_WORD> {
    let sounded = |letter| match letter {
        b'k' | b'q' | b's' | b'z' | b'x' => b'c',
        b'j' => b'g',
        other => other,
    };
    undoubled(word).into_iter().filter(|letter| !b"aeiouyh".contains(letter)).map(sounded).collect()
}
