//! As much of a corpus as is needed to find its phrases, laid end to end.

use crate::builder::counting::Spool;
use crate::builder::entries::times_counted;
use crate::error::Result;
use crate::plain::Role;
use crate::snapshot::Snapshot;
use crate::tables::words::vocabulary::WordId;
use crate::text::joint::{Gap, Joint};

/// About how many words of titles and facets are read. That bounds the time and the memory.
const MOST_IN_TITLES: u64 = 2_000_000;
/// About how many words of running text are read besides.
const MOST_IN_TEXT: u64 = 1_600_000;
/// How many words of text are read in any one document.
const MOST_IN_A_DOCUMENT: usize = 20_000;

/// One value of a field.
pub struct Value {
    pub document: u32,
    pub role: Role,
    /// How much the owner trusts its field, and its document's boost.
    pub trust: f32,
    pub boost: f32,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Content,
    Stop,
    /// Any other word that says too little by itself.
    Function,
    /// It starts with a digit.
    Number,
}

#[derive(Default)]
pub struct Sample {
    /// Each value's first word has a break before it, and so has one more after the last.
    pub words: Vec<WordId>,
    pub joints: Vec<Joint>,
    owners: Vec<u32>,
    values: Vec<Value>,
    /// By the number of the word.
    sorts: Vec<Sort>,
    pub words_in_titles: usize,
    pub documents: u32,
    pub mean_boost: f32,
}

impl Sample {
    pub fn read(spool: &mut Spool, snapshot: &Snapshot, roles: &[Role]) -> Result<Self> {
        let (vocabulary, fields) = (snapshot.vocabulary(), &snapshot.kinds().corpus().tally().fields);
        let role = |field: u32| roles.get(field as usize).copied().unwrap_or(Role::Text);
        let mut sample = Self::default();
        let [mut in_titles, mut in_text] = [0u64; 2];
        for (&field, &count) in fields.rows.items.iter().zip(fields.counts.iter()) {
            *(if role(field) == Role::Text { &mut in_text } else { &mut in_titles }) += u64::from(count);
        }
        let (mut boosts, mut counted) = (f64::from(spool.entries), u64::from(spool.entries));
        if spool.has_boost {
            spool.each(|_, entry| {
                boosts += f64::from(entry.boost);
                counted += u64::from(times_counted(entry.boost) - 1);
                Ok(())
            })?;
        }
        sample.mean_boost = (boosts / f64::from(spool.entries.max(1))) as f32;
        let times = (counted / u64::from(spool.entries.max(1))).max(1);
        let [title_step, text_step] = [(in_titles, MOST_IN_TITLES), (in_text, MOST_IN_TEXT)]
            .map(|(words, most)| (words / times).div_ceil(most).max(1) as u32);

        spool.each(|document, entry| {
            let (start, mut text_left) = (sample.words.len(), MOST_IN_A_DOCUMENT);
            for passage in entry.passages.iter().filter(|passage| passage.weight > 0) {
                let role = role(passage.field);
                let length = match role {
                    Role::Text if document % text_step == 0 => passage.words.len().min(text_left),
                    Role::Title | Role::Facet if document % title_step == 0 => passage.words.len(),
                    _ => 0,
                };
                if length == 0 {
                    continue;
                }
                if role == Role::Text {
                    text_left -= length
                } else {
                    sample.words_in_titles += length
                }
                let first = sample.words.len() as u32;
                sample.words.extend(&passage.words[..length]);
                sample.joints.push(Joint::new(Gap::Break, passage.joint(0).has_capital()));
                sample.joints.extend((1..length).map(|at| passage.joint(at)));
                sample.owners.resize(sample.words.len(), sample.values.len() as u32);
                let trust = passage.weight as f32 / times_counted(entry.boost) as f32;
                sample.values.push(Value {
                    document,
                    role,
                    trust,
                    boost: 1.0 + entry.boost,
                    start: first,
                    end: first + length as u32,
                });
            }
            sample.documents += u32::from(sample.words.len() > start);
            Ok(())
        })?;
        sample.joints.push(Joint::new(Gap::Break, false));
        let sort = |word: u32| match vocabulary.text(WordId(word)) {
            key if key.starts_with(char::is_numeric) => Sort::Number,
            key if vocabulary.language().is_stop_word(key) => Sort::Stop,
            key if vocabulary.language().is_function_word(key) => Sort::Function,
            _ => Sort::Content,
        };
        sample.sorts =
            (0..=sample.words.iter().map(|word| word.0).max().unwrap_or(0)).take(vocabulary.len()).map(sort).collect();
        sample.bind_sizes(snapshot);
        Ok(sample)
    }

    /// Makes one word of a number and its unit, so that no phrase ends on the `18` of `18 volt` or starts with its `volt`.
    fn bind_sizes(&mut self, snapshot: &Snapshot) {
        // Only English has a full list of units. Elsewhere the documents show which words are.
        let (language, mut known) = (snapshot.language(), foldhash::HashMap::default());
        let is_unit =
            |key| if language.has_built_in_words() { language.is_unit(key) } else { snapshot.evidence().is_unit(key) };
        for at in 1..self.words.len() {
            let word = self.words[at];
            if self.sort(at - 1) == Sort::Number
                && matches!(self.gap(at), Gap::Space | Gap::Hyphen)
                && *known.entry(word).or_insert_with(|| is_unit(snapshot.vocabulary().text(word)))
            {
                self.joints[at] = Joint::new(Gap::Bound, self.joints[at].has_capital());
            }
        }
    }

    #[inline]
    pub fn value(&self, at: usize) -> &Value {
        &self.values[self.owners[at] as usize]
    }

    #[inline]
    pub fn gap(&self, at: usize) -> Gap {
        self.joints[at].gap()
    }

    #[inline]
    pub fn sort(&self, at: usize) -> Sort {
        self.sorts[self.words[at].index()]
    }
}
