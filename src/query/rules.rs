//! The owner's protected words, and their replacements (R2 in Yi, Feild and Allan 2009).

use super::token::{Kind, Rewrite, Token, replace};
use crate::snapshot::Snapshot;
use crate::text::words::keys;

pub fn apply(snapshot: &Snapshot, text: &str, tokens: &mut Vec<Token>) {
    let (rules, evidence) = (snapshot.rules(), snapshot.evidence());
    let is_admitted = |text: &str| keys(text).iter().all(|key| evidence.admits(evidence.vocabulary().find(key)));
    if rules.protected.is_empty() && rules.replaced.is_empty() {
        return;
    }
    // A rule's words may have spaces or hyphens between them, but no syntax.
    let is_plain = |pair: &[Token]| {
        text[pair[0].bytes.end..pair[1].bytes.start].chars().all(|c| c.is_whitespace() || "-./".contains(c))
    };
    let mut at = 0;
    while at < tokens.len() {
        let run = &tokens[at..=at + tokens[at..].windows(2).take_while(|pair| is_plain(pair)).count()];
        let words = run.iter().map(Token::key);
        if let Some((length, ())) = rules.protected.at_start(words.clone()) {
            for token in &mut tokens[at..at + length] {
                token.kind = Kind::Fixed;
            }
            at += length - 1;
        } else if let Some((length, replacement)) = rules.replaced.at_start(words)
            && is_admitted(replacement)
        {
            let bytes = run[0].bytes.start..run[length - 1].bytes.end;
            replace(tokens, at..at + length, bytes, replacement.clone(), Kind::Fixed, Some(Rewrite::Rule));
        }
        at += 1;
    }
}
