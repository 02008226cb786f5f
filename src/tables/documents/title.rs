//! What a title's wording says: which thing it names, and which other titles name the same.

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::language::Language;
use crate::tables::counts::card::Card;
use crate::text::words::{fold, words};

/// What a variant's options follow, as in `Linen shirt - Blue` and `Linen shirt (XL)`.
const BEFORE_OPTIONS: [&str; 5] = [" - ", " – ", " (", ", ", " / "];
/// Options have no more words than this, and the product's own name has more than they.
const LONGEST_OPTIONS: usize = 4;
/// A brand that a title starts with has no more words than this.
const LONGEST_BRAND: u16 = 2;

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Title {
    /// The same for a product's variants and for a page's versions.
    pub family: u32,
    /// How many words stand before the first preposition, comma, dash or bracket: three in `Steel garden hose with reel`.
    pub head: u16,
    /// The place of the word among those that says what the thing is: `hose`.
    pub noun: u16,
}

impl Title {
    pub fn of(card: &Card, language: &Language) -> Self {
        let text = &*card.title;
        let (mut head, mut noun, mut end, mut follows_number) = (0, None, 0, false);
        for word in words(text) {
            let (key, gap) = (fold(&text[word.clone()]), &text[end..word.start]);
            // In `20 in. mower` the word is a unit, and in `walk-in shower` a part of another.
            let is_apart = gap.ends_with(' ') && !text[word.end..].starts_with('-') && !follows_number;
            let is_preposition = is_apart && language.is_stop_word(&key) && !language.is_and(&key);
            // In `Hallam - Oak table - White` the first dash only follows the brand.
            let is_dash = gap.contains(" - ") && head > LONGEST_BRAND;
            if noun.is_some() && (is_preposition || is_dash || gap.contains(['(', '[', '|']) || gap.contains(", ")) {
                break;
            }
            let is_measure =
                key.starts_with(char::is_numeric) || (follows_number && (key == "x" || language.is_unit(&key)));
            if !is_measure && !language.is_stop_word(&key) && (noun.is_none() || !language.is_head_first()) {
                noun = Some(head);
            }
            (head, end, follows_number) = (head + 1, word.end, is_measure);
        }
        Self { family: family(card, language), head, noun: noun.unwrap_or(0) }
    }
}

fn family(card: &Card, language: &Language) -> u32 {
    let mut name = &*card.title;
    if card.headings.is_none() {
        let cuts = BEFORE_OPTIONS.iter().flat_map(|mark| name.match_indices(mark)).map(|(at, _)| name.split_at(at));
        let has_options = |(own, options): &(&str, &str)| {
            let length = words(options).count();
            length <= LONGEST_OPTIONS && length < words(own).count()
        };
        name = cuts.filter(has_options).map(|(own, _)| own).min_by_key(|own| own.len()).unwrap_or(name);
    }
    // Where a title lists options, a size in the name is one more: `Pebble phone 64GB - Gold`.
    let is_size = |key: &str| {
        let unit = key.trim_start_matches(char::is_numeric);
        name.len() < card.title.len() && unit.len() < key.len() && language.is_unit(unit)
    };
    let keys = words(name).map(|word| fold(&name[word])).filter(|key| !is_size(key));
    let keys = keys.chain(symbols_in(name).map(String::from));
    keys.fold(0, |hash, key| xxh3_64_with_seed(key.as_bytes(), hash)) as u32
}

/// The runs of symbols that a text may be searched by, such as `??` or an emoji. One mark by itself is punctuation.
pub fn symbols_in(text: &str) -> impl Iterator<Item = &str> {
    let runs = text.split(|c: char| c.is_alphanumeric() || c.is_whitespace() || c == '\u{FE0F}');
    let is_searched = |run: &&str| run.chars().any(|c| c >= '\u{2190}' && !('\u{3000}'..='\u{30FF}').contains(&c));
    let apart = text.split_whitespace().filter(|run| run.len() > 1 && run.bytes().all(|b| b.is_ascii_punctuation()));
    runs.filter(is_searched).chain(apart)
}

pub fn code_hash(code: &str) -> u64 {
    xxh3_64(code.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn title(text: &str) -> Title {
        Title::of(&Card { title: text.into(), ..Card::default() }, &Language::built_in())
    }

    #[test]
    fn the_noun_is_the_last_word_before_a_preposition_a_comma_or_a_bracket() {
        for (text, noun) in [
            ("Steel garden hose with reel", "hose"),
            ("Hallam 20 in. cordless mower, red", "mower"),
            ("Walk-in shower (2-pack)", "shower"),
            ("Black and white rug 5 ft. x 8 ft.", "rug"),
            ("Hallam - Oak table - White", "table"),
            ("The salt road", "road"),
        ] {
            assert_eq!(&text[words(text).nth(title(text).noun.into()).unwrap()], noun);
        }
    }

    #[test]
    fn variants_are_of_one_family_and_other_products_of_a_brand_are_not() {
        let family = |text| title(text).family;
        assert!(
            ["LINEN SHIRT", "Linen shirt - Blue", "Linen shirt (XL)"]
                .iter()
                .all(|text| family(text) == family("Linen shirt"))
        );
        assert_eq!(family("Pebble phone 64GB - Gold"), family("Pebble phone 128GB - Black"));
        assert_ne!(family("Pebble phone 5S - Gold"), family("Pebble phone 6S - Gold"));
        assert_ne!(family("Hallam Home - Oak table"), family("Hallam Home - Desk lamp"));
        assert_ne!(family("The ?? operator"), family("The && operator"));
    }
}
