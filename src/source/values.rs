//! Which values of a document's fields are words, as against links, prices, times, flags and settings.

use super::names::{is_named, letters, own_name};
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
/// The words of a date, in full or by their first three letters.
const CALENDAR: &str = "january february march april may june july august september sept october november december \
    monday tuesday wednesday thursday friday saturday sunday am pm utc gmt at st nd rd th t z";
const DURATIONS: &str = "sec secs second seconds min mins minute minutes hr hrs hour hours";
/// What the names of time zones start with.
const AREAS: &str = "Africa America Antarctica Arctic Asia Atlantic Australia Etc Europe Indian Pacific";
/// A slug's title is among its row's first cells.
const FIRST_CELLS: usize = 64;
/// No flag, price or time is longer than this.
const SHORT: usize = 40;

/// Whether a value of the field `name` has words. A field that the owner `is_chosen` by name is
/// judged by its values alone.
pub fn has_words(name: &str, value: &str, row: &[(String, String)], is_chosen: bool) -> bool {
    if name == "body" {
        return true;
    }
    if !value.contains(char::is_alphabetic) {
        // A book may be called `1848`, and a song `?`.
        return VENDORS.is_own_title(name) && !value.trim().is_empty();
    }
    if NOTHING.contains(&value) || is_links(value) {
        return false;
    }
    let (settings, field) = (&VENDORS.settings, letters(own_name(name)));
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
    let is_measure = !short.is_empty() && (is_date(value) || is_duration(value));
    let is_coded = || is_for_machines(&field, value) || is_slug(name, value, row) || is_label(name, value);
    !is_plain && (is_chosen || !(is_measure || is_setting(name, &field) || is_coded()))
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

/// Whether a value is a handle, a hash, a rank, a list of `name=value`, or what PHP has serialised.
fn is_for_machines(field: &str, value: &str) -> bool {
    const SHORTEST_HASH: usize = 20;
    let is_handle = ["handle", "urlhandle", "slug"].contains(&field) && value.contains('-') && !value.contains(' ');
    let is_hash = value.len() >= SHORTEST_HASH && value.bytes().all(|b| b.is_ascii_hexdigit() || b == b'-');
    let is_name = |name: &str| !name.is_empty() && name.bytes().all(|b| b.is_ascii_lowercase() || b == b'_');
    let is_assigned = |part: &str| part.split_once('=').is_some_and(|(name, _)| is_name(name));
    // Jira sorts its issues by ranks such as `0|hzzzzz:`.
    let is_rank = value
        .split_once('|')
        .is_some_and(|(bucket, rank)| bucket.len() == 1 && rank.contains(':') && !rank.contains(' '));
    is_handle
        || is_hash
        || is_rank
        || value.split(',').all(is_assigned)
        || (value.starts_with("a:") && value.ends_with('}'))
}

/// Whether a value is words that a program has joined, as in `America/New_York` or `new-york`. Such marks would be put
/// on what people type.
fn is_slug(name: &str, value: &str, row: &[(String, String)]) -> bool {
    let is_joined = value.contains(['_', '-', '/']) && value.chars().all(|c| c.is_alphanumeric() || "_-/+".contains(c));
    if !is_joined || VENDORS.holds_codes(name) || VENDORS.identifiers.contains(&letters(own_name(name))) {
        return false;
    }
    let is_zone = value.split_once('/').is_some_and(|(area, place)| place.contains('_') || is_among(AREAS, area));
    let others = || row.iter().take(FIRST_CELLS).filter(|(other, _)| other != name);
    let is_lower = !value.contains(char::is_uppercase);
    // Where nothing else names a row, such a value may.
    let is_long =
        value.contains('_') || (is_lower && value.matches('-').count() > 1 && !value.contains(char::is_numeric));
    let own = letters(value);
    let restates = |text: &str| text.contains(' ') && text.len() <= 2 * value.len() && letters(text) == own;
    is_zone || others().any(|(other, text)| (is_long && VENDORS.is_own_title(other)) || restates(text))
}

/// Whether a value is a code that only sorts its row, as the `US` of a `country code` does.
fn is_label(name: &str, value: &str) -> bool {
    let is_named_so =
        matches!(name.rsplit_once([' ', '_', '-']), Some((_, "code" | "key"))) && !VENDORS.holds_codes(name);
    is_named_so && value.len() <= SHORT && value.bytes().all(|b| b.is_ascii_uppercase() || b"-_".contains(&b))
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

fn runs_of_letters(value: &str) -> impl Iterator<Item = String> {
    value.split(|c: char| !c.is_alphabetic()).filter(|run| !run.is_empty()).map(str::to_lowercase)
}

/// Whether it is a date with its month's name, such as `12/Mar/26 2:05 PM` or `March 12, 2026`.
fn is_date(value: &str) -> bool {
    let is_calendars = |run: String| CALENDAR.split(' ').any(|word| word == run || word.get(..3) == Some(&run));
    let numbers = value.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty());
    numbers.count() >= 2 && runs_of_letters(value).all(is_calendars) && runs_of_letters(value).any(|run| run.len() >= 3)
}

/// Whether it is a length of time, such as `1 hr 15 mins` or `PT75M`.
fn is_duration(value: &str) -> bool {
    let is_iso = value.strip_prefix("PT").is_some_and(|rest| {
        rest.ends_with(['H', 'M', 'S']) && rest.bytes().all(|b| b.is_ascii_digit() || b"HMS".contains(&b))
    });
    value.contains(char::is_numeric) && (is_iso || runs_of_letters(value).all(|run| is_among(DURATIONS, &run)))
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
            ("created", "12/Mar/26 2:05 PM"),
            ("seen", "Thu, 12 Mar 2026 14:05:00 GMT"),
            ("prep time", "1 hr 15 mins"),
            ("cook", "PT75M"),
            ("custom field (rank)", "0|hzzzzz:"),
            ("zone", "Europe/Paris"),
            ("page", "new-harbor"),
            ("region", "north_shore"),
            ("country code", "NZ"),
            ("year", "1848"),
            ("etag2", "9e107d9d372bb6826bd81d3542a419d6"),
        ];
        let with = [
            ("title", "Yes"),
            ("status", "endangered"),
            ("condition", "asthma"),
            ("handle", "brass"),
            ("sku", "USD-200-B"),
            ("size", "12 oz"),
            ("title", "1848"),
            ("first", "May"),
            ("diet", "gluten-free"),
            ("parameter", "shared_buffers"),
            ("error code", "E1042"),
            ("range", "Value"),
            ("notes", "see https://example.org for sizes"),
        ];
        let row = [("name".into(), "New Harbor".into())];
        assert!(without.iter().all(|(name, value)| !has_words(name, value, &row, false)));
        assert!(with.iter().all(|(name, value)| has_words(name, value, &row, false)));
        assert!(has_words("tax class", "reduced rate", &row, true));
    }
}
