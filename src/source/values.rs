//! Which values of a document's fields are words, as against links, prices, times and flags.

use super::names::is_named;

/// What exports write for no value.
const NOTHING: [&str; 6] = ["true", "false", "NaN", "NULL", "N/A", "#N/A"];
const FLAGS: &[&str] = &[
    "true",
    "false",
    "yes",
    "no",
    "y",
    "n",
    "null",
    "none",
    "nan",
    "instock",
    "outofstock",
    "onbackorder",
    "preorder",
    "backorder",
    "defaulttitle",
    "wahr",
    "falsch",
    "vrai",
    "faux",
];
/// What follows `#` in a spreadsheet's errors.
const ERRORS: &[&str] = &["value", "ref", "div0", "name", "num", "null", "na"];
/// In these fields, any word is meant.
const PROSE: &[&str] = &["title", "name", "subject", "heading", "text", "content", "description", "brand", "vendor"];
/// Columns in which shops' platforms and feeds keep their settings.
const SETTINGS: &[&str] = &[
    "variantinventorytracker",
    "variantinventorypolicy",
    "variantfulfillmentservice",
    "variantweightunit",
    "varianttaxcode",
    "inventorytracker",
    "continuesellingwhenoutofstock",
    "fulfillmentservice",
    "weightunitfordisplay",
    "publishedscope",
    "templatesuffix",
    "visibilityincatalog",
    "visibilityincatalogue",
    "taxstatus",
    "taxclass",
    "backordersallowed",
    "shippingclass",
    "stockstatus",
    "availability",
    "identifierexists",
    "currency",
    "currencyid",
    "currencycode",
    "changefreq",
    "guid",
    "pubdate",
    "lastmod",
    "groupedproducts",
    "upsells",
    "crosssells",
    "option1name",
    "option2name",
    "option3name",
];
/// Columns that may hold anything, each with the values that are settings there.
const STATES: [(&[&str], &[&str]); 4] = [
    (
        &["status"],
        &["active", "draft", "archived", "publish", "published", "private", "pending", "enabled", "disabled"],
    ),
    (&["condition", "googleshoppingcondition"], &["new", "used", "refurbished"]),
    (
        &["type"],
        &["simple", "variable", "variation", "grouped", "external", "simpledownloadablevirtual", "simplevirtual"],
    ),
    (&["visibility"], &["visible", "hidden", "public", "private"]),
];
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
    let last = name.rsplit('.').next().unwrap_or(name);
    if is_named(last, PROSE) && !name.starts_with("shipping.") {
        return true;
    }
    let is_short = value.len() <= SHORT;
    let is_setting = || {
        is_named(last, SETTINGS)
            || name.split(|c: char| !c.is_alphabetic()).next_back() == Some("price")
            || name.starts_with("shipping.")
            || name.starts_with("meta: _")
            || (name.starts_with("attribute ") && name.ends_with(" name"))
            || (is_named(last, &["handle", "urlhandle", "slug"]) && value.contains('-') && !value.contains(' '))
            || (is_short && STATES.iter().any(|(names, states)| is_named(last, names) && is_named(value, states)))
    };
    !(is_short && (is_flag(value) || is_price(value) || is_time(value))) && (is_chosen || !is_setting())
}

fn is_flag(value: &str) -> bool {
    is_named(value, FLAGS) || value.eq_ignore_ascii_case("n/a") || (value.starts_with('#') && is_named(value, ERRORS))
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

/// Whether it is a time as programs write them, such as `2026-01-31T14:05:00Z`.
fn is_time(value: &str) -> bool {
    value.contains(':')
        && value.matches('-').count() >= 2
        && value.chars().all(|c| !c.is_alphabetic() || "TZUC".contains(c))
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
            ("size", "#VALUE!"),
            ("tax status", "taxable"),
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
        assert!(has_words("tax status", "taxable", true));
    }
}
