//! Snowball's stems, by which a result may have another form of a word: `resetting` for `reset`.

use std::borrow::Cow;

use rust_stemmers::{Algorithm, Stemmer};

/// A word's stem in the language that has this code, or the word if that has no stemmer.
pub fn stem<'a>(code: &str, key: &'a str) -> Cow<'a, str> {
    let algorithm = match code {
        "ar" => Algorithm::Arabic,
        "da" => Algorithm::Danish,
        "de" => Algorithm::German,
        "el" => Algorithm::Greek,
        "en" => Algorithm::English,
        "es" => Algorithm::Spanish,
        "fi" => Algorithm::Finnish,
        "fr" => Algorithm::French,
        "hu" => Algorithm::Hungarian,
        "it" => Algorithm::Italian,
        "nl" => Algorithm::Dutch,
        "no" | "nb" => Algorithm::Norwegian,
        "pt" => Algorithm::Portuguese,
        "ro" => Algorithm::Romanian,
        "ru" => Algorithm::Russian,
        "sv" => Algorithm::Swedish,
        "ta" => Algorithm::Tamil,
        "tr" => Algorithm::Turkish,
        _ => return key.into(),
    };
    Stemmer::create(algorithm).stem(key)
}
