//! Numbers as text, with every digit that the file gave. Through a float, two long ids would become one.

/// A float keeps this many significant digits of any number.
const FLOAT_KEEPS: usize = 15;
/// No float is written with more significant digits than this.
const FLOAT_NEEDS: usize = 17;

/// A number with no exponent, without the zeros that end its fraction.
pub fn shortest(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// The ways to write a JSON number. An id or a user goes by the first.
pub fn spellings(written: &str) -> Vec<String> {
    let float = written.parse::<f64>().ok().filter(|float| float.is_finite() && written.contains(['.', 'e', 'E']));
    let Some(float) = float else { return vec![written.into()] };
    let mantissa = written.split(['e', 'E']).next().unwrap_or_default();
    let digits = mantissa.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let as_float = serde_json::Value::from(float).to_string();
    if mantissa.len() < written.len() {
        return vec![if digits <= FLOAT_NEEDS { as_float } else { written.into() }];
    }
    // The float's spelling comes first where it is exact, since a count or a boost would take `1.500` for 1,500.
    let mut all = Vec::new();
    if digits <= FLOAT_KEEPS && !as_float.contains('e') {
        all.push(as_float);
    }
    for spelling in [written, shortest(written)] {
        if !all.iter().any(|known| known == spelling) {
            all.push(spelling.to_owned());
        }
    }
    all
}
