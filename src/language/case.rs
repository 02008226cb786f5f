//! Gives a correction the letter case of what was typed.

use unicode_normalization::UnicodeNormalization;

/// A language's own capitals, each after its small letter.
#[derive(Clone, Copy)]
pub struct Case(pub(super) &'static [(char, char)]);

/// Whoever has typed this capital writes it so, whatever the index's language.
const DOTTED: &[(char, char)] = &[('i', 'İ')];

impl Case {
    /// The capitals that suit what was typed. A plain `I` with no other letter of the language beside it is
    /// that of a foreign word, or of a keyboard that has no other.
    fn of(self, typed: &str) -> Self {
        if typed.contains('İ') {
            Self(DOTTED)
        } else if typed.is_ascii() && typed.contains('I') {
            Self(&[])
        } else {
            self
        }
    }

    fn push_capital(self, letter: char, text: &mut String) {
        match self.0.iter().find(|pair| pair.0 == letter) {
            Some(&(_, capital)) => text.push(capital),
            None => text.extend(letter.to_uppercase()),
        }
    }

    /// A key in capitals throughout, to stand with `typed`. Greek then goes without its stress marks.
    pub fn capitals(self, typed: &str, key: &str) -> String {
        let (case, mut text) = (self.of(typed), String::with_capacity(key.len()));
        for letter in key.chars() {
            if ('Ͱ'..='Ͽ').contains(&letter) {
                let unstressed = letter.nfd().filter(|&mark| mark != '\u{301}');
                text.extend(unstressed.flat_map(char::to_uppercase).nfc());
            } else {
                case.push_capital(letter, &mut text);
            }
        }
        text
    }

    /// Writes `key` in the case of `typed`: all capitals, or a capital on each letter that had one.
    pub fn follow(self, typed: &str, key: &str) -> String {
        let capitals = typed.chars().filter(|c| c.is_uppercase()).count();
        if capitals == 0 {
            return key.to_owned();
        }
        if capitals > 1 && !typed.chars().any(char::is_lowercase) {
            return self.capitals(typed, key);
        }
        let mut typed_letters = typed.chars().filter(|c| !c.is_whitespace());
        let mut text = String::with_capacity(key.len());
        for c in key.chars() {
            let was = if c == ' ' { None } else { typed_letters.next() };
            // Inside a word, edits shift the letters, so a capital stays only on the same letter.
            let opens = text.is_empty() || text.ends_with(' ');
            let is_same = |was: char| was.to_lowercase().next() == Some(c);
            if was.is_some_and(|was| was.is_uppercase() && (opens || is_same(was))) {
                self.of(typed).push_capital(c, &mut text);
            } else {
                text.push(c);
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::Case;

    #[test]
    fn follows_capitals() {
        let follow = |typed, key| Case(&[]).follow(typed, key);
        assert_eq!(follow("LMAP", "lamp"), "LAMP");
        assert_eq!(follow("Kamp", "lamp"), "Lamp");
        assert_eq!(follow("DeskLamp", "desk lamp"), "Desk Lamp");
        assert_eq!(follow("McKinly", "mckinley"), "McKinley");
        assert_eq!(follow("D", "desk"), "Desk");
        assert_eq!(follow("İzmri", "izmir"), "İzmir");
        assert_eq!(follow("ΠΡΟΙΟΝ", "προϊόν"), "ΠΡΟΪΟΝ");
    }
}
