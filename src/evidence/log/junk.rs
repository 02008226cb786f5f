//! Searches that nobody should be shown: attacks on the site, and people's numbers and addresses.

/// What attacks hold, in lower case and with single spaces.
const ATTACK_MARKS: [&str; 14] =
    ["</", "/>", "../", "..\\", "${", "{{", "$(", "%00", "%2e%2e", "javascript:", "'--", "';", "/*", "\0"];
/// The attacks that are known by their words alone.
const ATTACK_WORDS: [&str; 18] = [
    "or 1 1",
    "and 1 1",
    "and 1 2",
    "union select",
    "union all select",
    "drop table",
    "waitfor delay",
    "information schema tables",
    "select pg sleep",
    "and sleep",
    "script alert",
    "script src",
    "onerror alert",
    "onload alert",
    "document cookie",
    "etc passwd",
    "win ini",
    "jndi ldap",
];
/// The kinds of street, one of which follows a house's number in an address.
const STREETS: [&str; 19] = [
    "ave",
    "avenue",
    "blvd",
    "boulevard",
    "crescent",
    "ct",
    "dr",
    "drive",
    "highway",
    "hwy",
    "lane",
    "ln",
    "parkway",
    "pkwy",
    "rd",
    "road",
    "st",
    "street",
    "terrace",
];
/// The most words between a house's number and the kind of street.
const LONGEST_STREET: usize = 3;
/// The digits in a number of social security, a telephone or a card.
const PERSONAL_DIGITS: std::ops::RangeInclusive<usize> = 9..=19;

/// Whether a search's words look like junk. So may a size or a model's number, which documents then hold.
pub fn looks_like_junk(words: &[&str]) -> bool {
    has_attack_words(words) || has_personal_number(words) || has_street(words)
}

/// Whether a search is junk by its marks, which are not kept with its words.
pub fn is_marked_as_junk(query: &str) -> bool {
    is_attack(&query.to_lowercase()) || is_mail_address(query)
}

fn is_attack(query: &str) -> bool {
    let has_tag = query.split('<').skip(1).any(|rest| {
        ["script", "img", "svg", "iframe", "body", "a ", "?php", "!--"].iter().any(|tag| rest.starts_with(tag))
    });
    let breaks_out = |quote| {
        query.split(quote).skip(1).any(|rest| {
            let rest = rest.trim_start_matches([' ', ')']);
            ["or", "and", "||"].iter().any(|operator| rest.starts_with(operator)) && rest.contains('=')
        })
    };
    let stalls = ["sleep(", "benchmark("]
        .iter()
        .any(|call| query.split(call).skip(1).any(|rest| rest.starts_with(char::is_numeric)));
    has_tag || stalls || breaks_out('\'') || breaks_out('"') || ATTACK_MARKS.iter().any(|mark| query.contains(mark))
}

fn is_mail_address(query: &str) -> bool {
    let has_both_halves = |(name, host): (&str, &str)| !name.is_empty() && host.trim_end_matches('.').contains('.');
    query.split_whitespace().any(|chunk| chunk.split_once('@').is_some_and(has_both_halves))
}

fn has_attack_words(words: &[&str]) -> bool {
    let stands_at =
        |attack: &str, at: usize| attack.split(' ').eq(words[at..].iter().copied().take(attack.split(' ').count()));
    (0..words.len()).any(|at| ATTACK_WORDS.iter().any(|attack| attack.starts_with(words[at]) && stands_at(attack, at)))
}

fn is_number(word: &str) -> bool {
    word.chars().all(char::is_numeric)
}

/// Whether some numbers in a row have as many digits as a personal one, or are grouped as `555 0142`.
fn has_personal_number(words: &[&str]) -> bool {
    words.split(|word| !is_number(word)).any(|run| {
        let lengths: Vec<usize> = run.iter().map(|word| word.chars().count()).collect();
        let has_enough = |start: usize| {
            let mut digits = 0;
            lengths[start..].iter().any(|length| {
                digits += length;
                PERSONAL_DIGITS.contains(&digits)
            })
        };
        lengths == [3, 4] || (0..lengths.len()).any(has_enough)
    })
}

fn has_street(words: &[&str]) -> bool {
    let is_street = |word: &&str| STREETS.contains(word);
    let is_house = |word: &str| is_number(word.trim_end_matches(['a', 'b', 'c'])) && word.starts_with(char::is_numeric);
    (0..words.len()).any(|at| is_house(words[at]) && words[at..].iter().skip(2).take(LONGEST_STREET).any(is_street))
        || words.windows(3).any(|three| three[0] == "po" && three[1] == "box" && is_number(three[2]))
}
