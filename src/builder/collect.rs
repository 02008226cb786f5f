//! Gathers evidence of every kind and counts it into a [`Record`].

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::boilerplate::Boilerplate;
use super::contents::Contents;
use super::counting::{self, Spool};
use super::entries::{self, Quotes, id_hash};
use super::outcomes::OutcomeCounter;
use super::owned::OwnedTexts;
use super::phrases::{self, PhraseModel};
use super::ranking::Ranking;
use super::roles::FieldCensus;
use super::site_names::SiteNames;
use super::sorter::Sorter;
use super::update::{Numbering, Update};
use crate::error::{Error, Result};
use crate::evidence::background;
use crate::evidence::log::outcomes::Outcomes;
use crate::evidence::log::reformulations::Reformulations;
use crate::evidence::log::typed::from_search;
use crate::evidence::log::{clicks, marks, nameless, searches};
use crate::parallel;
use crate::plain::Search;
use crate::snapshot::language;
use crate::snapshot::record::{Record, Words};
use crate::snapshot::settings::Settings;
use crate::snapshot::{Snapshot, Tables, Text};
use crate::source::documents::counted::{Tokenised, TokenisedPassage};
use crate::source::documents::unparsed::Unparsed;
use crate::source::documents::updates;
use crate::source::word_lists::lexicon::Listing;
use crate::source::{Document, Sources, amount};
use crate::tables::counts::entry::{Entry, Passage};
use crate::tables::counts::tally::{Repeats, Tally};
use crate::tables::documents::cards::CardRecord;
use crate::tables::documents::impacts::UseCounter;
use crate::tables::documents::phrases::PhraseRecord;
use crate::tables::words::vocabulary::WordId;
use crate::text::joint::Joint;
use crate::text::scan::{Found, scan};
use crate::text::words;

/// The memory that counting may use, in bytes, unless the owner says otherwise.
pub const DEFAULT_BUDGET: usize = 1 << 30;

/// Numbers words in the order they come.
#[derive(Default)]
struct Interner {
    numbers: HashMap<Arc<str>, WordId>,
    keys: Vec<Arc<str>>,
}

impl Interner {
    fn number(&mut self, key: &str) -> WordId {
        self.numbers.get(key).copied().unwrap_or_else(|| {
            let (key, number) = (Arc::<str>::from(key), WordId(self.keys.len() as u32));
            self.keys.push(key.clone());
            self.numbers.insert(key, number);
            number
        })
    }
}

/// Puts searches in order of users and times.
pub(super) struct LogSorter(Sorter<(String, Option<i64>), Search>);

impl LogSorter {
    pub(super) fn push(&mut self, mut search: Search) -> Result<()> {
        let bytes = search.bytes();
        self.0.push((std::mem::take(&mut search.user), search.time), search, bytes)
    }
}

/// Where an entry lies in its stored spool, found by the hash of its id.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct EntryOffset {
    pub id_hash: u64,
    pub number: u32,
    pub offset: u64,
}

/// A text's entries in their final numbering, and their places sorted by id.
pub struct Entries {
    pub spool: Spool,
    pub places: Vec<EntryOffset>,
    /// How many of them hold live changes.
    pub live: u32,
}

/// A finished build.
pub struct FinishedBuild {
    pub snapshot: Snapshot,
    pub tables: Tables,
    pub words: Words,
    pub phrases: PhraseRecord,
    pub documents: Entries,
    pub users: Entries,
}

pub struct Builder {
    budget: usize,
    words: Interner,
    ranking: Ranking,
    fields: Vec<String>,
    has_boost: bool,
    phrase_model: Option<Arc<PhraseModel>>,
    documents: Spool,
    users: Spool,
    /// Searches with no user, which wait for all the documents and word lists.
    nameless: Spool,
    grams: Vec<([WordId; 3], u64)>,
    /// The n-grams of the corpus and of the log, where they were counted elsewhere.
    imported: [Vec<([WordId; 3], u64)>; 2],
    lexicon: Vec<WordId>,
    unsuggested: Vec<WordId>,
    /// Words with their rarity.
    background: Vec<(WordId, u8)>,
    quotes: Quotes,
    boilerplate: Boilerplate,
    site_names: SiteNames,
    /// The field that the first table has its titles in.
    title_field: Option<String>,
    has_files: bool,
    /// Documents that a live change has replaced or deleted, and users' live searches.
    void_documents: HashSet<String>,
    live_users: BTreeMap<String, Entry>,
    /// What live updates have set in the documents that files are yet to give.
    updates: HashMap<String, Vec<(String, String)>>,
}

impl Builder {
    pub fn new(budget: usize) -> Self {
        Self {
            budget,
            words: Interner::default(),
            ranking: Ranking::default(),
            fields: Vec::new(),
            has_boost: false,
            phrase_model: Some(phrases::DEFAULT.clone()),
            documents: Spool::new(budget / 64),
            users: Spool::new(budget / 64),
            nameless: Spool::new(budget / 64),
            grams: Vec::new(),
            imported: Default::default(),
            lexicon: Vec::new(),
            unsuggested: Vec::new(),
            background: Vec::new(),
            quotes: Quotes::default(),
            boilerplate: Boilerplate::default(),
            site_names: SiteNames::default(),
            title_field: None,
            has_files: false,
            void_documents: HashSet::default(),
            live_users: BTreeMap::new(),
            updates: HashMap::default(),
        }
    }

    /// Scores phrases with another model than the default one, or with none finds no phrases.
    pub fn set_phrase_model(&mut self, model: Option<Arc<PhraseModel>>) {
        self.phrase_model = model;
    }

    /// Whether any source has given a word, live changes aside.
    pub fn has_files(&self) -> bool {
        self.has_files || !self.grams.is_empty() || !self.lexicon.is_empty() || !self.background.is_empty()
    }

    /// The hashes of the paragraphs that repeat on most pages.
    pub fn boilerplate(&self) -> &BTreeSet<u64> {
        self.boilerplate.found()
    }

    pub fn site_names(&self) -> &BTreeSet<String> {
        self.site_names.found()
    }

    pub fn title_field(&self) -> Option<&String> {
        self.title_field.as_ref()
    }

    fn push(&mut self, text: Text, entry: &Entry) -> Result<()> {
        if text == Text::Log && nameless::is_nameless(entry) {
            return self.nameless.push(entry);
        }
        self.ranking.add_entry(text, entry);
        if text == Text::Corpus { self.documents.push(entry) } else { self.users.push(entry) }
    }

    /// Parses and tokenises a batch on every core. The result does not depend on their number.
    pub fn add_documents(&mut self, batch: Vec<Unparsed>, sources: &Sources) -> Result<()> {
        let known = self.words.keys.len() as u32;
        let mut parsed: Vec<_> = parallel::map(batch, Unparsed::parse);
        self.site_names.learn_and_strip(&mut parsed);
        for document in &mut parsed {
            self.title_field = self.title_field.take().or_else(|| document.title_field.clone());
            let is_boost =
                |(name, text): &(String, String)| Some(name) == sources.boost.as_ref() && amount(text).is_some();
            self.has_boost |= document.fields.iter().any(is_boost);
            if !document.is_mail {
                self.boilerplate.learn_and_strip(document);
            }
        }
        let tokenise = |document: Document| {
            let mut new = Interner::default();
            let number =
                |key: &str| self.words.numbers.get(key).copied().unwrap_or_else(|| WordId(known + new.number(key).0));
            let entry = entries::from_document(&document, sources, number);
            let names: Vec<String> = document.fields.into_iter().map(|(name, _)| name).collect();
            (entry, new.keys, names, document.is_mail)
        };
        let tokenised: Vec<_> = parallel::map(parsed, tokenise);
        for (mut entry, new, names, is_mail) in tokenised {
            self.has_files |= !entry.passages.is_empty();
            if entry.passages.is_empty() || self.void_documents.contains(&entry.id) {
                continue;
            }
            let new: Vec<WordId> = new.iter().map(|key| self.words.number(key)).collect();
            entry.renumber(|word| word.0.checked_sub(known).map_or(word, |n| new[n as usize]));
            if is_mail {
                self.quotes.discount(&mut entry, |field| {
                    matches!(&*names[field as usize], "body" | "subject" | "heading" | "title")
                });
            }
            entry.number_fields(&names, &mut self.fields);
            self.push_document(entry, sources)?;
        }
        Ok(())
    }

    /// Adds a document from a file, with any update that it has had.
    fn push_document(&mut self, entry: Entry, sources: &Sources) -> Result<()> {
        let Some(cells) = self.updates.get(&entry.id) else { return self.push(Text::Corpus, &entry) };
        // What a state means was judged when the update came, but `--where` may have changed since.
        if updates::leaves_out(cells, sources, &BTreeSet::new()) {
            return Ok(());
        }
        let update = Update::new(cells, sources, self.title_field.as_ref());
        let mut new = update.tokenise(|key| self.words.number(key));
        new.0.number_fields(&update.names(), &mut self.fields);
        let text = &|word: WordId| &*self.words.keys[word.index()];
        let entry = update.apply(entry, new, &Numbering { fields: &self.fields, text });
        self.push(Text::Corpus, &entry)
    }

    /// Keeps the updates that an older entry has had, for when its file is read again.
    pub fn carry_updates(&mut self, entry: Entry) {
        self.updates.insert(entry.id, entry.updated);
    }

    /// Whether any document that came live has been carried over.
    pub fn has_live_documents(&self) -> bool {
        !self.void_documents.is_empty()
    }

    /// Whether some document has had a number in the field that boosts.
    pub fn has_boost(&self) -> bool {
        self.has_boost
    }

    /// Adds a whole log to train or to test on, whose rows may be in any order. Each with no user is another person's.
    pub fn add_searches(&mut self, searches: Vec<Search>) -> Result<()> {
        let mut sorter = self.sorter();
        for mut search in searches {
            if search.user.is_empty() {
                search.user = Search::PEOPLE.into();
            }
            sorter.push(search)?;
        }
        self.add_sorted(sorter)
    }

    pub(super) fn sorter(&self) -> LogSorter {
        LogSorter(Sorter::new(self.budget / 8))
    }

    pub(super) fn add_sorted(&mut self, sorter: LogSorter) -> Result<()> {
        let mut open: Option<Entry> = None;
        sorter.0.each(|(user, _), search| {
            let search = Search { user, ..search };
            if let Some(entry) = open.take_if(|entry| entry.id != search.person() || entry.id.is_empty()) {
                self.push_user(entry)?;
            }
            let entry = open.get_or_insert_with(|| Entry { id: search.person().into(), ..Entry::default() });
            if !self.is_erased(&search.user) {
                let typed = from_search(&search, |key| self.words.number(key));
                searches::record(entry, &search, typed, |word| &*self.words.keys[word.index()]);
            }
            Ok(())
        })?;
        open.map_or(Ok(()), |entry| self.push_user(entry))
    }

    fn is_erased(&self, user: &str) -> bool {
        self.live_users.get(user).and_then(|entry| entry.live).is_some_and(|live| live.replaces)
    }

    /// Adds a user's searches from files, followed by their live ones.
    fn push_user(&mut self, mut entry: Entry) -> Result<()> {
        if let Some(mut live) = self.live_users.remove(&entry.id) {
            live.live.iter_mut().for_each(|live| live.from_files = entry.passages.len() as u32);
            entry.passages.append(&mut live.passages);
            entry = Entry { passages: entry.passages, ..live };
        }
        if entry.live.is_none() && entry.passages.is_empty() {
            return Ok(());
        }
        self.has_files = true;
        self.push(Text::Log, &entry)
    }

    /// Refuses a build that has nothing but searches with no user, none of which could count.
    pub fn check_not_only_nameless(&self, settings: &Settings) -> Result<()> {
        let has_more = self.documents.entries > 0 || self.users.entries > 0 || !self.live_users.is_empty();
        let has_lists = !self.lexicon.is_empty() || !self.grams.is_empty() || !self.background.is_empty();
        if self.nameless.entries == 0 || settings.trusts_nameless() || has_more || has_lists {
            return Ok(());
        }
        Err(Error::Invalid(
            "the log names no users and there are no documents, so the index would be empty. Name the column of \
             users with --user-column, or add --corpus. If no one person made a search in it several times, \
             --set rows-as-people=on counts each row as another person"
                .into(),
        ))
    }

    /// Counts the searches with no user that have waited, as far as the settings let them count.
    pub(super) fn add_nameless(&mut self, settings: &Settings) -> Result<()> {
        let mut waiting = std::mem::replace(&mut self.nameless, Spool::new(self.budget / 64));
        let mut owned = None;
        if waiting.entries > 0 && !settings.trusts_nameless() {
            let listed = self.lexicon.iter().copied().chain(self.grams.iter().flat_map(|(gram, _)| *gram)).collect();
            owned = Some(OwnedTexts::find(&mut waiting, &mut self.documents, self.ranking.in_documents(), listed)?);
            // A job that counted the log elsewhere has counted these in full.
            self.imported[Text::Log as usize].clear();
        }
        waiting.each(|_, mut entry| {
            if let Some(owned) = &owned {
                nameless::keep_to_owned(&mut entry, owned);
            }
            self.ranking.add_entry(Text::Log, &entry);
            if entry.passages.is_empty() { Ok(()) } else { self.users.push(&entry) }
        })
    }

    /// The code of the language of what has been added so far.
    pub(super) fn language(&self, settings: &Settings) -> String {
        language::code(settings, self.ranking.commonest(&self.words.keys))
    }

    /// What the documents from files hold.
    pub fn contents(&mut self) -> Result<Contents> {
        let mut contents = Contents::default();
        self.documents.each(|_, entry| {
            if entry.live.is_none() {
                contents.add(&entry, &self.fields, |word| &*self.words.keys[word.index()]);
            }
            Ok(())
        })?;
        Ok(contents)
    }

    /// Whether live changes to the text have been carried over.
    pub fn has_live(&self, text: Text) -> bool {
        if text == Text::Corpus {
            self.documents.entries > 0 || !self.updates.is_empty()
        } else {
            self.users.entries > 0 || self.nameless.entries > 0 || !self.live_users.is_empty()
        }
    }

    /// Visits every entry with its words spelled out, in place of counting them.
    pub fn export(mut self, mut visit: impl FnMut(Tokenised) -> Result<()>) -> Result<()> {
        let log_fields = searches::field::NAMES.map(String::from);
        let logs = [&mut self.nameless, &mut self.users].map(|spool| (spool, &log_fields[..]));
        for (spool, fields) in [(&mut self.documents, &self.fields[..])].into_iter().chain(logs) {
            let spelled = |passage: &Passage| TokenisedPassage {
                field: fields[passage.field as usize].clone(),
                weight: passage.weight,
                is_whole: passage.is_whole,
                joints: passage.joints.iter().map(|joint| joint.to_char()).collect(),
                words: passage.words.iter().map(|word| &*self.words.keys[word.index()]).collect::<Vec<_>>().join(" "),
            };
            spool.each(|_, entry| {
                visit(Tokenised {
                    passages: entry.passages.iter().map(spelled).collect(),
                    boost: (entry.boost > 0.0).then_some(entry.boost),
                    card: entry.card.and_then(|card| serde_json::to_value(card).ok()),
                    id: entry.id,
                })
            })?;
        }
        Ok(())
    }

    /// Adds an entry that [`export`](Self::export) gave.
    pub fn import(&mut self, text: Text, tokenised: Tokenised, sources: &Sources) -> Result<()> {
        let Tokenised { id, passages, boost, card } = tokenised;
        if if text == Text::Corpus { self.void_documents.contains(&id) } else { self.is_erased(&id) } {
            return Ok(());
        }
        let numbered = passages.iter().zip(0..).map(|(passage, field)| {
            let words = passage.words.split_whitespace().map(|key| self.words.number(key)).collect();
            let joints: Vec<Joint> = passage.joints.chars().map(Joint::from_char).collect();
            Passage::new(field, passage.weight, passage.is_whole, words).with_joints(&joints)
        });
        let card = card.and_then(|card| serde_json::from_value(card).ok());
        let mut entry =
            Entry { id, passages: numbered.collect(), boost: boost.unwrap_or(0.0), card, ..Entry::default() };
        let names: Vec<&str> = passages.iter().map(|passage| &*passage.field).collect();
        if text == Text::Log {
            entry.number_fields(&names, &mut searches::field::NAMES.map(String::from).into());
            return self.push_user(entry);
        }
        entry.number_fields(&names, &mut self.fields);
        self.has_files = true;
        self.push_document(entry, sources)
    }

    /// Adds an n-gram of the imported entries. With any of these, the entries give only their
    /// fields, their wholes and which words they share.
    pub fn import_gram(&mut self, text: Text, keys: &str, count: u64) {
        let gram = self.gram(keys.split_whitespace());
        self.imported[text as usize].push((gram, count));
    }

    fn gram<'a>(&mut self, keys: impl IntoIterator<Item = &'a str>) -> [WordId; 3] {
        let mut keys = keys.into_iter();
        std::array::from_fn(|_| keys.next().map_or(WordId::UNKNOWN, |key| self.words.number(key)))
    }

    /// Adds a line of a counts file. Of a longer n-gram, the first three words count.
    pub fn add_count(&mut self, text: &str, count: u64) {
        // Marks such as `<s>` stand for the start of a sentence, and are no words.
        let keys = if text.contains('<') { Vec::new() } else { words::keys(text) };
        if !keys.is_empty() && count > 0 {
            let gram = self.gram(keys.iter().map(String::as_str));
            self.grams.push((gram, count));
        }
    }

    pub fn add_background(&mut self, text: &str, share: f32) {
        if let [key] = &words::keys(text)[..]
            && !key.contains(char::is_numeric)
        {
            self.background.push((self.words.number(key), background::rarity(share)));
        }
    }

    pub fn add_listed(&mut self, text: &str, listing: Listing) {
        scan(text, |found, key| {
            if found != Found::Form {
                let word = self.words.number(key);
                self.lexicon.push(word);
                self.unsuggested.extend((listing == Listing::Unsuggested && key.len() == text.len()).then_some(word));
            }
        });
    }

    /// Adds an entry of an older generation.
    pub fn carry(&mut self, text: Text, mut entry: Entry, from: &Snapshot) -> Result<()> {
        entry.renumber(|word| self.words.number(from.stored().spell(text, word)));
        if text == Text::Corpus {
            entry.number_fields(from.fields(), &mut self.fields);
        }
        self.push(text, &entry)
    }

    /// Keeps what came to an older entry by live changes, before the files are read again.
    pub fn carry_live(&mut self, text: Text, mut entry: Entry, from: &Snapshot) -> Result<()> {
        let Some(live) = &mut entry.live else { return Ok(()) };
        entry.passages.drain(..entry.passages.len().min(std::mem::take(&mut live.from_files) as usize));
        if text == Text::Corpus {
            self.void_documents.insert(entry.id.clone());
            // What was counted elsewhere lacks this document.
            self.imported[text as usize].clear();
        } else if !entry.id.is_empty() {
            entry.renumber(|word| self.words.number(from.stored().spell(text, word)));
            self.live_users.insert(entry.id.clone(), entry);
            return Ok(());
        }
        self.carry(text, entry, from)
    }

    /// Adds what an older generation has of the counts, the lexicon and the background among `sources`.
    pub fn carry_tables(&mut self, sources: &Sources, from: &Snapshot) {
        let (kinds, text) = (from.kinds(), |word: WordId| from.vocabulary().text(word));
        if !sources.counts.is_empty() {
            kinds.counts().tally().each_gram(|words, count| {
                let gram = self.gram(words.into_iter().filter(|word| word.is_own()).map(text));
                self.grams.push((gram, count.into()));
            });
        }
        let mut number = |word: WordId| self.words.number(text(word));
        if !sources.lexicon.is_empty() {
            self.lexicon.extend(kinds.lexicon().listed().iter().map(|&word| number(word)));
            self.unsuggested.extend(kinds.lexicon().unsuggested().iter().map(|&word| number(word)));
        }
        if !sources.background.is_empty() {
            let background = (0..).zip(kinds.background().rarities()).filter(|(_, rarity)| **rarity > 0);
            self.background.extend(background.map(|(word, &rarity)| (number(WordId(word)), rarity)));
        }
    }

    /// Counts everything. `progress` hears the share done, and can stop the work with an error.
    pub fn finish(mut self, settings: Settings, progress: &mut dyn FnMut(f32) -> Result<()>) -> Result<FinishedBuild> {
        for entry in std::mem::take(&mut self.live_users).into_values() {
            self.push(Text::Log, &entry)?;
        }
        self.add_nameless(&settings)?;
        self.quotes = Quotes::default();
        for &(gram, count) in &self.grams {
            self.ranking.add_gram(gram, count);
        }
        for &(word, rarity) in &self.background {
            self.ranking.add_background(word, background::probability(rarity));
        }
        for &word in &self.lexicon {
            self.ranking.add_listed(word);
        }
        let (numbers, mut words) = self.ranking.finish(&std::mem::take(&mut self.words).keys, settings.min_users);
        let number = |word: WordId| numbers.get(word.index()).copied().unwrap_or(WordId::UNKNOWN);
        let (mut pairs, mut outcomes) = (Reformulations::default(), OutcomeCounter::new(self.budget / 12));
        let [mut clicked, mut marked] = [12, 48].map(|share| OutcomeCounter::new(self.budget / share));
        let (mut census, mut cards) = (FieldCensus::default(), CardRecord::default());
        let mut documents = renumbered(self.documents, self.budget, number, |entry| {
            census.add(entry);
            cards.push(entry);
            Ok(())
        })?;
        let mut users = renumbered(self.users, self.budget, number, |entry| {
            pairs.count_entry(entry, 1);
            clicked.add(clicks::in_entry(entry))?;
            marked.add(marks::in_entry(entry))?;
            outcomes.add(Outcomes::in_entry(entry))
        })?;
        let outcomes = outcomes.finish()?;
        words.pairs = pairs.all().copied().collect();
        words.fields = self.fields;
        words.lexicon = self.lexicon.into_iter().map(number).collect();
        words.lexicon.sort_unstable();
        words.lexicon.dedup();
        words.unsuggested = self.unsuggested.into_iter().map(number).collect();
        words.unsuggested.sort_unstable();
        words.unsuggested.dedup();
        for (word, rarity) in self.background {
            let (rarities, at) = (&mut words.background, number(word).index());
            rarities.resize(rarities.len().max(at + 1), 0);
            rarities[at] = if rarities[at] == 0 { rarity } else { rarities[at].min(rarity) };
        }

        let (size, budget) = (words.list.keys().count(), self.budget / 12);
        let from_grams = |grams: Vec<([WordId; 3], u64)>| {
            counting::from_grams(grams.into_iter().map(|(gram, count)| (gram.map(number), count)).collect(), size)
        };
        let mut count = |entries: &mut Entries, repeats, imported: Vec<_>, done: std::ops::Range<f32>| {
            let plan = counting::Plan { words: size, repeats, budget, with_grams: imported.is_empty() };
            let tally = counting::count(&mut entries.spool, plan, &mut |share| {
                progress(done.start + share * (done.end - done.start))
            })?;
            if imported.is_empty() {
                return Ok(tally);
            }
            let Tally { counts, pairs, triples, .. } = from_grams(imported);
            if counts != tally.counts {
                return Err(Error::Invalid(
                    "the counted words do not match the entries beside them; run the counting job again".into(),
                ));
            }
            Ok(Tally { pairs, triples, ..tally })
        };
        let [corpus_grams, log_grams] = self.imported;
        let corpus = count(&mut documents, Repeats::Add, corpus_grams, 0.0..0.6)?;
        let log = count(&mut users, Repeats::Once, log_grams, 0.6..0.7)?;
        let mut uses = UseCounter::new(&corpus.entries);
        documents.spool.each(|_, entry| {
            uses.add(&entry);
            Ok(())
        })?;
        let record = Record {
            words: words.clone(),
            corpus,
            log,
            outcomes,
            clicks: clicked.finish()?,
            marks: marked.finish()?,
            counts: from_grams(self.grams),
            phrases: PhraseRecord::default(),
            cards,
            uses: uses.finish(),
        };
        let mut tables = Tables::new(record, &settings);
        let mut snapshot = Snapshot::new(tables.clone(), settings);
        progress(0.7)?;
        let roles = census.roles(&snapshot);
        let phrases = match &self.phrase_model {
            Some(model) => {
                phrases::find(&mut documents.spool, &snapshot, roles, model, &mut |done| progress(0.7 + 0.2 * done))?
            }
            None => PhraseRecord { roles, ..PhraseRecord::default() },
        };
        tables.set_phrases(&phrases);
        snapshot.edit().set_phrases(&tables);
        words.doubts = snapshot.edit().settle_doubts(&mut tables);
        Ok(FinishedBuild { snapshot, tables, words, phrases, documents, users })
    }
}

fn renumbered(
    mut spool: Spool,
    budget: usize,
    number: impl Fn(WordId) -> WordId,
    mut visit: impl FnMut(&Entry) -> Result<()>,
) -> Result<Entries> {
    let mut entries = Entries { spool: Spool::new(budget / 64), places: Vec::new(), live: 0 };
    spool.each(|n, mut entry| {
        entry.renumber(&number);
        visit(&entry)?;
        // The table of cards has it now, and it is stored only there.
        entry.card = None;
        entries.live += u32::from(entry.live.is_some() || !entry.updated.is_empty());
        if !entry.id.is_empty() {
            entries.places.push(EntryOffset { id_hash: id_hash(&entry.id), number: n, offset: entries.spool.bytes });
        }
        entries.spool.push(&entry)
    })?;
    entries.places.sort_unstable();
    Ok(entries)
}
