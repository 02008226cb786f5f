//! The affix rules of a Hunspell dictionary, as hunspell(5) describes them.
//!
//! Spell-checking crates answer whether one word is right, and cannot list the words, which an index needs.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::order::Order;
use crate::source::bytes::input::Input;
use crate::source::limits::{LARGEST_DOCUMENT, LONGEST_NAME, MOST_PIECES, Meter, over, too_large};
use crate::source::report::Report;
use crate::source::sources::Reading;
use crate::text::words::LONGEST_WORD;

/// The most words that affixes may make of one stem.
const MOST_FORMS: usize = 100_000;
/// A word that affixes make counts for this many unpacked bytes, and a rule that is only tried for one.
const FORM: usize = 64;

/// What a lexicon says of a word, beside that it is right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Suggested,
    Unsuggested,
}

/// Which forms of a stem are wanted.
#[derive(Clone, Copy)]
pub enum Reach {
    All,
    /// So many, of those that have a single suffix.
    Shortest(usize),
}

/// A line of a dictionary.
pub struct Entry {
    pub stem: String,
    flags: String,
}

impl Entry {
    /// Leaves out the fields that may follow the word, such as `po:noun`.
    pub fn parse(line: &str) -> Option<Self> {
        let is_field = |part: &str| matches!(part.as_bytes(), [b'a'..=b'z', b'a'..=b'z', b':', ..]);
        let line = line.trim().split('\t').next()?;
        let end = line.match_indices(' ').find(|&(at, _)| is_field(&line[at + 1..])).map_or(line.len(), |(at, _)| at);
        let line = line[..end].trim_end();
        let slash = line.match_indices('/').map(|(at, _)| at).find(|&at| !line[..at].ends_with('\\'));
        let (stem, flags) = slash.map_or((line, ""), |at| (&line[..at], &line[at + 1..]));
        (!stem.starts_with('#') && stem.contains(char::is_alphabetic))
            .then(|| Self { stem: stem.replace("\\/", "/"), flags: flags.split(' ').next().unwrap_or_default().into() })
    }
}

/// The line of a dictionary that is being expanded, and the meter that its work counts on.
#[derive(Clone, Copy)]
pub struct DictionaryLine<'a> {
    pub path: &'a Path,
    pub line: u64,
    pub meter: &'a Meter,
}

impl DictionaryLine<'_> {
    fn add_work(&self, bytes: usize) -> Result<()> {
        self.meter.check_stopped()?;
        let problem =
            "its affixes unpack past the limit of 256 MiB and 200 times its size; list the words that you need";
        self.meter.add_made(bytes).map_err(|_| Error::input(self.path, Some(self.line), problem))
    }
}

/// Hunspell's prefix and suffix rules: up to one prefix and two suffixes to a word. Compounding is not followed.
#[derive(Default)]
pub struct Affixes {
    flag_style: String,
    aliases: Vec<String>,
    /// The flags that mean something by themselves.
    special: HashMap<String, Special>,
    combines: HashMap<String, bool>,
    rules: HashMap<String, Vec<Affix>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Special {
    NeedsAffix,
    OnlyInCompound,
    Forbidden,
    NoSuggest,
    Circumfix,
}

/// A word on its way, and the flags that it has left.
struct Form {
    word: String,
    /// The flags of its suffixes.
    gained: Vec<String>,
    is_suffixed: bool,
    /// Whether it may take a prefix.
    combines: bool,
}

struct Affix {
    is_prefix: bool,
    strip: String,
    add: String,
    /// The flags that a word gains with it.
    continuation: String,
    /// For each letter next to the affix: whether the set is negated, and the set.
    condition: Vec<(bool, String)>,
}

impl Affixes {
    /// The affixes that go with a `.dic` file, and the encoding that they declare for it.
    pub fn beside(dictionary: &Path, reading: &Reading, report: &mut Report) -> Result<(Self, Reading)> {
        let (path, mut reading) = (dictionary.with_extension("aff"), reading.clone());
        if dictionary.extension().is_none_or(|extension| extension != "dic")
            || !path.symlink_metadata().is_ok_and(|found| found.is_file() || dictionary.is_symlink())
        {
            return Ok((Self::default(), reading));
        }
        let input = Input::open(&path, report)?;
        let head = String::from_utf8_lossy(&input.head);
        let declared =
            head.lines().find_map(|line| line.strip_prefix("SET ")).map(|label| label.trim().replace("microsoft-", ""));
        if reading.encoding.is_none() && declared.as_deref() == Some("UTF-8") && input.marked_encoding().is_none() {
            report.files += 1;
            return Ok((Self::parse(&with_raw_flags(input)?, &path)?, reading));
        }
        reading.encoding =
            reading.encoding.or(declared.filter(|label| encoding_rs::Encoding::for_label(label.as_bytes()).is_some()));
        let text = input.with_text(&reading, report, |text, _| text.read_all())?;
        Ok((Self::parse(&text, &path)?, reading))
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let (mut affixes, mut pieces) = (Self::default(), 0);
        for (line, number) in text.lines().zip(1..) {
            let parts: Vec<&str> = line.split_whitespace().take(5).collect();
            if matches!(parts[..], ["AF" | "PFX" | "SFX", ..]) && line.len() > LONGEST_NAME {
                return Err(over(path, number, LONGEST_NAME, "bytes in an affix rule; shorten it"));
            }
            pieces += 1;
            match parts[..] {
                ["FLAG", style, ..] => affixes.flag_style = style.into(),
                // The first `AF` line holds their number, which makes the rest count from 1.
                ["AF", flags, ..] => affixes.aliases.push(flags.into()),
                ["NEEDAFFIX" | "PSEUDOROOT", flag, ..] => _ = affixes.special.insert(flag.into(), Special::NeedsAffix),
                ["ONLYINCOMPOUND", flag, ..] => _ = affixes.special.insert(flag.into(), Special::OnlyInCompound),
                ["FORBIDDENWORD", flag, ..] => _ = affixes.special.insert(flag.into(), Special::Forbidden),
                ["NOSUGGEST", flag, ..] => _ = affixes.special.insert(flag.into(), Special::NoSuggest),
                ["CIRCUMFIX", flag, ..] => _ = affixes.special.insert(flag.into(), Special::Circumfix),
                ["PFX" | "SFX", flag, combines, ..] if !affixes.combines.contains_key(flag) => {
                    affixes.combines.insert(flag.into(), combines == "Y");
                }
                [kind @ ("PFX" | "SFX"), flag, strip, add, ref rest @ ..] => {
                    let letters =
                        |text: &str| text.split('/').next().filter(|&text| text != "0").unwrap_or_default().to_owned();
                    let condition = condition(rest.first().unwrap_or(&"."));
                    pieces += condition.len();
                    let affix = Affix {
                        is_prefix: kind == "PFX",
                        strip: letters(strip),
                        add: letters(add),
                        continuation: add.split_once('/').map_or("", |parts| parts.1).into(),
                        condition,
                    };
                    affixes.rules.entry(flag.into()).or_default().push(affix);
                }
                _ => {}
            }
            if pieces > MOST_PIECES {
                return Err(over(path, number, MOST_PIECES, "lines and letters of conditions; remove some rules"));
            }
        }
        Ok(affixes)
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.special.is_empty()
    }

    fn flags(&self, text: &str) -> Vec<String> {
        let text = text.parse().ok().and_then(|alias: usize| self.aliases.get(alias)).map_or(text, String::as_str);
        let mut flags: Vec<String> = match &*self.flag_style {
            "num" => text.split_terminator(',').map(str::to_owned).collect(),
            style => text
                .chars()
                .collect::<Vec<_>>()
                .chunks(1 + usize::from(style == "long"))
                .map(String::from_iter)
                .collect(),
        };
        let mut seen = HashSet::new();
        flags.retain(|flag| seen.insert(flag.clone()));
        flags
    }

    fn has(&self, flags: &[String], special: Special) -> bool {
        flags.iter().any(|flag| self.special.get(flag) == Some(&special))
    }

    pub fn forbids(&self, entry: &Entry) -> bool {
        let flags = self.flags(&entry.flags[..entry.flags.floor_char_boundary(LONGEST_NAME)]);
        self.has(&flags, Special::Forbidden) && !self.has(&flags, Special::OnlyInCompound)
    }

    /// The prefixes or the suffixes of some flags, each with whether it combines with the other sort.
    fn rules(&self, flags: &[String], is_prefix: bool) -> Vec<(&Affix, bool)> {
        let of_flags = flags.iter().filter_map(|flag| Some((self.rules.get(flag)?, self.combines[flag])));
        let of_sort = of_flags.filter(|(rules, _)| rules[0].is_prefix == is_prefix);
        of_sort.flat_map(|(rules, combines)| rules.iter().map(move |rule| (rule, combines))).collect()
    }

    /// The forms that one more suffix makes of a word.
    fn suffixed(&self, word: &str, flags: &[String], place: &DictionaryLine) -> Result<Vec<Form>> {
        let (rules, mut forms) = (self.rules(flags, false), Vec::new());
        place.add_work(flags.len() + rules.len())?;
        for (rule, combines) in rules {
            let Some(word) = rule.apply(word) else { continue };
            let gained = self.flags(&rule.continuation);
            place.add_work(gained.len())?;
            if !self.has(&gained, Special::OnlyInCompound) && !self.has(&gained, Special::Forbidden) {
                forms.push(Form { word, gained, is_suffixed: true, combines });
            }
        }
        Ok(forms)
    }

    pub fn expand(
        &self,
        entry: &Entry,
        reach: Reach,
        place: &DictionaryLine,
        visit: &mut impl FnMut(&str, Listing),
    ) -> Result<()> {
        let (DictionaryLine { path, line, .. }, stem) = (*place, &*entry.stem);
        if !entry.flags.is_empty() && stem.len() + entry.flags.len() > LONGEST_NAME {
            return Err(over(path, line, LONGEST_NAME, "bytes in a stem with its flags; shorten it"));
        }
        let flags = self.flags(&entry.flags);
        if self.has(&flags, Special::Forbidden) || self.has(&flags, Special::OnlyInCompound) {
            return Ok(());
        }
        let listing = if self.has(&flags, Special::NoSuggest) { Listing::Unsuggested } else { Listing::Suggested };
        if !self.has(&flags, Special::NeedsAffix) {
            visit(stem, listing);
        }
        let mut given = 0;
        let mut give = |word: &str| {
            given += 1;
            if given > MOST_FORMS {
                return Err(over(path, line, MOST_FORMS, "words made from one stem; give it fewer affixes"));
            }
            // A long affix must not make more text than short ones could.
            place.add_work(FORM * word.len().div_ceil(LONGEST_WORD)).map(|()| visit(word, listing))
        };
        if let Reach::Shortest(most) = reach {
            return self.shortest(stem, &flags, most, place)?.iter().try_for_each(|word| give(word));
        }
        let bare = Form { word: stem.into(), gained: Vec::new(), is_suffixed: false, combines: true };
        self.give_prefixed(&bare, &flags, place, &mut give)?;
        for first in self.suffixed(stem, &flags, place)? {
            for form in self.suffixed(&first.word, &first.gained, place)?.iter().chain([&first]) {
                if self.stands_alone(&form.gained) {
                    give(&form.word)?;
                }
                self.give_prefixed(form, &flags, place, &mut give)?;
            }
        }
        Ok(())
    }

    /// Whether a word is whole that has gained these flags with its only or last affix.
    fn stands_alone(&self, gained: &[String]) -> bool {
        [Special::NeedsAffix, Special::Circumfix, Special::OnlyInCompound]
            .iter()
            .all(|&special| !self.has(gained, special))
    }

    fn give_prefixed(
        &self,
        form: &Form,
        flags: &[String],
        place: &DictionaryLine,
        give: &mut impl FnMut(&str) -> Result<()>,
    ) -> Result<()> {
        if !form.combines {
            return Ok(());
        }
        let rules = [self.rules(flags, true), self.rules(&form.gained, true)].concat();
        place.add_work(rules.len())?;
        for (rule, combines) in rules {
            let Some(word) = rule.apply(&form.word) else { continue };
            let gained = self.flags(&rule.continuation);
            place.add_work(gained.len())?;
            let is_whole = match form.is_suffixed {
                false => self.stands_alone(&gained),
                true => {
                    combines
                        && !self.has(&gained, Special::OnlyInCompound)
                        && self.has(&gained, Special::Circumfix) == self.has(&form.gained, Special::Circumfix)
                }
            };
            if is_whole {
                give(&word)?;
            }
        }
        Ok(())
    }

    fn shortest(&self, stem: &str, flags: &[String], most: usize, place: &DictionaryLine) -> Result<Vec<String>> {
        let (mut rules, mut words) = (self.rules(flags, false), Vec::new());
        place.add_work(rules.len())?;
        rules.order_by_key(|(rule, _)| rule.add.len().saturating_sub(rule.strip.len()));
        for (rule, _) in rules {
            if words.len() == most {
                break;
            }
            words.extend(
                rule.apply(stem)
                    .filter(|word| !words.contains(word) && self.stands_alone(&self.flags(&rule.continuation))),
            );
        }
        Ok(words)
    }
}

/// The text of a UTF-8 file whose flags may be single bytes that are not, as Hungarian's are.
fn with_raw_flags(input: Input) -> Result<String> {
    const PRIVATE_USE: u32 = 0xE000;
    let (path, mut bytes, mut text) = (input.path.clone(), Vec::new(), String::new());
    input.into_bytes().take(LARGEST_DOCUMENT as u64 + 1).read_to_end(&mut bytes).map_err(Error::io(&path))?;
    if bytes.len() > LARGEST_DOCUMENT {
        return Err(too_large(&path, 1));
    }
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().filter_map(|&byte| char::from_u32(PRIVATE_USE + u32::from(byte))));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn condition(text: &str) -> Vec<(bool, String)> {
    let mut chars = text.chars();
    std::iter::from_fn(|| {
        Some(match chars.next()? {
            '.' => (true, String::new()),
            '[' => {
                let set: String = chars.by_ref().take_while(|&c| c != ']').collect();
                (set.starts_with('^'), set.trim_start_matches('^').into())
            }
            letter => (false, letter.into()),
        })
    })
    .collect()
}

impl Affix {
    fn apply(&self, stem: &str) -> Option<String> {
        let mut letters = stem.chars();
        let fits = |letter: Option<char>, (negated, set): &(bool, String)| {
            letter.is_some_and(|letter| set.contains(letter) != *negated)
        };
        let applies = match self.is_prefix {
            true => self.condition.iter().all(|wanted| fits(letters.next(), wanted)),
            false => self.condition.iter().rev().all(|wanted| fits(letters.next_back(), wanted)),
        };
        if !applies {
            return None;
        }
        Some(match self.is_prefix {
            true => [&self.add, stem.strip_prefix(&self.strip)?].concat(),
            false => [stem.strip_suffix(&self.strip)?, &self.add].concat(),
        })
    }
}
