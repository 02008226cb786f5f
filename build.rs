//! Compiles the protocol with protox, so that nobody needs protoc, and names the layout of mapped tables.

use std::error::Error;
use std::path::PathBuf;

use prost::Message;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    let files = protox::compile(["respell/v1/speller.proto", "respell/v1/admin.proto"], ["proto"])?;
    let encoded = files.encode_to_vec();
    std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("descriptors.bin"), &encoded)?;
    tonic_prost_build::configure().compile_fds(files)?;
    pbjson_build::Builder::new().register_descriptors(&encoded)?.emit_fields().build(&[".respell"])?;
    println!("cargo::rustc-env=RESPELL_LAYOUT={:016x}", layout()?);
    Ok(())
}

/// A hash of all that decides what a file of mapped tables holds. A file that other code wrote is
/// made again, so nobody has to remember to raise a version.
fn layout() -> Result<u64, Box<dyn Error>> {
    let mut hash = xxhash_rust::xxh3::Xxh3::new();
    hash.update(std::env::var("TARGET")?.as_bytes());
    for root in ["src/text", "src/language", "src/tables", "src/evidence", "src/snapshot", "models/english.txt.gz"] {
        println!("cargo::rerun-if-changed={root}");
        for entry in walkdir::WalkDir::new(root).sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() {
                hash.update(&std::fs::read(entry.path())?);
            }
        }
    }
    Ok(hash.digest())
}
