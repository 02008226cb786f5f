//! Tables written end to end, so that they can be read in place from a mapped file.
//!
//! An *image* is a row of arrays, each after its length and aligned to a cache line. It has no
//! names or types: it is read back by the code that wrote it, in the same order.

use std::io::{self, Write};
use std::sync::Arc;

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::array::{Array, Mapping, Text};

const ALIGNMENT: usize = 64;

pub struct Writer<'a> {
    out: &'a mut dyn Write,
    written: usize,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, written: 0 }
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        let start = (self.written + size_of::<u64>()).next_multiple_of(ALIGNMENT);
        self.out.write_all(&(bytes.len() as u64).to_le_bytes())?;
        self.out.write_all(&[0; ALIGNMENT][..start - self.written - size_of::<u64>()])?;
        self.written = start + bytes.len();
        self.out.write_all(bytes)
    }

    /// Writes a small value, which will be decoded onto the heap.
    pub fn pack(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.put(&postcard::to_stdvec(value).expect("a table is plain data"))
    }

    pub fn written(&self) -> usize {
        self.written
    }
}

pub struct Reader {
    mapping: Mapping,
    at: usize,
}

impl Reader {
    pub fn new(mapping: Mapping) -> Self {
        Self { mapping, at: 0 }
    }

    fn take<T: Pod>(&mut self) -> Option<Array<T>> {
        let length = u64::from_le_bytes(*self.mapping.bytes().get(self.at..)?.first_chunk()?);
        let start = (self.at + size_of::<u64>()).next_multiple_of(ALIGNMENT);
        self.at = start.checked_add(length.try_into().ok()?)?;
        self.mapping.array(start..self.at)
    }

    pub fn unpack<T: DeserializeOwned>(&mut self) -> Option<T> {
        postcard::from_bytes(&self.take()?).ok()
    }
}

/// A table that can be part of an image.
pub trait Mappable: Sized {
    fn write(&self, out: &mut Writer) -> io::Result<()>;
    fn read(input: &mut Reader) -> Option<Self>;
}

/// Makes a struct [`Mappable`] by its fields. Those after `packed` are small, and go through serde.
macro_rules! mappable {
    ($name:ident { $($field:ident),* $(,)? } $(packed { $($small:ident),* $(,)? })?) => {
        impl $crate::tables::layout::image::Mappable for $name {
            fn write(&self, out: &mut $crate::tables::layout::image::Writer) -> std::io::Result<()> {
                $($crate::tables::layout::image::Mappable::write(&self.$field, out)?;)*
                $($(out.pack(&self.$small)?;)*)?
                Ok(())
            }

            fn read(input: &mut $crate::tables::layout::image::Reader) -> Option<Self> {
                Some(Self { $($field: $crate::tables::layout::image::Mappable::read(input)?,)* $($($small: input.unpack()?,)*)? })
            }
        }
    };
}

pub(crate) use mappable;

impl<T: Pod> Mappable for Array<T> {
    fn write(&self, out: &mut Writer) -> io::Result<()> {
        out.put(bytemuck::cast_slice(self))
    }

    fn read(input: &mut Reader) -> Option<Self> {
        input.take()
    }
}

impl Mappable for Text {
    fn write(&self, out: &mut Writer) -> io::Result<()> {
        self.array().write(out)
    }

    fn read(input: &mut Reader) -> Option<Self> {
        Self::new(input.take()?)
    }
}

impl<T: Mappable> Mappable for Arc<T> {
    fn write(&self, out: &mut Writer) -> io::Result<()> {
        (**self).write(out)
    }

    fn read(input: &mut Reader) -> Option<Self> {
        T::read(input).map(Self::new)
    }
}

impl<T: Mappable> Mappable for Option<T> {
    fn write(&self, out: &mut Writer) -> io::Result<()> {
        out.pack(&self.is_some())?;
        self.iter().try_for_each(|table| table.write(out))
    }

    fn read(input: &mut Reader) -> Option<Self> {
        if input.unpack()? { T::read(input).map(Some) } else { Some(None) }
    }
}
