//! How Chinese characters sound and look. Readings come from the pinyin crate, and shapes from Unihan.

use std::io::read_to_string;
use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;
use pinyin::ToPinyinMulti;

/// Sounds that many speakers do not tell apart, and that input methods therefore accept for each other.
const NEAR_STARTS: [(&str, &str); 6] = [("zh", "z"), ("ch", "c"), ("sh", "s"), ("l", "n"), ("r", "n"), ("f", "h")];
/// How many of a character's readings count. Later ones are archaic.
const READINGS: usize = 2;
/// A Cangjie code this long has a part after its first that says much about the shape.
const LONG_CODE: usize = 3;

/// How one character resembles another.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Resemblance {
    /// 1 for the same syllable, and a half for a near one.
    pub sound: f32,
    /// How many of the codes of their shapes agree.
    pub shape: f32,
}

struct Character {
    /// The codes of its shape.
    codes: Vec<String>,
    resembling: OnceLock<Vec<(char, Resemblance)>>,
}

#[derive(Default)]
struct Tables {
    characters: HashMap<char, Character>,
    /// The characters of each code of a shape, and of each sound with its near ones.
    by_shape: HashMap<String, Vec<char>>,
    by_sound: HashMap<String, Vec<(char, &'static str)>>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let packed: &[u8] = include_bytes!("../../models/characters.txt.gz");
    let text = read_to_string(flate2::read::GzDecoder::new(packed)).expect("scripts/characters.sh writes gzipped text");
    let mut tables = Tables::default();
    for line in text.lines() {
        let [code, cangjie, corners, series] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        let Some(c) = u32::from_str_radix(code, 16).ok().and_then(char::from_u32) else { continue };
        for reading in readings(c) {
            tables.by_sound.entry(blurred(reading)).or_default().push((c, reading));
        }
        let cangjie = cangjie.trim_start_matches('X');
        let mut codes = vec![format!("#{corners}"), format!("~{series}")];
        if cangjie.len() >= LONG_CODE {
            // The same but for the radical, with or without one, and the same but for the last part.
            codes.extend(
                [&cangjie[1..], cangjie].map(|code| format!("-{}", &code[code.len().saturating_sub(LONG_CODE)..])),
            );
            codes.push(format!("+{}", &cangjie[..LONG_CODE]));
        } else {
            codes.push(format!("-{cangjie}"));
        }
        codes.retain(|code| code.len() > 1);
        codes.dedup();
        for code in &codes {
            tables.by_shape.entry(code.clone()).or_default().push(c);
        }
        tables.characters.insert(c, Character { codes, resembling: OnceLock::new() });
    }
    tables
});

/// Loads the tables, so that no query has to wait for them.
pub fn prepare() {
    LazyLock::force(&TABLES);
}

/// A character's syllables without their tones, the usual one first.
fn readings(c: char) -> Vec<&'static str> {
    let mut readings: Vec<_> =
        c.to_pinyin_multi().into_iter().flatten().take(READINGS).map(|reading| reading.plain()).collect();
    readings.dedup();
    readings
}

fn blurred(syllable: &str) -> String {
    let syllable = syllable.strip_suffix('g').unwrap_or(syllable).replace('ü', "u");
    NEAR_STARTS
        .iter()
        .find_map(|(one, other)| Some(format!("{other}{}", syllable.strip_prefix(one)?)))
        .unwrap_or(syllable)
}

/// The characters in common use that are typed as this syllable.
pub fn of_syllable(syllable: &str) -> impl Iterator<Item = char> {
    let wanted = syllable.replace('v', "ü");
    let near = TABLES.by_sound.get(&blurred(&wanted)).into_iter().flatten();
    near.filter(move |(_, reading)| *reading == wanted).map(|&(c, _)| c)
}

/// The other characters in common use that sound or look like this one, in order.
pub fn resembling(c: char) -> Vec<(char, Resemblance)> {
    match TABLES.characters.get(&c) {
        Some(common) => common.resembling.get_or_init(|| find_resembling(c, &common.codes)).clone(),
        None => find_resembling(c, &[]),
    }
}

fn find_resembling(c: char, codes: &[String]) -> Vec<(char, Resemblance)> {
    let mut all = Vec::new();
    for reading in readings(c) {
        for &(other, theirs) in TABLES.by_sound.get(&blurred(reading)).into_iter().flatten() {
            all.push((other, Resemblance { sound: if theirs == reading { 1.0 } else { 0.5 }, shape: 0.0 }));
        }
    }
    for code in codes {
        all.extend(TABLES.by_shape[code].iter().map(|&other| (other, Resemblance { sound: 0.0, shape: 1.0 })));
    }
    all.sort_unstable_by_key(|&(other, _)| other);
    all.dedup_by(|(other, later), (first, kept)| {
        if other == first {
            *kept = Resemblance { sound: kept.sound.max(later.sound), shape: kept.shape + later.shape };
        }
        other == first
    });
    all.retain(|&(other, _)| other != c);
    all
}
