//! Gives a correction the letter case of what was typed.

/// Writes `key` in the case of `typed`: all capitals, or a capital on each letter that had one.
pub fn follow(typed: &str, key: &str) -> String {
    let capitals = typed.chars().filter(|c| c.is_uppercase()).count();
    if capitals == 0 {
        return key.to_owned();
    }
    if capitals > 1 && !typed.chars().any(char::is_lowercase) {
        return if typed.contains('İ') { key.replace('i', "İ").to_uppercase() } else { key.to_uppercase() };
    }
    let mut typed_letters = typed.chars().filter(|c| !c.is_whitespace());
    let mut text = String::with_capacity(key.len());
    for c in key.chars() {
        let was = if c == ' ' { None } else { typed_letters.next() };
        // Inside a word, edits shift the letters, so a capital stays only on the same letter.
        let opens = text.is_empty() || text.ends_with(' ');
        if was == Some('İ') && c == 'i' {
            text.push('İ');
        } else if was.is_some_and(|was| was.is_uppercase() && (opens || was.to_lowercase().eq([c]))) {
            text.extend(c.to_uppercase());
        } else {
            text.push(c);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::follow;

    #[test]
    fn follows_capitals() {
        assert_eq!(follow("LMAP", "lamp"), "LAMP");
        assert_eq!(follow("Kamp", "lamp"), "Lamp");
        assert_eq!(follow("DeskLamp", "desk lamp"), "Desk Lamp");
        assert_eq!(follow("McKinly", "mckinley"), "McKinley");
        assert_eq!(follow("D", "desk"), "Desk");
    }
}
