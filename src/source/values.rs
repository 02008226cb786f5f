//! Which values of a document's fields are words, as against links, prices, times, flags and settings.

use super::names::{is_named, last_part, letters};
use super::vendors::VENDORS;

/// What exports write for no value.
const NOTHING: [&str; 6] = ["true", "false", "NaN", "NULL", "N/A", "#N/A"];
/// What follows `#` in a spreadsheet's errors.
const ERRORS: &[&str] = &["value", "ref", "div0", "name", "num", "null", "na"];
const CURRENCIES: &[&str] = &[
    "usd", "eur", "gbp", "jpy", "cny", "cad", "aud", "nzd", "chf", "sek", "nok", "dkk", "pln", "czk", "huf", "ron",
    "try", "rub", "uah", "inr", "brl", "mxn", "zar", "krw", "sgd", "hkd", "vnd", "idr", "aed", "ils", "kr", "zł", "kč",
    "руб", "円", "元",
];
const MEDIA: [&str; 8] = [".jpg", ".jpeg", ".png", ".gif", ".webp", ".avif", ".svg", ".mp4"];
/// No flag, price or time is longer than this.
const SHORT: usize = 40;

/// Whether a value of the field `name` has words. A field that the owner `is_chosen` by name is
/// judged by its values alone.
pub fn has_words(name: &str, value: &str, is_chosen: bool) -> bool {
    if name == "body" {
        return true;
    }
    if !value.contains(char::is_alphabetic) || NOTHING.contains(&value) || is_links(value) {
        return false;
    }
    let (settings, field) = (&VENDORS.settings, letters(last_part(name)));
    let short = if value.len() <= SHORT { letters(value) } else { String::new() };
    let is_state = VENDORS.states.iter().any(|state| state.fields.contains(&field) && state.values.contains(&short));
    if settings.placeholders.contains(&short)
        || (!is_chosen && (is_state || settings.nested.iter().any(|start| name.starts_with(start))))
    {
        return false;
    }
    if VENDORS.is_prose(name) {
        return true;
    }
    let is_plain =
        !short.is_empty() && (settings.values.contains(&short) || is_error(value) || is_price(value) || is_time(value));
    !is_plain && (is_chosen || !(is_setting(name, &field) || is_for_machines(&field, value)))
}

/// Whether a field's name says that it is a setting. `field` has the letters of its last part.
fn is_setting(name: &str, field: &str) -> bool {
    let settings = &VENDORS.settings;
    let words: Vec<&str> = name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let ends_so = |last: &&str| settings.last_words.contains(*last) && (words.len() > 1 || *last == "price");
    settings.names.contains(field)
        || words.last().is_some_and(ends_so)
        || words.iter().any(|word| settings.words.contains(*word))
        || (name.starts_with("attribute ") && name.ends_with(" name"))
}

/// Whether a value is a slug, a hash, a list of `name=value`, or what PHP has serialised.
fn is_for_machines(field: &str, value: &str) -> bool {
    const SHORTEST_HASH: usize = 20;
    let is_slug = ["handle", "urlhandle", "slug"].contains(&field) && value.contains('-') && !value.contains(' ');
    let is_hash = value.len() >= SHORTEST_HASH && value.bytes().all(|b| b.is_ascii_hexdigit() || b == b'-');
    let is_name = |name: &str| !name.is_empty() && name.bytes().all(|b| b.is_ascii_lowercase() || b == b'_');
    let is_assigned = |part: &str| part.split_once('=').is_some_and(|(name, _)| is_name(name));
    is_slug || is_hash || value.split(',').all(is_assigned) || (value.starts_with("a:") && value.ends_with('}'))
}

fn is_error(value: &str) -> bool {
    value.eq_ignore_ascii_case("n/a") || (value.starts_with('#') && is_named(value, ERRORS))
}

fn is_links(value: &str) -> bool {
    let is_link = |part: &str| {
        let is_path = part.starts_with('/') && part.len() > 1;
        let is_media = || {
            let name = part.split('?').next().unwrap_or(part).to_ascii_lowercase();
            MEDIA.iter().any(|ending| name.ends_with(ending))
        };
        part.contains("://") || part.starts_with("www.") || part.starts_with("data:") || is_path || is_media()
    };
    value.split_whitespace().map(|part| part.trim_matches([',', ';', '|'])).all(|part| part.is_empty() || is_link(part))
}

fn is_price(value: &str) -> bool {
    let unit = value.trim_matches(|c: char| !c.is_alphabetic());
    let is_dollars = value.contains('$') && unit.len() <= 2;
    value.contains(char::is_numeric) && !unit.contains(char::is_numeric) && (is_dollars || is_named(unit, CURRENCIES))
}

/// Whether it is a time as programs write them, such as `2026-01-31T14:05:00Z` or `1/31/26, 2:05 PM`.
fn is_time(value: &str) -> bool {
    value.contains(':')
        && value.matches(['-', '/']).count() >= 2
        && value.chars().all(|c| !c.is_alphabetic() || "TZUCAPM".contains(c))
}

#[cfg(test)]
mod tests {
    use super::has_words;

    #[test]
    fn links_prices_times_and_flags_are_not_words() {
        let without = [
            ("image", "https://cdn.example.org/a-mug.jpg, https://cdn.example.org/b.jpg"),
            ("link", "/products/blue-mug"),
            ("photo", "blue-mug.JPG"),
            ("price", "89.00 USD"),
            ("cost", "US$ 12"),
            ("preis", "EUR 1.200,50"),
            ("published", "TRUE"),
            ("stock", "out of stock"),
            ("status", "active"),
            ("updated", "2026-01-31T14:05:00Z"),
            ("created", "1/31/26, 2:05 PM"),
            ("size", "#VALUE!"),
            ("tax status", "taxable"),
            ("variants.inventory_policy", "continue"),
            ("extra", "wrap=no,size=L"),
            ("etag2", "9e107d9d372bb6826bd81d3542a419d6"),
        ];
        let with = [
            ("title", "Yes"),
            ("status", "endangered"),
            ("condition", "asthma"),
            ("handle", "brass"),
            ("sku", "USD-200-B"),
            ("size", "12 oz"),
            ("range", "Value"),
            ("notes", "see https://example.org for sizes"),
        ];
        assert!(without.iter().all(|(name, value)| !has_words(name, value, false)));
        assert!(with.iter().all(|(name, value)| has_words(name, value, false)));
        assert!(has_words("tax class", "reduced rate", true));
    }
}
