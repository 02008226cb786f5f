//! The fields that have said whether rows are published.

use std::collections::BTreeSet;

use super::vendors::VENDORS;

#[derive(Clone, Debug, Default)]
pub struct States {
    of_published: BTreeSet<String>,
    against: BTreeSet<String>,
    /// The cells of published rows that say what a state means, as `sku` does for `status` = `pending`.
    pub context: BTreeSet<String>,
}

impl States {
    pub fn note(&mut self, row: &[(String, String)], names: &[String], is_published: bool) {
        let conditions = &VENDORS.unpublished.rows;
        if !is_published {
            return self.against.extend(conditions.met_by(row, names).map(|(name, _)| name.clone()));
        }
        conditions.note_context(row, names, &mut self.context);
        for ((name, _), letters) in row.iter().zip(names) {
            if conditions.tests(letters) && !self.of_published.contains(name) {
                self.of_published.insert(name.clone());
            }
        }
    }

    /// Those that the next export must have. One that only drafts have rightly goes with the last draft.
    pub fn needed(&self) -> Vec<String> {
        self.against.intersection(&self.of_published).cloned().collect()
    }

    pub fn has(&self, field: &str) -> bool {
        self.of_published.contains(field) || self.against.contains(field)
    }
}
