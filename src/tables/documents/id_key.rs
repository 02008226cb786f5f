//! What stands for a document from one generation to the next, in which it has another number.

use bytemuck::{Pod, Zeroable};

/// 48 bits of the hash of its id. Among ten million documents, one in thirty million shares its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct IdKey(pub [u32; 2]);

impl IdKey {
    /// The first half has only 16 bits, so that a table can have a slot for each of its values.
    pub fn of(id: &str) -> Self {
        let hash = xxhash_rust::xxh3::xxh3_64(id.as_bytes());
        Self([(hash >> 48) as u32, hash as u32])
    }

    pub fn is_sound(self) -> bool {
        self.0[0] <= u16::MAX.into()
    }

    pub(super) fn to_hash(self) -> u64 {
        u64::from(self.0[0]) << 32 | u64::from(self.0[1])
    }
}
