//! Hyphenated names that a word is a near miss of: `rust oleum` for `rustolium`.

use super::source::{Focus, Source, Workspace};
use crate::snapshot::Typed;
use crate::text::terms::is_name;

/// How many names become steps.
const MOST_NAMES: usize = 2;

pub struct Names;

impl Source for Names {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        if !focus.is_unsettled_word() || !work.suspects[focus.at] || !work.lookups.spend() {
            return;
        }
        let terms = work.lattice.snapshot().terms();
        for (form, _) in terms.near(focus.token.key(), Typed::Whole, is_name).into_iter().take(MOST_NAMES) {
            if let Some(step) = work.lattice.add(focus.token.span(), &terms.words(form)) {
                // Nobody types the hyphen, so no space was lost.
                work.lattice.adjust(step, |signals| (signals.splits, signals.expressions) = (0.0, 1.0));
            }
        }
    }
}
