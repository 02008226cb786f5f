//! Mixes confusion probability into the error model, by equations 4 and 5 of Li, Zhang, Zhu and
//! Zhou 2006: a commoner word that keeps a suspect's company is cheaper to reach.

use super::source::{Focus, Source, Workspace};
use crate::order::Order;

/// The paper's 1 − λ.
const CONFUSION_SHARE: f32 = 0.1;
/// How many of a token's readings are compared with it.
const MOST: usize = 3;

pub struct Similarity;

impl Source for Similarity {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let (token, lattice) = (focus.token, &mut *work.lattice);
        if !focus.is_unsettled_word() || !work.suspects[focus.at] || !token.is_known() {
            return;
        }
        let is_commoner = |&step: &usize| {
            lattice.step(step).words().len() == 1 && lattice.step(step).signals().frequency > token.probability().ln()
        };
        let mut commoner: Vec<usize> = (focus.first_step..lattice.steps().len()).filter(is_commoner).collect();
        if commoner.is_empty() {
            return;
        }
        commoner.best_first(|&step| lattice.step(step).score());
        commoner.truncate(MOST);

        let (company, mut sum) = (lattice.snapshot().about(token.word()).company(), 0.0);
        for &step in &commoner {
            let alike = company.compare(lattice.step(step).first_word());
            sum += alike.map_or(0.0, |alike| alike.confusion);
            lattice.set_similarity(step, alike);
        }
        sum += company.compare(token.word()).map_or(0.0, |itself| itself.confusion);
        for step in commoner {
            let Some(alike) = lattice.step(step).similarity().filter(|_| sum > 0.0) else { continue };
            lattice.adjust(step, |signals| {
                let mixed =
                    (1.0 - CONFUSION_SHARE) * (-signals.channel).exp() + CONFUSION_SHARE * alike.confusion / sum;
                signals.confusion = (mixed.ln() + signals.channel).max(0.0);
            });
        }
    }
}
