//! English slurs and obscenities, which are suggested only where the owner's documents hold them.

use std::sync::LazyLock;

use foldhash::HashSet;

use super::inflection::inflections;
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

static LISTED: LazyLock<HashSet<String>> = LazyLock::new(|| WORDS.split_whitespace().flat_map(inflections).collect());
static ROOT_LETTERS: LazyLock<[u32; ROOTS.len()]> = LazyLock::new(|| ROOTS.map(|root| letter_set(root.as_bytes())));

pub fn is_obscene(key: &str) -> bool {
    let letters = letter_set(key.as_bytes());
    let has_root = ROOTS.iter().zip(*ROOT_LETTERS).any(|(root, needed)| needed & !letters == 0 && key.contains(root));
    (has_root || LISTED.contains(key)) && !HARMLESS.contains(&key)
}
