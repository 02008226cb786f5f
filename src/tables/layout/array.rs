//! Arrays that lie on the heap while they are built, and in a mapped file afterwards.
//!
//! This is the library's only unsafe code. It is what lets an index open without being read.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read};
use std::ops::{Deref, Range};
use std::sync::Arc;

use bytemuck::Pod;
use memmap2::{Mmap, MmapMut};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A file's bytes, which stay mapped for as long as any array lies in them.
#[derive(Clone)]
pub struct Mapping(Arc<Mmap>);

impl Mapping {
    pub fn new(file: &File) -> io::Result<Self> {
        // SAFETY: the bytes must not change while they are mapped. respell never writes to such a
        // file again: it makes a new one, and renames that over it.
        unsafe { Mmap::map(file) }.map(|map| Self(Arc::new(map)))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Has every page mapped now, so that no query has to wait for one. It is only a hint.
    pub fn populate(&self) {
        #[cfg(target_os = "linux")]
        self.0.advise(memmap2::Advice::PopulateRead).ok();
    }

    /// Has what is not yet cached read as huge pages. It is only a hint.
    pub fn ask_for_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        self.0.advise(memmap2::Advice::HugePage).ok();
    }

    /// The array in some of the bytes, if they are there and aligned.
    pub fn array<T: Pod>(&self, bytes: Range<usize>) -> Option<Array<T>> {
        let items: &[T] = bytemuck::try_cast_slice(self.0.get(bytes)?).ok()?;
        // SAFETY: the array holds the mapping, which never moves, and lends the slice only for its own life.
        let items = unsafe { std::slice::from_raw_parts(items.as_ptr(), items.len()) };
        Some(Array(Place::Mapped { items, _mapping: self.clone() }))
    }
}

#[derive(Clone)]
enum Place<T: 'static> {
    Heap(Vec<T>),
    Mapped { items: &'static [T], _mapping: Mapping },
}

#[derive(Clone)]
pub struct Array<T: 'static>(Place<T>);

impl<T: Clone> Array<T> {
    /// The items as a vector that can grow. Mapped ones are copied to the heap first.
    #[inline]
    pub fn to_mut(&mut self) -> &mut Vec<T> {
        if let Place::Mapped { items, .. } = self.0 {
            self.0 = Place::Heap(items.to_vec());
        }
        match &mut self.0 {
            Place::Heap(items) => items,
            Place::Mapped { .. } => unreachable!("it has just been copied"),
        }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.to_mut().push(item);
    }

    /// The memory that it takes, mapped files aside.
    pub fn bytes(&self) -> usize {
        if let Place::Heap(items) = &self.0 { size_of_val(&items[..]) } else { 0 }
    }
}

/// Starts to bring an item into the cache, so that several misses overlap. The item need not be there.
#[inline]
pub fn prefetch<T: Copy>(items: &[T], at: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every such processor has the instruction, which reads nothing and cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(at).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    std::hint::black_box(items.get(at).copied());
}

/// An array that is being made moves to a temporary file from this many bytes on.
pub const SPILLED: usize = if cfg!(test) { 1 << 10 } else { 16 << 20 };

impl Array<u32> {
    /// Zeros that `fill` has written to. A large array lies in a temporary file, if there is room for one.
    pub fn filled(length: usize, fill: impl FnOnce(&mut [u32])) -> Self {
        let bytes = length * size_of::<u32>();
        let Some(mut map) = (bytes >= SPILLED).then(|| scratch(bytes)).flatten() else {
            let mut items = vec![0; length];
            fill(&mut items);
            return items.into();
        };
        fill(bytemuck::cast_slice_mut(&mut map));
        let mapping = Mapping(Arc::new(map.make_read_only().expect("a mapping can give up a right")));
        mapping.array(0..bytes).expect("a mapping is aligned")
    }
}

fn scratch(bytes: usize) -> Option<MmapMut> {
    let file = tempfile::tempfile().ok()?;
    // A write to a mapped page has no way to report a full disk, so the room is taken first.
    take_room(&file, bytes as u64).ok()?;
    // SAFETY: the file has no name, so nothing else can change it.
    unsafe { MmapMut::map_mut(&file) }.ok()
}

/// Fills a new file with zeros. Not every system or file system has `fallocate`, which does so at once.
fn take_room(mut file: &File, bytes: u64) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, bytes) {
        Err(rustix::io::Errno::OPNOTSUPP) => {}
        outcome => return Ok(outcome?),
    }
    io::copy(&mut io::repeat(0).take(bytes), &mut file).map(drop)
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Place::Heap(items) => items,
            Place::Mapped { items, .. } => items,
        }
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        Self(Place::Heap(items))
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: std::fmt::Debug> std::fmt::Debug for Array<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        (**self).fmt(formatter)
    }
}

impl<T: Serialize> Serialize for Array<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Array<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        exact(deserializer).map(Self::from)
    }
}

/// Reads a list into a vector of exactly its size. Serde's own reader doubles its way up, which
/// for the largest tables takes more memory than the rest of the index.
pub fn exact<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    struct List<T>(std::marker::PhantomData<T>);
    impl<'de, T: Deserialize<'de>> serde::de::Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a list")
        }

        fn visit_seq<A: serde::de::SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
            // postcard gives no hint that is larger than the bytes that are left.
            let mut list = Vec::with_capacity(items.size_hint().unwrap_or(0) + 1);
            while let Some(item) = items.next_element()? {
                list.push(item);
            }
            Ok(list)
        }
    }
    deserializer.deserialize_seq(List(std::marker::PhantomData))
}

/// An array of bytes that is known to be UTF-8.
#[derive(Clone, Default)]
pub struct Text(Array<u8>);

impl Text {
    pub fn new(bytes: Array<u8>) -> Option<Self> {
        str::from_utf8(&bytes).is_ok().then_some(Self(bytes))
    }

    pub fn array(&self) -> &Array<u8> {
        &self.0
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self(text.into_bytes().into())
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        // SAFETY: both ways to make one have checked the bytes, and nothing can change them.
        unsafe { str::from_utf8_unchecked(&self.0) }
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Self::from)
    }
}
