//! Compiles the protocol with protox, so that nobody needs protoc.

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
    Ok(())
}
