//! Slips of the finger, and what the same keys give in another layout.

/// Damerau-Levenshtein distance in which the slips of a finger (a key missed for its neighbour,
/// hit with it, doubled, skipped or swapped) count one, and any other edit counts two.
pub fn slips(typed: &[u8], meant: &[u8], adjacent: impl Fn(u8, u8) -> bool) -> u32 {
    const WIDTH: usize = 16;
    let (start, end) = super::distance::shared_ends(typed, meant);
    let (t, m) = (&typed[start..typed.len() - end], &meant[start..meant.len() - end]);
    if t.len() >= WIDTH || m.len() >= WIDTH {
        return 2 * super::distance::distance(t, m);
    }
    let extra = |at: usize| {
        let beside = [(start + at).checked_sub(1), Some(start + at + 1)];
        let slipped =
            beside.into_iter().filter_map(|at| typed.get(at?)).any(|&key| key == t[at] || adjacent(key, t[at]));
        2 - u8::from(slipped)
    };
    let mut cost = [[0u8; WIDTH]; WIDTH];
    cost[0] = std::array::from_fn(|j| j as u8);
    for i in 1..=t.len() {
        let extra = extra(i - 1);
        cost[i][0] = cost[i - 1][0] + extra;
        for j in 1..=m.len() {
            let missed = if t[i - 1] == m[j - 1] { 0 } else { 2 - u8::from(adjacent(t[i - 1], m[j - 1])) };
            cost[i][j] = (cost[i - 1][j - 1] + missed).min(cost[i - 1][j] + extra).min(cost[i][j - 1] + 1);
            if i > 1 && j > 1 && t[i - 1] == m[j - 2] && t[i - 2] == m[j - 1] {
                cost[i][j] = cost[i][j].min(cost[i - 2][j - 2] + 1);
            }
        }
    }
    cost[t.len()][m.len()].into()
}

const LATIN: &str = "`qwertyuiop[]asdfghjkl;'zxcvbnm,./";

/// What the keys of [`LATIN`] give in Russian, Ukrainian, Greek, Hebrew and Arabic. A space
/// stands for a key that gives no single letter.
const LAYOUTS: [&str; 5] = [
    "ёйцукенгшщзхъфывапролджэячсмитьбю ",
    " йцукенгшщзхїфівапролджєячсмитьбю ",
    "  ςερτυθιοπ  ασδφγηξκλ  ζχψωβνμ   ",
    "   קראטוןםפ  שדגכעיחלךף זסבהנמצתץ ",
    "ذضصثقفغعهخحجدشسيبلاتنمكطئءؤر ىةوزظ",
];

/// What the keys that typed `chunk` give in each other layout, in lower case.
pub fn other_layouts(chunk: &str) -> impl Iterator<Item = String> + '_ {
    let korean = if chunk.is_ascii() { super::hangul::of_keys(chunk) } else { super::hangul::to_keys(chunk) };
    let letter_for_letter = LAYOUTS.into_iter().filter_map(move |layout| {
        let (from, to) = if chunk.is_ascii() { (LATIN, layout) } else { (layout, LATIN) };
        let keyed = |c: char| to.chars().nth(from.chars().position(|key| key == c)?).filter(|&c| c != ' ');
        // In Greek `;` is the dead key for the accent, which a lookup sets aside anyway.
        let keys = chunk.chars().flat_map(char::to_lowercase).filter(|&c| c != ';' || !layout.contains('α'));
        keys.map(keyed).collect()
    });
    letter_for_letter.chain(korean)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_neighbouring_key_is_a_smaller_slip_than_a_far_one() {
        assert_eq!([b"lamo", b"lamz"].map(|typed| slips(typed, b"lamp", |a, b| [a, b] == *b"op")), [1, 2]);
        assert_eq!([b"lammp", b"lamzp"].map(|typed| slips(typed, b"lamp", |a, b| [a, b] == *b"op")), [1, 2]);
    }

    #[test]
    fn layouts_convert_in_both_directions() {
        assert!(LAYOUTS.iter().all(|layout| layout.chars().count() == LATIN.len()));
        assert!(other_layouts("[kt,").any(|word| word == "хлеб"));
        assert!(other_layouts("дфьз").any(|word| word == "lamp"));
    }
}
