//! Work on every core. rayon is compiled anew for each closure that it is given, so maps and joins share these few.

use std::sync::Mutex;

use rayon::prelude::*;

/// Work is cut into this many pieces for each thread, so that none is left waiting long for another.
const PIECES: usize = 64;

/// What `work` makes of each item, in their order.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let (mut items, mut pieces) = (items.into_iter(), Vec::new());
    let (length, size) = (items.len(), items.len().div_ceil(PIECES * rayon::current_num_threads()));
    while items.len() > 0 {
        pieces.push(Mutex::new((Vec::from_iter(items.by_ref().take(size)), Vec::new())));
    }
    drop(items);
    each(pieces.len(), &|at| {
        let (waiting, done) = &mut *pieces[at].lock().expect("each piece is taken once");
        done.extend(std::mem::take(waiting).into_iter().map(&work));
    });
    let mut all = Vec::with_capacity(length);
    for piece in pieces {
        all.append(&mut piece.into_inner().expect("a panic would not have got here").1);
    }
    all
}

fn each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// Does two things side by side.
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut of_first, mut of_second) = (None, None);
    both(Box::new(|| of_first = Some(first())), Box::new(|| of_second = Some(second())));
    of_first.zip(of_second).expect("both have been done")
}

fn both(first: Box<dyn FnOnce() + Send + '_>, second: Box<dyn FnOnce() + Send + '_>) {
    rayon::join(first, second);
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_the_order_of_their_items() {
        for length in [0, 1, 7, 10_001u32] {
            assert!(super::map(0..length, |n| 2 * n).into_iter().eq((0..length).map(|n| 2 * n)), "{length}");
        }
    }
}
