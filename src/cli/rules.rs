//! `respell rules`.

use std::io::{Write, stdout};
use std::path::PathBuf;

use super::connect::AdminClient;
use super::failure::Outcome;
use super::flags::{ReadingArgs, name_and_value};
use super::output::plural;
use crate::{Rules, proto};

#[derive(clap::Args)]
#[command(after_help = "With nothing after it, it prints the rules in force. Examples:
  respell rules --synonyms 'tv, television' --pin 'rain barrel'
  respell rules --remove --pin 'rain barrel'
  respell rules --add synonyms.txt
  respell rules rules.toml")]
pub struct Args {
    /// TOML, or the synonyms.txt of Solr or Elasticsearch. By itself it replaces the rules that were set by this command
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Add the files' rules, and keep the others
    #[arg(long, conflicts_with = "remove")]
    add: bool,
    /// Remove the rules that are named, and keep the others
    #[arg(long)]
    remove: bool,
    /// Never correct this
    #[arg(long, value_name = "TEXT")]
    protect: Vec<String>,
    /// Never suggest this, even as a part of something
    #[arg(long, value_name = "TEXT")]
    block: Vec<String>,
    /// Always replace one text by another. With --remove, FROM is enough
    #[arg(long, value_name = "FROM=TO")]
    replace: Vec<String>,
    /// Texts that mean the same, with commas between them
    #[arg(long, value_name = "A,B")]
    synonyms: Vec<String>,
    /// Let one text stand for some others too, but not the other way. With --remove, FROM is enough
    #[arg(long, value_name = "FROM=A,B")]
    expand: Vec<String>,
    /// Suggest this first, whenever it fits the box
    #[arg(long, value_name = "TEXT")]
    pin: Vec<String>,
    /// Never offer just this text
    #[arg(long, value_name = "TEXT")]
    ban: Vec<String>,
}

pub async fn run(index: String, admin: &mut AdminClient, args: Args) -> Outcome {
    let group = |list: &String| proto::Synonyms { words: list.split(',').map(|text| text.trim().to_owned()).collect() };
    let Args { paths, add, remove, protect, block, replace, synonyms, expand, pin, ban } = args;
    let pair = |flag: &str, text: &String| match name_and_value(text) {
        Err(_) if remove => Ok((text.clone(), String::new())),
        pair => pair.map_err(|_| format!("{flag} {text}: write FROM=TO")),
    };
    let replace = replace.iter().map(|text| pair("--replace", text)).collect::<Result<_, _>>()?;
    let expand = expand.iter().map(|text| pair("--expand", text).map(|(from, to)| (from, group(&to))));
    let (expand, synonyms) = (expand.collect::<Result<_, _>>()?, synonyms.iter().map(group).collect());
    let mut rules = Rules::from(proto::Rules { protect, block, replace, synonyms, pin, ban, expand });
    let is_change = add || remove || rules.count() > 0;
    if !paths.is_empty() {
        rules.extend(ReadingArgs::default().read(&paths, Rules::read)?);
    } else if !is_change {
        let rules = Rules::from(admin.get_rules(proto::GetRulesRequest { index }).await?.into_inner());
        return Ok(write!(stdout(), "{}", toml::to_string(&rules).map_err(|error| error.to_string())?)?);
    }
    let done = if is_change {
        let (add, remove) = if remove { (None, Some(rules.into())) } else { (Some(rules.into()), None) };
        let changed =
            admin.change_rules(proto::ChangeRulesRequest { index: index.clone(), add, remove }).await?.into_inner();
        format!("Added {} and removed {}", plural(changed.added.into(), "rule"), changed.removed)
    } else {
        let done =
            format!("Set {}, in place of any that this command set before", plural(rules.count() as u64, "rule"));
        admin.set_rules(proto::SetRulesRequest { index: index.clone(), ..rules.into() }).await?;
        done
    };
    let in_force = Rules::from(admin.get_rules(proto::GetRulesRequest { index }).await?.into_inner());
    eprintln!("{done}; {} in force", in_force.count());
    Ok(())
}
