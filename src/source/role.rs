//! What a field's name says of its role.

use super::names::{letters, own_name};
use super::vendors::VENDORS;
use crate::plain::Role;

impl Role {
    /// The role that a field's name gives it, whatever its values.
    pub fn by_name(field: &str) -> Option<Self> {
        // `brand.name` is a brand.
        if field.split('.').any(|part| VENDORS.facets.contains(&letters(part))) {
            Some(Self::Facet)
        } else {
            let name = letters(own_name(field));
            (VENDORS.titles.contains(&name) || VENDORS.people.contains(&name)).then_some(Self::Title)
        }
    }

    /// The place of a field's name among the usual ones of a title, the likeliest first.
    pub fn title_rank(field: &str) -> Option<usize> {
        let name = letters(own_name(field));
        VENDORS.titles.iter().position(|title| *title == name)
    }

    pub fn is_named_as_text(field: &str) -> bool {
        VENDORS.texts.contains(&letters(own_name(field)))
    }
}
