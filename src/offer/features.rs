//! What the ranker knows about an offer. Counts and shares are logs.

use crate::lattice::named::{MISSING, named_numbers};

named_numbers! {
    /// An offer's features. Its *word* is the one that finishes the prefix.
    OfferFeatures, MISSING, {
        /// Its share of its reading by the sources alone, which the trees correct.
        prior,
        /// The reading's probability and edits.
        reading,
        edits,
        /// How many earlier words there are, how many of them are stop words, and whether each
        /// pair of them has been seen. Running text goes on differently from keywords.
        earlier,
        stop_words,
        is_running,
        /// The symbols that are typed of the word, and those that are not.
        typed,
        added,
        /// The documents that hold the earlier words, and the mean length of any.
        holders,
        length,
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
        /// The share of all documents that hold it, and how often each does.
        spread,
        burst,
        /// The share of its uses that are in titles, and the distinct words before and after each use.
        titled,
        leaders,
        followers,
        /// How much likelier it is in searches than in documents, and its users after the last word.
        logged,
        logged_pair,
        english_class,
        is_stop,
        has_digit,
        /// The words after it, their symbols, their probability and the count of the rarest step.
        more,
        more_symbols,
        more_share,
        more_count,
        /// The share of the last word's uses that are in titles.
        last_titled,
        /// The probability of the likeliest word to come after the offer.
        goes_on,
        /// Its share of the titles that start so, if it is a whole one.
        title,
        /// The users of all searches under the prefix. If it is one, its share of them and its own users.
        all_searchers,
        search,
        searchers,
    }
}
