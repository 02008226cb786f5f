//! A sparse array whose copies share memory, so that a change costs only the pages it touches.

use std::sync::Arc;

use super::image::{Mappable, Reader, Writer};

const PAGE: usize = 128;

type Page<T> = [Option<Arc<T>>; PAGE];

/// Every slot is empty until it is edited.
pub struct Pages<T>(Vec<Option<Arc<Page<T>>>>);

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// Pages hold only changes, and an image is of a build, which has none.
impl<T> Mappable for Pages<T> {
    fn write(&self, _: &mut Writer) -> std::io::Result<()> {
        debug_assert!(self.0.is_empty());
        Ok(())
    }

    fn read(_: &mut Reader) -> Option<Self> {
        Some(Self::default())
    }
}

impl<T> Clone for Pages<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Clone> Pages<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, at: usize) -> Option<&T> {
        self.0.get(at / PAGE)?.as_ref()?[at % PAGE].as_deref()
    }

    /// The slot's value, made by `fill` if it is empty, and no longer shared with any copy.
    pub fn edit(&mut self, at: usize, fill: impl FnOnce() -> T) -> &mut T {
        if self.0.len() <= at / PAGE {
            self.0.resize(at / PAGE + 1, None);
        }
        let page = self.0[at / PAGE].get_or_insert_with(|| Arc::new(std::array::from_fn(|_| None)));
        Arc::make_mut(Arc::make_mut(page)[at % PAGE].get_or_insert_with(|| Arc::new(fill())))
    }

    /// The slots that are filled, with their places.
    pub fn slots(&self) -> impl Iterator<Item = (usize, &T)> {
        let pages = self.0.iter().enumerate().filter_map(|(number, page)| Some((number * PAGE, page.as_ref()?)));
        pages.flat_map(|(first, page)| (first..).zip(page.iter()).filter_map(|(at, slot)| Some((at, slot.as_deref()?))))
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.slots().map(|(_, value)| value)
    }
}
