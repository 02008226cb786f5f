//! Boosted trees over named features, which score phrases at a build and candidates at a query.

pub mod forest;
pub mod named;
mod scorer;

use std::io::{Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::scorer::Scorer;

/// The probability that has these log odds.
pub fn sigmoid(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}

/// A model as gzipped postcard.
pub fn pack(model: &impl Serialize) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    let packed = postcard::to_stdvec(model).expect("a model is plain data");
    packer.write_all(&packed).and_then(|()| packer.finish()).expect("writing to memory cannot fail")
}

/// The postcard form of a model that was packed.
pub fn unzip(bytes: &[u8]) -> Option<Vec<u8>> {
    const LARGEST: u64 = 64 << 20;
    let mut packed = Vec::new();
    flate2::read::GzDecoder::new(bytes).take(LARGEST).read_to_end(&mut packed).ok()?;
    Some(packed)
}

pub fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(&unzip(bytes)?).ok()
}
