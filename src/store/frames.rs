//! Compresses bytes in *frames*: gzip members end to end, so that reading can start at any of them.

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;

use crate::parallel;

/// The bytes in each frame, before it is compressed. A live change unpacks half of one to read a document.
pub const FRAME: u64 = 64 << 10;
/// So many are compressed side by side.
const BATCH: u64 = 32;
/// Higher levels take much longer, and save little.
const LEVEL: u32 = 3;

/// Gives where each frame starts, and then where the last ends.
pub fn compress(mut bytes: impl Read, mut out: impl Write) -> io::Result<Vec<u64>> {
    let (mut starts, mut written) = (vec![0], 0);
    loop {
        let mut batch = Vec::new();
        let size = (&mut bytes).take(BATCH * FRAME).read_to_end(&mut batch)? as u64;
        // So little is not worth compressing, and stays as it can be searched for in the files.
        let is_small = written == 0 && size < FRAME;
        let frames = if is_small { vec![&batch[..]] } else { batch.chunks(FRAME as usize).collect() };
        let pack = |frame: &[u8]| {
            let mut packed = GzEncoder::new(Vec::new(), Compression::new(if is_small { 0 } else { LEVEL }));
            packed.write_all(frame).and_then(|()| packed.finish()).expect("a vector takes anything")
        };
        for frame in parallel::map(frames, pack) {
            out.write_all(&frame)?;
            written += frame.len() as u64;
            starts.push(written);
        }
        if size < BATCH * FRAME {
            return Ok(starts);
        }
    }
}

/// The bytes of some frames.
pub fn read(frames: impl BufRead) -> impl BufRead {
    BufReader::new(MultiGzDecoder::new(frames))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_can_start_at_any_frame() {
        for size in [0, 9, FRAME, FRAME + 1, BATCH * FRAME, (BATCH + 2) * FRAME - 1] {
            let (bytes, mut packed) = (Vec::from_iter((0..size).map(|n| (n % 251) as u8)), Vec::new());
            let starts = compress(&bytes[..], &mut packed).unwrap();
            assert!(size < FRAME || packed.len() < bytes.len() / 10);
            for frame in [0, starts.len() - 2] {
                let mut rest = Vec::new();
                read(&packed[starts[frame] as usize..]).read_to_end(&mut rest).unwrap();
                assert!(rest == bytes[frame * FRAME as usize..], "{size}");
            }
        }
    }
}
