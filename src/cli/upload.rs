//! Sends a command's files to a server.

use std::io::Read;
use std::path::{Path, PathBuf};

use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;

use super::engine::Pulls;
use super::failure::Outcome;
use super::output::warn;
use crate::server::admin::CHUNK;
use crate::source::bytes::folder;
use crate::{Error, Report, Sources, proto};

/// What is sent, in this order.
pub enum Part {
    /// The sources, by the names that their files are sent under.
    Start(Box<Sources>),
    Chunk(proto::FileChunk),
    End,
}

/// Makes a `call` whose stream is the files of some sources, and says what was skipped. Any `pulls` that fill those
/// files are made once the call has started.
pub async fn uploading<T>(
    sources: Sources,
    pulls: Pulls,
    call: impl AsyncFnOnce(ReceiverStream<Part>) -> T,
) -> Outcome<T> {
    let (sender, parts) = mpsc::channel(4);
    let sending = tokio::task::spawn_blocking(move || upload(sources, &pulls, &sender));
    let answer = call(ReceiverStream::new(parts)).await;
    match sending.await.map_err(|error| error.to_string())? {
        Ok(skipped) => warn(&skipped.into()),
        Err(Error::Cancelled) => {}
        Err(error) => return Err(error.into()),
    }
    Ok(answer)
}

/// Sends every source file under a relative name, and gives what was skipped.
fn upload(mut sources: Sources, pulls: &Pulls, sender: &mpsc::Sender<Part>) -> Result<Report, Error> {
    let send = |part| sender.blocking_send(part).map_err(|_| Error::Cancelled);
    let mut names = Vec::new();
    for (number, path) in sources.paths_mut().enumerate() {
        let name = Path::new(&number.to_string())
            .join(path.file_name().filter(|name| *name != "-").unwrap_or("input".as_ref()));
        names.push((std::mem::replace(path, name.clone()), name));
    }
    send(Part::Start(sources.into()))?;
    // An empty chunk keeps the stream from seeming idle.
    pulls.run(&|| send(Part::Chunk(proto::FileChunk { path: "pulling".into(), data: Vec::new() })).is_ok())?;
    let (mut files, mut skipped): (Vec<(PathBuf, PathBuf)>, _) = (Vec::new(), Report::default());
    for (path, name) in names {
        for file in folder::files(&path, &mut skipped)? {
            let inner = file.strip_prefix(&path).unwrap_or(&file);
            // A Maildir++ folder's name starts with a dot, and would pass for a hidden one.
            let sent =
                inner.iter().fold(name.clone(), |sent, part| sent.join(part.to_string_lossy().trim_start_matches('.')));
            files.push((file, sent));
        }
        let affixes = path.with_extension("aff");
        files.extend(
            (path.extension().is_some_and(|extension| extension == "dic") && affixes.is_file())
                .then(|| (affixes, name.with_extension("aff"))),
        );
    }
    let mut renamed = folder::Renamed::default();
    for (file, sent) in files {
        let mut bytes: Box<dyn Read> = if file == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            match std::fs::File::open(&file)
                .or_else(|error| renamed.find(&file).map_or(Err(error), std::fs::File::open))
            {
                Ok(opened) => Box::new(opened),
                Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                    skipped.skip(&folder::vanished(&file));
                    continue;
                }
                Err(error) => return Err(Error::io(&file)(error)),
            }
        };
        loop {
            let mut data = Vec::new();
            let is_last = (&mut bytes).take(CHUNK as u64).read_to_end(&mut data).map_err(Error::io(&file))? < CHUNK;
            send(Part::Chunk(proto::FileChunk { path: sent.display().to_string(), data }))?;
            if is_last {
                break;
            }
        }
    }
    send(Part::End).map(|()| skipped)
}

/// Cuts changes into the messages that they are sent in.
pub fn batches<T>(items: Vec<T>, size: impl Fn(&T) -> usize) -> impl Iterator<Item = Vec<T>> {
    const BYTES: usize = 1 << 20;
    let mut items = items.into_iter().peekable();
    std::iter::from_fn(move || {
        let (mut batch, mut bytes) = (vec![items.next()?], 0);
        while let Some(item) = items.next_if(|item| bytes + size(item) <= BYTES) {
            bytes += size(&item);
            batch.push(item);
        }
        Some(batch)
    })
}
