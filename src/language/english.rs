//! The little words of English.

#[rustfmt::skip]
pub fn is_stop_word(key: &str) -> bool {
    matches!(key,
        "a" | "about" | "an" | "and" | "are" | "as" | "at" | "be" | "but" | "by" | "for" | "from" | "has" |
        "have" | "i" | "if" | "in" | "into" | "is" | "it" | "its" | "my" | "of" | "on" | "or" | "our" |
        "than" | "that" | "the" | "their" | "these" | "this" | "to" | "was" | "we" | "were" | "which" |
        "will" | "with" | "your")
}

/// These may be searched for, but say too little to be suggested unasked.
#[rustfmt::skip]
pub fn is_function_word(key: &str) -> bool {
    matches!(key,
        "after" | "all" | "also" | "am" | "any" | "because" | "been" | "before" | "being" | "between" |
        "both" | "can" | "could" | "did" | "do" | "does" | "during" | "each" | "few" | "following" | "had" |
        "he" | "her" | "here" | "him" | "his" | "how" | "i'd" | "i'll" | "i'm" | "i've" | "it's" | "just" |
        "let" | "many" | "may" | "me" | "might" | "more" | "most" | "much" | "must" | "no" | "not" | "only"
        | "other" | "over" | "please" | "same" | "shall" | "she" | "should" | "so" | "some" | "such" |
        "thanks" | "that's" | "them" | "then" | "there" | "they" | "those" | "through" | "under" | "us" |
        "very" | "what" | "when" | "where" | "while" | "who" | "whose" | "why" | "within" | "would" | "you")
}
