//! The few letters that turn a meaning round: negations, opposed prefixes and endings, and antonyms. Question words
//! are here too, since they are the other words that a search cannot be cut down to.

use std::sync::OnceLock;

use foldhash::HashMap;

use crate::text::symbols::symbols;

/// What is left of a word without an opposed prefix or ending has this many symbols, or `under` would oppose `der`.
const SHORTEST_STEM: usize = 4;

/// One language's lists, written as in an [`Entry`](super::entry::Entry).
pub struct Lists {
    /// The words that negate the next one, and those that negate the one before.
    before: &'static str,
    after: &'static str,
    /// Each group is two prefixes that make opposites of one stem. The second may be empty.
    prefixes: &'static str,
    /// The same for endings.
    endings: &'static str,
    /// Each line is two words of opposite meaning.
    antonyms: &'static str,
    /// The endings that two antonyms may share, each before what it takes the place of.
    inflections: &'static str,
    questions: &'static str,
}

/// What every language has in its Latin letters: the prefixes of science are the same nearly everywhere.
const LEARNED_PREFIXES: &str = "anti| non| hypo|hyper hipo|hiper ipo|iper micro|macro mikro|makro inter|intra \
    intra|extra endo|exo homo|hetero pre|post";

pub const NONE: Lists =
    Lists { before: "", after: "", prefixes: "", endings: "", antonyms: "", inflections: "", questions: "" };

pub const ENGLISH: Lists = Lists {
    before: "non no not without anti",
    after: "free",
    prefixes: "un| in| im| il| ir| dis| de| mis| in|ex im|ex in|out in|de en|de en|dis over|under up|down max|min",
    endings: "less| less|ful less|ed free|",
    antonyms: include_str!("../../models/antonyms.txt"),
    inflections: "s| es| ed| ed|e ing| ing|e er| er|e ly|",
    questions: "how what when where which who whom whose why how's what's where's who's",
};
pub const SPANISH: Lists = Lists {
    before: "sin no anti",
    prefixes: "des| in| im| ir| in|ex im|ex sobre|sub",
    questions: "cómo qué cuál cuáles cuándo cuánto dónde quién como cual cuando cuanto donde quien",
    ..NONE
};
pub const PORTUGUESE: Lists = Lists {
    before: "sem não anti",
    prefixes: "des| in| im| ir| in|ex im|ex sobre|sub",
    questions: "como qual quais quando quanto onde quem porque",
    ..NONE
};
pub const FRENCH: Lists = Lists {
    before: "sans non pas anti",
    prefixes: "dé| dés| in| im| il| ir| mal| in|ex im|ex sur|sous",
    questions: "comment quoi quel quelle quels quelles quand combien où qui pourquoi",
    ..NONE
};
pub const ITALIAN: Lists = Lists {
    before: "senza non anti",
    prefixes: "dis| de| in| im| il| ir| in|es im|es sopra|sotto",
    questions: "come cosa quale quali quando quanto dove chi perché",
    ..NONE
};
pub const GERMAN: Lists = Lists {
    before: "ohne nicht kein keine anti",
    after: "frei freie freier freies",
    prefixes: "un| nicht| ent| in|ex im|ex ein|aus auf|ab über|unter ober|unter innen|außen",
    endings: "los| frei| los|voll",
    questions: "wie was wann wo wer warum welche welcher welches wieso",
    ..NONE
};
pub const DUTCH: Lists = Lists {
    before: "zonder niet geen anti",
    after: "vrij vrije",
    prefixes: "on| ont| in|uit in|ex im|ex over|onder binnen|buiten",
    endings: "loos| vrij| loos|vol",
    questions: "hoe wat wanneer waar wie waarom welk welke",
    ..NONE
};
pub const POLISH: Lists = Lists {
    before: "bez nie anty",
    prefixes: "nie| bez| anty| nad|pod",
    questions: "jak co kiedy gdzie kto dlaczego ile który czy",
    ..NONE
};
pub const RUSSIAN: Lists = Lists {
    before: "без не анти",
    prefixes: "не| без| бес| анти| гипо|гипер микро|макро над|под им|экс",
    questions: "как что когда где кто почему зачем сколько какой какая какие",
    ..NONE
};
pub const UKRAINIAN: Lists = Lists {
    before: "без не анти",
    prefixes: "не| без| анти| гіпо|гіпер мікро|макро над|під ім|екс",
    questions: "як що коли де хто чому навіщо скільки який яка які",
    ..NONE
};
pub const TURKISH: Lists = Lists {
    before: "anti",
    after: "olmayan içermeyen değil",
    endings: "siz|li suz|lu",
    questions: "nasıl ne nedir neden nerede kim hangi kaç",
    ..NONE
};
pub const GREEK: Lists = Lists {
    before: "χωρίς μη",
    prefixes: "αντι| υπο|υπερ",
    questions: "πώς τι πότε πού ποιος ποια γιατί πόσο",
    ..NONE
};
pub const ARABIC: Lists = Lists {
    before: "بدون بلا غير", questions: "كيف ما ماذا متى أين اين لماذا كم هل", ..NONE
};
pub const PERSIAN: Lists = Lists {
    before: "بدون غیر ضد بی",
    prefixes: "نا| غیر| ضد| بی|با",
    questions: "چگونه چطور چیست چه کجا چرا آیا",
    ..NONE
};
pub const KOREAN: Lists =
    Lists { after: "없는 프리", questions: "어떻게 무엇 언제 어디 누구 왜", ..NONE };
pub const VIETNAMESE: Lists = Lists { before: "không chống", questions: "gì sao đâu nào", ..NONE };

type Pairs = Vec<[Vec<u8>; 2]>;

/// A language's [`Lists`], made ready for lookups.
pub struct Polarity {
    lists: &'static Lists,
    prefixes: Pairs,
    endings: Pairs,
    inflections: Pairs,
    antonyms: OnceLock<HashMap<&'static [u8], Vec<&'static [u8]>>>,
}

fn has(list: &str, key: &str) -> bool {
    list.split_whitespace().any(|word| word == key)
}

fn pairs(list: &str) -> Pairs {
    list.split_whitespace().filter_map(|group| group.split_once('|')).map(|(a, b)| [symbols(a), symbols(b)]).collect()
}

impl Polarity {
    pub(super) fn new(lists: &'static Lists) -> Self {
        Self {
            lists,
            prefixes: [pairs(lists.prefixes), pairs(LEARNED_PREFIXES)].concat(),
            endings: pairs(lists.endings),
            inflections: pairs(lists.inflections),
            antonyms: OnceLock::new(),
        }
    }

    /// Whether a word negates the next one, as `non` and `without` do.
    pub fn negates_next(&self, key: &str) -> bool {
        has(self.lists.before, key)
    }

    /// Whether a word negates the one before it, as `free` does.
    pub fn negates_previous(&self, key: &str) -> bool {
        has(self.lists.after, key)
    }

    /// All the words that negate the next one, and all that negate the one before.
    pub fn negations(&self) -> [impl Iterator<Item = &'static str>; 2] {
        [self.lists.before, self.lists.after].map(str::split_whitespace)
    }

    pub fn is_question_word(&self, key: &str) -> bool {
        has(self.lists.questions, key)
    }

    /// Whether two words, given as symbols, mean the opposite: `unthreaded` and `threaded`, or `womens` and `mens`.
    pub fn are_opposed(&self, a: &[u8], b: &[u8]) -> bool {
        // Most pairs of affixes are ruled out by their lengths alone.
        let leave_stem = |[ours, theirs]: &&[Vec<u8>; 2], a: &[u8], b: &[u8]| {
            a.len() + theirs.len() == b.len() + ours.len() && a.len() >= ours.len() + SHORTEST_STEM
        };
        let by_affix = |a: &[u8], b: &[u8]| {
            let mut prefixes = self.prefixes.iter().filter(|pair| leave_stem(pair, a, b));
            let mut endings = self.endings.iter().filter(|pair| leave_stem(pair, a, b));
            prefixes.any(|[ours, theirs]| {
                ours.first().is_none_or(|first| *first == a[0])
                    && a.strip_prefix(&ours[..]).is_some_and(|stem| b.strip_prefix(&theirs[..]) == Some(stem))
            }) || endings.any(|[ours, theirs]| {
                a.strip_suffix(&ours[..]).is_some_and(|stem| b.strip_suffix(&theirs[..]) == Some(stem))
            })
        };
        let by_stems = |[ending, base]: &[Vec<u8>; 2]| match (a.strip_suffix(&ending[..]), b.strip_suffix(&ending[..]))
        {
            (Some(a), Some(b)) => self.are_antonyms(&[a, base].concat(), &[b, base].concat()),
            _ => false,
        };
        by_affix(a, b) || by_affix(b, a) || self.are_antonyms(a, b) || self.inflections.iter().any(by_stems)
    }

    /// Every word that would be the opposite of this one by a prefix or as its antonym. Most of them are no words.
    pub fn opposites(&self, word: &[u8]) -> Vec<Vec<u8>> {
        let mut found: Vec<Vec<u8>> = self.antonyms(word).iter().map(|antonym| antonym.to_vec()).collect();
        for (ours, theirs) in self.prefixes.iter().flat_map(|[a, b]| [(a, b), (b, a)]) {
            let stem = word.strip_prefix(&ours[..]).filter(|stem| stem.len() >= SHORTEST_STEM);
            found.extend(stem.map(|stem| [theirs, stem].concat()));
        }
        found
    }

    fn are_antonyms(&self, a: &[u8], b: &[u8]) -> bool {
        self.antonyms(a).contains(&b)
    }

    fn antonyms(&self, word: &[u8]) -> &[&'static [u8]] {
        let all = self.antonyms.get_or_init(|| {
            let mut all = HashMap::<_, Vec<_>>::default();
            for (a, b) in self.lists.antonyms.lines().filter_map(|line| line.split_once(' ')) {
                all.entry(a.as_bytes()).or_default().push(b.as_bytes());
                all.entry(b.as_bytes()).or_default().push(a.as_bytes());
            }
            all
        });
        all.get(word).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use crate::language::Language;
    use crate::text::symbols::symbols;

    fn are_opposed(pair: &str) -> [bool; 2] {
        let [code, a, b] = pair.split(':').collect::<Vec<_>>()[..] else { panic!("{pair}") };
        let language = Language::new(code, Vec::new);
        [(a, b), (b, a)].map(|(a, b)| language.polarity().are_opposed(&symbols(a), &symbols(b)))
    }

    #[test]
    fn opposites_are_known_by_prefix_by_ending_and_from_the_list() {
        let pairs = "en:unthreaded:threaded en:hypotension:hypertension en:womens:men's en:cordless:corded \
            en:abducting:adducting en:females:males es:desmontable:montable de:ungesalzen:gesalzen \
            ru:неоригинальный:оригинальный tr:şekersiz:şekerli sv:hypotoni:hypertoni";
        for pair in pairs.split_whitespace() {
            assert_eq!(are_opposed(pair), [true; 2], "{pair}");
        }
    }

    #[test]
    fn a_slip_makes_no_opposite() {
        for pair in "en:threded:threaded en:under:der en:aladder:ladder en:rod:rod es:unthreaded:threaded".split(' ') {
            assert_eq!(are_opposed(pair), [false; 2], "{pair}");
        }
    }
}
