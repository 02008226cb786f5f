//! Word lists, and Hunspell dictionaries with the affixes of the `.aff` file beside them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::input::{Input, Text, files};
use super::report::Report;
use super::sources::Reading;
use crate::error::Result;

/// Visits each entry of the lexicons at `paths`.
pub fn read(paths: &[PathBuf], reading: &Reading, report: &mut Report, mut visit: impl FnMut(&str)) -> Result<()> {
    for path in paths {
        for file in files(path, report)? {
            if file.extension().is_some_and(|extension| extension == "aff") {
                continue;
            }
            let (affixes, reading) = Affixes::beside(&file, reading, report)?;
            Input::open(&file)?.with_text(&reading, report, |text, _| read_text(text, &affixes, &mut visit))?;
        }
    }
    Ok(())
}

pub fn read_text(text: Text, affixes: &Affixes, visit: &mut impl FnMut(&str)) -> Result<()> {
    text.each_line(|_, line| {
        let entry = line.trim().split('\t').next().unwrap_or_default();
        let (stem, flags) = entry.split_once('/').unwrap_or((entry, ""));
        if !stem.starts_with('#') && stem.contains(char::is_alphabetic) {
            affixes.expand(stem, flags.split(' ').next().unwrap_or_default(), visit);
        }
        Ok(())
    })
}

/// Hunspell's prefix and suffix rules, one of each to a word. Compounding is not followed.
#[derive(Default)]
pub struct Affixes {
    flag_style: String,
    aliases: Vec<String>,
    /// Flags that mark a stem as no word by itself.
    not_alone: Vec<String>,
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
        let input = Input::open(&path)?;
        let head = String::from_utf8_lossy(&input.head);
        let declared =
            head.lines().find_map(|line| line.strip_prefix("SET ")).map(|label| label.trim().replace("microsoft-", ""));
        let is_legacy = str::from_utf8(&input.head).is_err() || head.is_ascii();
        reading.encoding = reading
            .encoding
            .or(declared.filter(|label| is_legacy && encoding_rs::Encoding::for_label(label.as_bytes()).is_some()));
        let text = input.with_text(&reading, report, |text, _| text.read_all())?;
        Ok((Self::parse(&text), reading))
    }

    pub fn parse(text: &str) -> Self {
        let mut affixes = Self::default();
        for line in text.lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["FLAG", style, ..] => affixes.flag_style = style.into(),
                // The first `AF` line holds their number, which makes the rest count from 1.
                ["AF", flags, ..] => affixes.aliases.push(flags.into()),
                ["NEEDAFFIX" | "ONLYINCOMPOUND", flag, ..] => affixes.not_alone.push(flag.into()),
                ["FORBIDDENWORD", flag, ..] => affixes.forbidden = Some(flag.into()),
                ["PFX" | "SFX", flag, combines, ..] if !affixes.combines.contains_key(flag) => {
                    affixes.combines.insert(flag.into(), combines == "Y");
                }
                [kind @ ("PFX" | "SFX"), flag, strip, add, ref rest @ ..] => {
                    let letters =
                        |text: &str| text.split('/').next().filter(|&text| text != "0").unwrap_or_default().to_owned();
                    let condition = condition(rest.first().unwrap_or(&"."));
                    let affix = Affix { is_prefix: kind == "PFX", strip: letters(strip), add: letters(add), condition };
                    affixes.rules.entry(flag.into()).or_default().push(affix);
                }
                _ => {}
            }
        }
        affixes
    }

    fn expand(&self, stem: &str, flags: &str, visit: &mut impl FnMut(&str)) {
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
        if self.forbidden.as_ref().is_some_and(|flag| flags.contains(flag)) {
            return;
        }
        if !self.not_alone.iter().any(|flag| flags.contains(flag)) {
            visit(stem);
        }
        let rules =
            || flags.iter().flat_map(|flag| self.rules.get(flag).into_iter().flatten().map(move |rule| (flag, rule)));
        for (flag, rule) in rules() {
            let Some(word) = rule.apply(stem) else { continue };
            visit(&word);
            if !rule.is_prefix && self.combines[flag] {
                let prefixes = rules().filter(|(flag, rule)| rule.is_prefix && self.combines[*flag]);
                prefixes.filter_map(|(_, prefix)| prefix.apply(&word)).for_each(|word| visit(&word));
            }
        }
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
        let spare = stem.chars().count().checked_sub(self.condition.len())?;
        let mut letters = stem.chars().skip(if self.is_prefix { 0 } else { spare }).zip(&self.condition);
        if !letters.all(|(letter, (negated, set))| set.contains(letter) != *negated) {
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
    use super::Affixes;

    #[test]
    fn affixes_follow_their_conditions_and_combine() {
        let affixes = Affixes::parse("PFX R Y 1\nPFX R 0 re .\nSFX D Y 2\nSFX D y ied [^aeiou]y\nSFX D 0 ed [aeiou]y");
        let mut words = Vec::new();
        affixes.expand("try", "DR", &mut |word| words.push(word.to_owned()));
        affixes.expand("play", "D", &mut |word| words.push(word.to_owned()));
        assert_eq!(words, ["try", "tried", "retried", "retry", "play", "played"]);
    }
}
