//! Fits the trees that score phrases: to real searches, and to labels.

use fastrand::Rng;
use foldhash::HashSet;

use super::boost::{Binned, Plan};
use super::examples::Group;
use super::labels::{Labels, yes_or_no};
use super::offers::lemmas;
use crate::builder::FinishedBuild;
use crate::builder::phrases::{DEFAULT, PhraseFeatures, PhraseModel, each_candidate};
use crate::error::Result;
use crate::parallel;
use crate::text::words::join;
use crate::trees::Scorer;

const SEARCH: Plan = Plan { trees: 64, depth: 6, rate: 0.2, shrinkage: 30.0 };
const SENSE: Plan = Plan { trees: 160, depth: 4, rate: 0.1, shrinkage: 10.0 };
/// About so many of a corpus's candidates that were never searched for stand for them all.
const UNSEARCHED: f32 = 40_000.0;
/// The searches of one corpus count for at most this many.
const MOST_SEARCHES: f32 = 2_500.0;
/// Labels are wanted for about so many of a corpus's candidates.
const WANTED: f32 = 500.0;
/// How strongly that choice leans to those that may be searched for, since most of the others are plain junk.
const TOWARD_SEARCHES: f32 = 0.8;

#[derive(Default)]
pub struct Examples {
    search: Vec<Group>,
    sense: Vec<Group>,
}

impl Examples {
    /// Adds the candidates of a corpus in which people made these searches, and which has labels under `name`.
    pub fn add(
        &mut self,
        built: &mut FinishedBuild,
        searches: &[String],
        name: Option<&str>,
        labels: &Labels,
    ) -> Result<()> {
        let (vocabulary, mut random) = (built.snapshot.vocabulary(), Rng::with_seed(1));
        let searches: HashSet<_> = searches.iter().map(|search| lemmas(search, vocabulary)).collect();
        let mut all = Vec::new();
        each_candidate(&mut built.documents.spool, &built.snapshot, &built.phrases.roles, |words, features| {
            let text = join(words.iter().map(|&word| vocabulary.text(word)));
            all.push((searches.contains(&lemmas(&text, vocabulary)), text, features.to_array()));
        })?;
        let searched = all.iter().filter(|candidate| candidate.0).count() as f32;
        // Each corpus has as many searches as it happens to have, so the trees learn only the odds against its own.
        let (base, weight) = ((searched / (all.len() as f32 - searched)).ln(), (MOST_SEARCHES / searched).min(1.0));
        let kept = (UNSEARCHED / all.len() as f32).min(1.0);
        for (is_searched, _, row) in all.iter().filter(|_| searched > 0.0) {
            if *is_searched || random.f32() < kept {
                self.search.push(yes_or_no(row, *is_searched, base, if *is_searched { weight } else { weight / kept }));
            }
        }
        let Some(name) = name else { return Ok(()) };
        let appeals: Vec<f32> =
            all.iter().map(|(.., row)| (TOWARD_SEARCHES * DEFAULT.search.trees(row)).exp()).collect();
        let sum: f32 = appeals.iter().sum();
        for ((_, text, row), appeal) in all.iter().zip(appeals) {
            match labels.of(name, text) {
                Some(label) if !label.is_kept_back => self.sense.push(yes_or_no(row, label.makes_sense, 0.0, 1.0)),
                None if random.f32() < WANTED * appeal / sum => labels.want(name, text),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn fit(&self, say: &dyn Fn(&str)) -> PhraseModel {
        let searched = self.search.iter().filter(|group| group.choices[0].is_right).count();
        say(&format!("{searched} phrases that were searched for, and {} with labels", self.sense.len()));
        let fit = |groups: &[Group], plan| {
            Scorer::of_trees(
                PhraseFeatures::NAMES,
                Binned::new(groups, vec![0.0; PhraseFeatures::NAMES.len()]).fit(plan, 0, |_| true),
            )
        };
        let (search, sense) = parallel::join(|| fit(&self.search, SEARCH), || fit(&self.sense, SENSE));
        PhraseModel { search, sense }
    }
}
