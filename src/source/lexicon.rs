//! Word lists, and Hunspell dictionaries with the affixes of the `.aff` file beside them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::input::{Input, Text, files};
use super::limits::{LONGEST_NAME, MOST_PIECES, Meter, over};
use super::report::Report;
use super::sources::Reading;
use crate::error::Result;
use crate::text::words::LONGEST_WORD;

/// The most words that affixes may make of one stem.
const MOST_FORMS: usize = 100_000;

/// Visits each entry of the lexicons at `paths`.
pub fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report, mut visit: impl FnMut(&str)) -> Result<()> {
    for path in paths {
        for file in files(path, report)? {
            if file.extension().is_some_and(|extension| extension == "aff") {
                continue;
            }
            let (affixes, reading) = Affixes::beside(&file, reading, report)?;
            Input::open(&file, report)?.with_text(&reading, report, |text, _| read_text(text, &affixes, &mut visit))?;
        }
    }
    Ok(())
}

pub fn read_text(text: Text, affixes: &Affixes, visit: &mut impl FnMut(&str)) -> Result<()> {
    let (path, meter) = (text.path.clone(), text.meter.clone());
    text.each_line(|number, line| {
        let entry = line.trim().split('\t').next().unwrap_or_default();
        let (stem, flags) = entry.split_once('/').unwrap_or((entry, ""));
        if !stem.starts_with('#') && stem.contains(char::is_alphabetic) {
            let place = Place { path: &path, line: number, meter: &meter };
            affixes.expand(stem, flags.split(' ').next().unwrap_or_default(), &place, visit)?;
        }
        Ok(())
    })
}

/// The line of a dictionary that is being expanded, and the meter that its work counts on.
struct Place<'a> {
    path: &'a Path,
    line: u64,
    meter: &'a Meter,
}

/// Hunspell's prefix and suffix rules, one of each to a word. Compounding is not followed.
#[derive(Default)]
pub struct Affixes {
    flag_style: String,
    aliases: Vec<String>,
    /// Flags that mark a stem as no word by itself.
    not_alone: HashSet<String>,
    forbidden: Option<String>,
    combines: HashMap<String, bool>,
    rules: HashMap<String, Vec<Affix>>,
}

struct Affix {
    is_prefix: bool,
    strip: String,
    add: String,
    /// For each letter next to the affix: whether the set is negated, and the set.
    condition: Vec<(bool, String)>,
}

impl Affixes {
    /// The affixes that go with a `.dic` file, and the encoding that they declare for it.
    fn beside(dictionary: &Path, reading: &Reading, report: &mut Report) -> Result<(Self, Reading)> {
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
        let is_legacy = str::from_utf8(&input.head).is_err() || head.is_ascii();
        reading.encoding = reading
            .encoding
            .or(declared.filter(|label| is_legacy && encoding_rs::Encoding::for_label(label.as_bytes()).is_some()));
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
                ["NEEDAFFIX" | "ONLYINCOMPOUND", flag, ..] => _ = affixes.not_alone.insert(flag.into()),
                ["FORBIDDENWORD", flag, ..] => affixes.forbidden = Some(flag.into()),
                ["PFX" | "SFX", flag, combines, ..] if !affixes.combines.contains_key(flag) => {
                    affixes.combines.insert(flag.into(), combines == "Y");
                }
                [kind @ ("PFX" | "SFX"), flag, strip, add, ref rest @ ..] => {
                    let letters =
                        |text: &str| text.split('/').next().filter(|&text| text != "0").unwrap_or_default().to_owned();
                    let condition = condition(rest.first().unwrap_or(&"."));
                    pieces += condition.len();
                    let affix = Affix { is_prefix: kind == "PFX", strip: letters(strip), add: letters(add), condition };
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

    fn expand(&self, stem: &str, flags: &str, place: &Place, visit: &mut impl FnMut(&str)) -> Result<()> {
        let Place { path, line, meter } = *place;
        if !flags.is_empty() && stem.len() + flags.len() > LONGEST_NAME {
            return Err(over(path, line, LONGEST_NAME, "bytes in a stem with its flags; shorten it"));
        }
        let flags = flags.parse().ok().and_then(|alias: usize| self.aliases.get(alias)).map_or(flags, String::as_str);
        let flags: Vec<String> = match &*self.flag_style {
            "num" => flags.split(',').map(str::to_owned).collect(),
            style => flags
                .chars()
                .collect::<Vec<_>>()
                .chunks(1 + usize::from(style == "long"))
                .map(String::from_iter)
                .collect(),
        };
        meter.add_tries(flags.len(), path, line)?;
        if self.forbidden.as_ref().is_some_and(|flag| flags.contains(flag)) {
            return Ok(());
        }
        if !flags.iter().any(|flag| self.not_alone.contains(flag)) {
            visit(stem);
        }
        let mut rules = Vec::new();
        let mut seen = HashSet::new();
        for flag in flags.iter().filter(|&flag| seen.insert(flag)) {
            let Some(of_flag) = self.rules.get(flag) else { continue };
            let combines = self.combines[flag];
            rules.extend(of_flag.iter().map(|rule| (rule, combines)));
        }
        let prefixes: Vec<&Affix> =
            rules.iter().filter(|(rule, combines)| rule.is_prefix && *combines).map(|(rule, _)| *rule).collect();
        let mut forms = 0;
        let mut give = |word: &str| {
            forms += 1;
            if forms > MOST_FORMS {
                return Err(over(path, line, MOST_FORMS, "words made from one stem; give it fewer affixes"));
            }
            // A long affix must not make more text than short ones could.
            meter.add_forms(word.len().div_ceil(LONGEST_WORD), path, line).map(|()| visit(word))
        };
        meter.add_tries(rules.len(), path, line)?;
        for (rule, combines) in rules {
            let Some(word) = rule.apply(stem) else { continue };
            give(&word)?;
            if !rule.is_prefix && combines {
                meter.add_tries(prefixes.len(), path, line)?;
                prefixes.iter().filter_map(|prefix| prefix.apply(&word)).try_for_each(|word| give(&word))?;
            }
        }
        Ok(())
    }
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

#[cfg(test)]
mod tests {
    use super::{Affixes, Meter, Path, Place};

    #[test]
    fn affixes_follow_their_conditions_and_combine() {
        let rules = "PFX R Y 1\nPFX R 0 re .\nSFX D Y 2\nSFX D y ied [^aeiou]y\nSFX D 0 ed [aeiou]y";
        let place = Place { path: Path::new("a"), line: 1, meter: &Meter::default() };
        let (affixes, mut words) = (Affixes::parse(rules, place.path).unwrap(), Vec::new());
        affixes.expand("try", "DR", &place, &mut |word| words.push(word.to_owned())).unwrap();
        affixes.expand("play", "D", &place, &mut |word| words.push(word.to_owned())).unwrap();
        assert_eq!(words, ["try", "tried", "retried", "retry", "play", "played"]);
    }
}
