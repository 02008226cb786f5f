//! Hyphenated names that a word is a near miss of: `rust oleum` for `rustolium`.

use super::source::{Focus, Source, Workspace};
use crate::order::Order;
use crate::text::distance::Pattern;
use crate::text::terms::is_name;

/// From this many symbols a word may be one edit from a name. Shorter ones are near too many.
const ONE_EDIT_FROM: usize = 5;
/// From this many it may be two edits from one.
const TWO_EDITS_FROM: usize = 7;
/// How many names become steps.
const MOST_NAMES: usize = 2;

pub struct Names;

impl Source for Names {
    fn for_token(&mut self, work: &mut Workspace, focus: &Focus) {
        let (symbols, terms) = (work.lattice.query().symbols_of(focus.token), work.lattice.snapshot().terms());
        if !focus.is_unsettled_word() || !work.suspects[focus.at] || symbols.len() < ONE_EDIT_FROM {
            return;
        }
        let Some(pattern) = Pattern::new(symbols).filter(|_| work.lookups.spend()) else { return };
        let mut near = terms.near(&pattern, 1 + u32::from(symbols.len() >= TWO_EDITS_FROM));
        near.retain(|(form, _)| is_name(form.text));
        near.order_by_key(|(form, edits)| (*edits, u32::MAX - form.uses(), form.text));
        for (form, _) in near.into_iter().take(MOST_NAMES) {
            if let Some(step) = work.lattice.add(focus.token.span(), &terms.words(form)) {
                // Nobody types the hyphen, so no space was lost.
                work.lattice.adjust(step, |signals| (signals.splits, signals.expressions) = (0.0, 1.0));
            }
        }
    }
}
