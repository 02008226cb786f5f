//! The owner's synonyms, and the replacements that are not yet typed whole.

use super::finder::{Finder, MOST_WAYS, Source};
use super::restatement::{Reason, Restatement};
use crate::text::words::join;

/// The fewest letters by which a synonym is found before it is typed whole.
const SHORTEST_PREFIX: usize = 3;

pub struct Synonyms;

impl Source for Synonyms {
    fn add(&self, finder: &mut Finder) {
        let (rules, tokens) = (finder.snapshot.rules(), finder.query.tokens());
        for start in (0..tokens.len()).filter(|_| rules.has_synonyms()) {
            for end in start + 1..=tokens.len() {
                let typed = join(tokens[start..end].iter().map(|token| token.key()));
                if rules.synonyms_under(&typed).next().is_none() {
                    break;
                }
                let bytes = tokens[start].bytes().start..tokens[end - 1].bytes().end;
                let is_open = finder.is_open(bytes.end) && typed.chars().count() >= SHORTEST_PREFIX;
                for whole in rules.synonyms_under(&typed).take_while(|whole| is_open || *whole == typed).take(MOST_WAYS)
                {
                    let finishes = (whole != typed && !rules.replaces(whole)).then(|| whole.to_owned());
                    for other in rules.synonyms_of(whole) {
                        let other = Restatement::new(bytes.clone(), other.to_owned(), Reason::Rule);
                        finder.weigh_alone(Restatement { finishes: finishes.clone(), ..other });
                    }
                }
            }
        }
    }
}
