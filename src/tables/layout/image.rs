//! Tables written end to end, so that they can be read in place from a mapped file.
//!
//! An *image* is a row of arrays, each after its length and aligned to a cache line. It is read back by the code
//! that wrote it, in the same order. That code names its sections after its fields, so [`Room`] can say what each takes.

use std::io::{self, Write};
use std::sync::Arc;

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::array::{Array, Mapping, Text};

const ALIGNMENT: usize = 64;
/// A section is named by so many fields, as `corpus.pairs` is.
const NAMED_DEPTH: usize = 2;

/// The bytes that some tables take.
#[derive(Default)]
pub struct Room {
    pub in_image: usize,
    pub on_heap: usize,
    /// Each with the fields that lead to it, of which the last may be empty.
    pub sections: Vec<([&'static str; NAMED_DEPTH], usize)>,
}

impl Room {
    /// It reads none of their arrays.
    pub fn of(tables: &impl Mappable) -> Self {
        let mut sink = io::sink();
        let mut measure = Writer::new(&mut sink);
        tables.write(&mut measure).expect("a sink takes anything");
        measure.room
    }
}

pub struct Writer<'a> {
    out: &'a mut dyn Write,
    fields: Vec<&'static str>,
    room: Room,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, fields: Vec::new(), room: Room::default() }
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        let (written, name) =
            (self.room.in_image, std::array::from_fn(|at| self.fields.get(at).copied().unwrap_or("")));
        let start = (written + size_of::<u64>()).next_multiple_of(ALIGNMENT);
        self.room.in_image = start + bytes.len();
        match self.room.sections.last_mut() {
            Some((last, size)) if *last == name => *size += self.room.in_image - written,
            _ => self.room.sections.push((name, self.room.in_image - written)),
        }
        self.out.write_all(&(bytes.len() as u64).to_le_bytes())?;
        self.out.write_all(&[0; ALIGNMENT][..start - written - size_of::<u64>()])?;
        self.out.write_all(bytes)
    }

    pub fn field(&mut self, name: &'static str, table: &impl Mappable) -> io::Result<()> {
        self.fields.push(name);
        table.write(self).inspect(|()| _ = self.fields.pop())
    }

    /// Writes a small value, which will be decoded onto the heap.
    pub fn pack(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.put(&postcard::to_stdvec(value).expect("a table is plain data"))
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

/// Makes a struct [`Mappable`] by its fields. Those after `flat` only wrap others, and name no section. Those after
/// `packed` are small, and go through serde. Those after `unstored` are no part of a build, and start as their default.
macro_rules! mappable {
    ($name:ident { $($field:ident),* } $(flat { $($flat:ident),* })? $(packed { $($small:ident),* })? $(unstored { $($unstored:ident),* })?) => {
        impl $crate::tables::layout::image::Mappable for $name {
            fn write(&self, out: &mut $crate::tables::layout::image::Writer) -> std::io::Result<()> {
                $(out.field(stringify!($field), &self.$field)?;)*
                $($($crate::tables::layout::image::Mappable::write(&self.$flat, out)?;)*)?
                $($(out.pack(&self.$small)?;)*)?
                Ok(())
            }

            fn read(input: &mut $crate::tables::layout::image::Reader) -> Option<Self> {
                Some(Self {
                    $($field: $crate::tables::layout::image::Mappable::read(input)?,)*
                    $($($flat: $crate::tables::layout::image::Mappable::read(input)?,)*)?
                    $($($small: input.unpack()?,)*)?
                    $($($unstored: Default::default(),)*)?
                })
            }
        }
    };
}

pub(crate) use mappable;

impl<T: Pod> Mappable for Array<T> {
    fn write(&self, out: &mut Writer) -> io::Result<()> {
        out.room.on_heap += self.bytes();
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
