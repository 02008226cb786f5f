//! What the ranker knows about an offer. Counts and shares are logs.

use crate::trees::named::{MISSING, named_numbers};

named_numbers! {
    /// An offer's features. Its *word* is the one that finishes the prefix, and its *ending* is the longest phrase
    /// that it ends on.
    OfferFeatures, MISSING, {
        /// Its share of its reading by its source's counts and the owner's boosts, which the trees correct.
        prior,
        /// The reading's probability and edits.
        reading,
        edits,
        /// How many more typos the reading leaves in the box than the likeliest one does.
        kept_typos,
        /// Whether it changes a word that was typed whole, and that the documents or the language have.
        changes_right_word,
        /// The documents that all of the box's offers find, each by the probability of its reading.
        all_documents,
        /// The share of the reading that the search for typos gives its word.
        guessed,
        /// If it is a term, the [`Way`](super::terms::Way) in which that is typed.
        term,
        /// How many earlier words there are, how many of them are stop words, and whether each
        /// pair of them has been seen. Running text goes on differently from keywords.
        earlier,
        stop_words,
        is_running,
        /// The documents that hold the earlier words, and the mean length of any.
        holders,
        length,
        /// The merits of the phrase that the earlier words end on, and how many of them come before it.
        box_search,
        box_sense,
        box_closes,
        box_facet,
        box_outside,
        /// The symbols that are typed of the word, and those that are not.
        typed,
        added,
        /// The word's probability alone and in its context, and its counts there.
        frequency,
        in_context,
        pair,
        triple,
        /// Its share of those documents, and how many times its share of all that is.
        together,
        lift,
        /// Its share of the titles that hold the earlier words.
        in_their_titles,
        /// Its shares among the other words, by context and by documents.
        context_share,
        document_share,
        /// The share of its uses that are in titles.
        titled,
        /// How much likelier it is in searches than in documents, and its users after the last word.
        logged,
        logged_pair,
        is_stop,
        has_digit,
        /// The words after it, their symbols, and their probability.
        more,
        more_symbols,
        more_share,
        /// The documents that it finds, and their share of those that hold the earlier words.
        documents,
        found_share,
        /// The merits of its ending, its words, how many of those were typed, and how many words come before it.
        search,
        sense,
        closes,
        goes_on,
        whole,
        facet,
        ending_words,
        overlap,
        outside,
        /// How far its ending's weight is behind the best of the reading's.
        behind,
        /// The same merits of its last word alone, and what sort of word that is.
        last_sense,
        last_closes,
        last_noun,
        last_thing,
        last_is_function,
        last_has_digit,
        /// Whether it puts words before the typed ones, and whether it is a whole title.
        is_reordered,
        is_title,
        /// Whether it is a facet's whole value and then a phrase, as `milwaukee hole saw` is.
        follows_facet,
        /// The users of all searches under the prefix. If it is one, its share of them and its own users.
        all_searchers,
        popularity,
        searchers,
        /// How far people repeat one another's searches.
        repetition,
    }
}
