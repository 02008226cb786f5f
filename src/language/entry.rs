//! What is written down about one language.

use whatlang::Script;

use super::polarity;

/// A list is its items with spaces between them. An item may be a group, with `|` between its members.
pub struct Entry {
    /// Its ISO 639-1 code, and its name in English.
    pub code: &'static str,
    pub name: &'static str,
    pub script: Script,
    /// The articles, prepositions and conjunctions that may stand inside the name of a thing, and never
    /// at its end.
    pub stop_words: &'static str,
    /// The other words that say too little to be suggested unasked. With none, the `stop-words` crate's list serves.
    pub function_words: Option<&'static str>,
    /// Each group is a plural's ending and then the singular's. Where several fit, the first is the likeliest.
    pub plurals: &'static str,
    /// Endings by which two words differ in grammar alone.
    pub endings: &'static str,
    /// What the regular endings of verbs make of a word.
    pub verb_forms: fn(&str) -> Vec<String>,
    /// Each group is one unit, beyond the [`UNITS`] that every language has.
    pub units: &'static str,
    /// Each group is a number in digits, and then in words.
    pub numbers: &'static str,
    /// Each group is a word of names and addresses, and then its abbreviations.
    pub abbreviations: &'static str,
    /// The word that `&` stands for.
    pub and: &'static str,
    /// Its negations, opposites and question words.
    pub polarity: polarity::Lists,
    /// The article that is written as one with its noun.
    pub joined_article: &'static str,
    /// The rows of its usual keyboard, from the top.
    pub keyboard: &'static str,
    /// Each group is letters that sound alike, and so are written for one another.
    pub sound_alikes: &'static str,
    /// Letters that only a neighbouring language's keyboard has, each before its own form of the same letter.
    pub variants: &'static [(char, char)],
    /// Whether a word is as right without its hamza.
    pub hamza_is_optional: bool,
    /// The small letters whose capitals are not Unicode's usual ones.
    pub capitals: &'static [(char, char)],
    /// Whether the binary carries a list of its words, with all their forms and their sounds.
    pub has_built_in_words: bool,
    /// Whether words that differ only in accents are different words, and not two ways to write one.
    pub accents_matter: bool,
    /// Whether it writes compounds as one word, perhaps with a letter or two between their parts.
    pub joins_compounds: bool,
    /// Whether the name of a thing comes before what describes it, as in `silla de oficina`.
    pub is_head_first: bool,
}

/// What a language has unless its entry says otherwise, and all that one with no entry has.
pub const UNLISTED: Entry = Entry {
    code: "other",
    name: "another language",
    script: Script::Latin,
    stop_words: "",
    function_words: None,
    plurals: "",
    endings: "",
    verb_forms: |_| Vec::new(),
    units: "",
    numbers: "",
    abbreviations: "",
    and: "",
    polarity: polarity::NONE,
    joined_article: "",
    keyboard: "qwertyuiop asdfghjkl zxcvbnm",
    sound_alikes: "",
    variants: &[],
    hamza_is_optional: false,
    capitals: &[],
    has_built_in_words: false,
    accents_matter: true,
    joins_compounds: true,
    is_head_first: false,
};

/// The symbols of units, which are the same everywhere.
pub const UNITS: &str = "mm cm m km mg g kg ml cl l v w kw kwh mah hz khz mhz ghz kb mb gb tb mbps gbps mp \
    btu cfm dpi fps gpf gpm gsm kcal mil mph pcs psi rpm";
