//! What English has beyond its entry's lists: its verbs' endings, and the slurs and obscenities that are
//! suggested only where the owner's documents hold them.

use std::sync::LazyLock;

use foldhash::HashSet;

use crate::text::symbols::letter_set;

/// Any word that holds one of these is obscene.
const ROOTS: [&str; 14] = [
    "fuck",
    "shit",
    "nigger",
    "asshole",
    "arsehole",
    "cocksuck",
    "bitch",
    "faggot",
    "whore",
    "masturbat",
    "porn",
    "dickhead",
    "blowjob",
    "bollock",
];
/// These are, with their inflections. Words that mostly have a harmless sense are not listed.
const WORDS: &str = "anal anus arse ass asswipe bastard beaner blackamoor boner boob bugger bukkake butthole chinaman \
    chinamen chink clit clitoris cock coolie coon crap crappy cum cumshot cunnilingus cunt dago darkey darkie darky dick \
    dildo douche douchebag dumbass dyke ejaculate ejaculation fag fellatio gangbang goddam goddamn goddamned golliwog \
    gook gyp handjob hentai homo honkey honky horny incest injun jackass jap jerkoff jigaboo jism jizz kike kraut lesbo \
    milf mongoloid mulatto negress negro negroid nigga nig octoroon orgasm orgy paki penis pickaninny piss poofter pussy \
    quadroon quim raghead rape rapist redskin retard rimjob sambo schlong scumbag skank slut sluttish slutty smartass \
    sodomite sodomy spastic spaz spic spick squaw tit titty tosser towelhead tranny turd twat vagina wank wanker wetback \
    whitey wog wop yid";
/// Harmless words that those rules would catch.
const HARMLESS: [&str; 10] =
    ["assess", "cocked", "cocking", "snigger", "sniggers", "sniggered", "sniggering", "spiced", "spices", "spicing"];

static LISTED: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let endings = |word: &str| ["", "s", "es", "'s"].map(|ending| format!("{word}{ending}"));
    let with_ies = |word: &str| word.strip_suffix('y').map(|stem| format!("{stem}ies"));
    WORDS
        .split_whitespace()
        .flat_map(|word| verb_forms(word).into_iter().chain(endings(word)).chain(with_ies(word)))
        .collect()
});
static ROOT_LETTERS: LazyLock<[u32; ROOTS.len()]> = LazyLock::new(|| ROOTS.map(|root| letter_set(root.as_bytes())));

pub fn is_obscene(key: &str) -> bool {
    let letters = letter_set(key.as_bytes());
    let has_root = ROOTS.iter().zip(*ROOT_LETTERS).any(|(root, needed)| needed & !letters == 0 && key.contains(root));
    (has_root || LISTED.contains(key)) && !HARMLESS.contains(&key)
}

/// The forms in `-ed` and `-ing`.
pub fn verb_forms(word: &str) -> Vec<String> {
    if !word.bytes().all(|b| b.is_ascii_lowercase()) {
        return Vec::new();
    }
    let is_vowel = |letter: u8| b"aeiou".contains(&letter);
    let stems = match *word.as_bytes() {
        [.., before, b'y'] if !is_vowel(before) => {
            return vec![format!("{}ied", &word[..word.len() - 1]), format!("{word}ing")];
        }
        [.., b'e'] => vec![word[..word.len() - 1].to_owned()],
        // After one vowel the last letter may double. In a short word it must, since `tined` is not of `tin`.
        [.., before, vowel, last] if !is_vowel(before) && is_vowel(vowel) && !b"aeiouswxyz".contains(&last) => {
            let is_short = word.bytes().filter(|&letter| is_vowel(letter)).count() == 1;
            let doubled = format!("{word}{}", char::from(last));
            [doubled].into_iter().chain((!is_short).then(|| word.to_owned())).collect()
        }
        _ => vec![word.to_owned()],
    };
    stems.iter().flat_map(|stem| [format!("{stem}ed"), format!("{stem}ing")]).collect()
}
