//! Times as logs spell them.

use jiff::civil::DateTime;
use jiff::tz::Offset;

pub const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// Spreadsheets count days from this many days before 1970.
const SPREADSHEET_EPOCH: f64 = 25569.0;

/// Seconds since 1970. `day_first` settles a date such as `01/02/2026`. A time with no zone
/// is taken as UTC, which leaves the gaps between times right.
pub fn parse(text: &str, day_first: bool) -> Option<i64> {
    let text = text.trim().to_ascii_lowercase();
    let whole = text.split(['.', ',']).next().unwrap_or_default();
    if let Some(number) = text.replace(',', ".").parse::<f64>().ok().filter(|n| n.is_finite() && *n >= 0.0) {
        return match whole.len() {
            5 if whole.len() < text.len() => Some(((number - SPREADSHEET_EPOCH) * 86400.0).round() as i64),
            8 | 12 | 14 => compact(whole).or(Some(number as i64)),
            13 => Some((number / 1e3) as i64),
            16 => Some((number / 1e6) as i64),
            19 => Some((number / 1e9) as i64),
            _ => Some(number as i64),
        };
    }
    let Some(colon) = text.find(':') else {
        let digits: String = text.chars().filter(char::is_ascii_digit).collect();
        let basic_iso = digits.len() == 14 && text.contains('t');
        return if basic_iso { compact(&digits) } else { civil(date(&text, day_first)?, [0; 3]) };
    };
    // In Apache's `10/Oct/2026:13:55:36` the first colon ends the date.
    let digits_before = text[..colon].bytes().rev().take_while(u8::is_ascii_digit).count();
    let start = if digits_before == 4 { colon + 1 } else { colon - digits_before };
    let length = text[start..].find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len() - start);
    let (before, clock, after) = (&text[..start], &text[start..start + length], &text[start + length..]);
    let mut parts = clock.split([':', '.', ',']).map(|part| part.parse::<i16>().ok());
    let (mut hour, minute, second) = (parts.next()??, parts.next()??, parts.next().flatten().unwrap_or(0));
    match after.trim_start().get(..2) {
        Some("am" | "a.") => hour %= 12,
        Some("pm" | "p.") => hour = hour % 12 + 12,
        _ => {}
    }
    let (day, zone) = match date(before, day_first) {
        Some(day) => (day, zone(after)),
        None => (date(&format!("{before} {after}"), day_first)?, 0),
    };
    Some(civil(day, [hour, minute, second])? - zone)
}

/// `YYYYMMDD`, `YYMMDDhhmmss` or `YYYYMMDDhhmmss`.
fn compact(digits: &str) -> Option<i64> {
    let (year, rest) = digits.split_at_checked(if digits.len() == 12 { 2 } else { 4 })?;
    let part = |n: usize| rest.get(2 * n..2 * n + 2).and_then(|part| part.parse().ok()).unwrap_or(0);
    civil([year.parse().ok()?, part(0), part(1)], [part(2), part(3), part(4)])
}

/// Year, month and day.
fn date(text: &str, day_first: bool) -> Option<[i16; 3]> {
    let named = text
        .split(|c: char| !c.is_alphabetic())
        .find_map(|word| MONTHS.iter().position(|month| word.starts_with(month)));
    let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|part| !part.is_empty());
    match (
        named.map(|month| month as i16 + 1),
        &numbers.map(|part| part.parse().ok()).collect::<Option<Vec<i16>>>()?[..],
    ) {
        (Some(month), &[year, day]) if year > 31 => Some([year, month, day]),
        (Some(month), &[day, year]) => Some([year, month, day]),
        (None, &[year, month, day]) if year > 31 => Some([year, month, day]),
        (None, &[day, month, year]) if day_first || text.contains('.') => Some([year, month, day]),
        (None, &[month, day, year]) => Some([year, month, day]),
        _ => None,
    }
}

/// The seconds by which a zone such as `+05:30` or `-0700` is ahead of UTC.
fn zone(text: &str) -> i64 {
    let Some(at) = text.find(['+', '-']) else { return 0 };
    let digits: String =
        text[at + 1..].chars().filter(|&c| c != ':').take_while(char::is_ascii_digit).take(4).collect();
    let number: i64 = digits.parse().unwrap_or(0);
    let minutes = if digits.len() <= 2 { number * 60 } else { number / 100 * 60 + number % 100 };
    minutes * if text[at..].starts_with('-') { -60 } else { 60 }
}

fn civil([year, month, day]: [i16; 3], [hour, minute, second]: [i16; 3]) -> Option<i64> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    let small = |number: i16| i8::try_from(number).ok();
    let time = DateTime::new(year, small(month)?, small(day)?, small(hour)?, small(minute)?, small(second)?, 0).ok()?;
    Some(Offset::UTC.to_timestamp(time).ok()?.as_second())
}

/// A day from 1970, as `2026-01-31`.
pub fn date_of_day(day: u16) -> String {
    jiff::civil::date(1970, 1, 1).saturating_add(jiff::SignedDuration::from_hours(24 * i64::from(day))).to_string()
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn common_spellings_give_the_same_instant() {
        let spellings = [
            "2026-03-04T17:05:09Z",
            "2026-03-04 17:05:09.250",
            "2026-03-04T22:35:09+05:30",
            "2026/03/04 17:05:09",
            "04.03.2026 17:05:09",
            "3/4/2026 5:05:09 PM",
            "3/4/26 17:05:09",
            "Wed, 04 Mar 2026 10:05:09 -0700",
            "04/Mar/2026:17:05:09 +0000",
            "March 4, 2026 5:05:09 pm",
            "Wed Mar  4 17:05:09 2026",
            "4-Mar-26 17:05:09",
            "1772643909",
            "1772643909000",
            "1772643909.5",
            "260304170509",
            "20260304170509",
            "20260304T170509Z",
            "46085.711909722",
        ];
        for text in spellings {
            assert_eq!(parse(text, false), Some(1_772_643_909), "{text}");
        }
        assert_eq!(parse("4/3/2026 17:05:09", true), Some(1_772_643_909));
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in ["soon", "13/13/2026", "2026-02-30 10:00", ":", "10:00"] {
            assert_eq!(parse(text, false), None, "{text}");
        }
    }
}
