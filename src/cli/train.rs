//! `respell train`.

use std::io::Write;
use std::path::PathBuf;

use super::connect::Target;
use super::failure::Outcome;
use super::flags::ReadingArgs;
use crate::source::word_lists::labelled;
use crate::train::recipe;
use crate::{Error, proto};

#[derive(clap::Args)]
#[command(after_help = "The new model is kept only if it wins on a part that is held back.

Examples:\n  respell train labelled.tsv\n  respell train\n  respell train --undo")]
pub struct Args {
    /// Lines of typed<TAB>intended. With none, the index teaches itself
    #[arg(value_name = "SET")]
    sets: Vec<PathBuf>,
    /// Go back to the model before the latest training
    #[arg(long, conflicts_with = "sets")]
    undo: bool,
    /// Fit a whole default model by this recipe, and change no index
    #[arg(long, value_name = "FILE", requires_all = ["data", "out"], conflicts_with_all = ["sets", "undo"])]
    recipe: Option<PathBuf>,
    /// The folder that the recipe's paths start from
    #[arg(long, value_name = "DIR", requires = "recipe")]
    data: Option<PathBuf>,
    /// Where to write the recipe's model. One for suggestions also writes phrases.model and unlabelled.tsv beside it
    #[arg(long, value_name = "FILE", requires = "recipe")]
    out: Option<PathBuf>,
    /// Leave out the recipe's labelled sets and sources whose paths hold this, or any of several with commas between
    #[arg(long, value_name = "TEXT", requires = "recipe")]
    without: Option<String>,
    /// Keep the built-in corrector, and fit only the few trees that amend it
    #[arg(long, requires = "recipe")]
    amend: bool,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub async fn run(target: &Target, args: Args) -> Outcome {
    if let Args { recipe: Some(path), data: Some(data), out: Some(out), without, .. } = &args {
        let start = std::time::Instant::now();
        let files = recipe::cook(path, data, without.as_deref(), args.amend, &|news| {
            eprintln!("{:4} s  {news}", start.elapsed().as_secs())
        })?;
        for (name, bytes) in files {
            let path = if name.is_empty() { out.clone() } else { out.with_file_name(name) };
            std::fs::write(&path, bytes).map_err(Error::io(&path))?;
        }
        return Ok(());
    }
    let set = args.reading.read(&args.sets, labelled::read)?;
    let queries =
        set.into_iter().map(|query| proto::LabelledQuery { typed: query.typed, intended: query.intended }).collect();
    let trained = target
        .admin(false)
        .await?
        .train(proto::TrainRequest { index: target.index(), queries, undo: args.undo })
        .await?
        .into_inner();
    if args.undo {
        eprintln!("Went back to the model before the latest training");
        return Ok(());
    }
    Ok(writeln!(
        std::io::stdout(),
        "{} the new model: {:.1}% right against {:.1}% before, on {} of {} queries held back",
        if trained.kept { "Kept" } else { "Dropped" },
        100.0 * trained.accuracy_after,
        100.0 * trained.accuracy_before,
        trained.held_back,
        trained.queries,
    )?)
}
