//! Keeps each generation's tables in a file beside sled, and maps them from there.
//!
//! An image that is missing, damaged or of other code is made again from what sled holds. Where it
//! cannot be written, the tables stay on the heap.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::evidence::english::{self, TABLES};
use crate::snapshot::Tables;
use crate::store::{Derived, Disk};
use crate::tables::layout::array::Mapping;
use crate::tables::layout::image::{Mappable, Reader, Room, Writer};

/// The name of the built-in English's image. No index's starts with a dot.
const ENGLISH: &str = ".english";
/// An image of this many bytes is worth huge pages, which spare its queries most misses in the TLB.
const LARGE: usize = 512 << 20;

/// How soon a mapped index should be at its full speed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// It will be asked a lot, so all of it is mapped at once.
    Steady,
    /// It will be asked a few things.
    Brief,
}

/// A large image is left to be read as it is needed unless half of the machine's memory holds it.
fn is_worth_populating(bytes: usize) -> bool {
    const ALWAYS: usize = 1 << 30;
    #[cfg(target_os = "linux")]
    if bytes > ALWAYS {
        let system = rustix::system::sysinfo();
        return bytes as u64 <= system.totalram as u64 * u64::from(system.mem_unit) / 2;
    }
    bytes <= ALWAYS
}

fn map<T: Mappable>(file: &File, usage: Use) -> Option<T> {
    let mapping = Mapping::new(file).ok()?;
    if usage == Use::Steady && is_worth_populating(mapping.bytes().len()) {
        if mapping.bytes().len() >= LARGE {
            mapping.ask_for_huge_pages();
        }
        mapping.populate();
    }
    T::read(&mut Reader::new(mapping))
}

/// Writes the image, if that leaves sled enough room.
fn save(disk: &Disk, image: Derived, tables: &impl Mappable) -> Option<File> {
    let size = Room::of(tables).in_image;
    disk.check_room(size as u64).ok()?;
    let image = if size >= LARGE { image.on_huge_pages() } else { image };
    image.write(|out| tables.write(&mut Writer::new(out))).ok()
}

/// The tables of the generation that has this manifest, if the store has their image.
pub fn open(store: &Path, index: &str, manifest: &[u8], usage: Use) -> Option<Tables> {
    map(&Derived::new(store, index, manifest).open()?, usage)
}

/// Has the images that an index needs read through when it is next opened.
pub fn distrust(store: &Path, index: &str) {
    Derived::distrust(store, index);
    Derived::distrust(store, ENGLISH);
}

/// The same tables, from a new image if one can be written.
pub fn keep(disk: &Disk, index: &str, manifest: &[u8], tables: Tables) -> Tables {
    // Whatever happens, an image that may hold an erased user's words must go.
    Derived::remove(disk.path(), index);
    let file = save(disk, Derived::new(disk.path(), index, manifest), &tables);
    file.and_then(|file| map(&file, Use::Steady)).unwrap_or(tables)
}

/// The same, in a nameless file of the temporary folder, for a replica that has no store.
pub fn keep_for_now(tables: Tables) -> Tables {
    let write = || {
        let mut out = BufWriter::new(tempfile::tempfile().ok()?);
        tables.write(&mut Writer::new(&mut out)).and_then(|()| out.flush()).ok()?;
        map(out.get_ref(), Use::Steady)
    };
    write().unwrap_or(tables)
}

/// Maps the built-in English from a store that has it, unless the process has it already.
pub fn open_english(store: &Path, usage: Use) {
    if TABLES.get().is_none()
        && let Some(tables) = Derived::new(store, ENGLISH, &[]).open().and_then(|file| map(&file, usage))
    {
        TABLES.get_or_init(|| tables);
    }
}

/// Leaves the built-in English in the store, so that the next process need not build it.
pub fn keep_english(disk: &Disk) {
    static ONE_AT_A_TIME: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let (image, _turn) = (Derived::new(disk.path(), ENGLISH, &[]), ONE_AT_A_TIME.lock());
    if image.open().is_none() {
        save(disk, image, english::english());
    }
}
