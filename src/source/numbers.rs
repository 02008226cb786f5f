//! Numbers as text, with every digit that the file gave. Through a float, two long ids would become one.

use std::collections::VecDeque;

/// A float keeps this many significant digits of any number.
const FLOAT_KEEPS: usize = 15;
/// No float is written with more significant digits than this.
const FLOAT_NEEDS: usize = 17;

/// A number with no exponent, without the zeros that end its fraction.
pub fn shortest(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// The ways to write a JSON number that was parsed as `float`. An id or a user goes by the first.
pub fn spellings(written: String, float: f64) -> Vec<String> {
    let mantissa = written.split(['e', 'E']).next().unwrap_or_default();
    let digits = mantissa.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let as_float = serde_json::Value::from(float).to_string();
    if mantissa.len() < written.len() {
        return vec![if digits <= FLOAT_NEEDS { as_float } else { written }];
    }
    // The float's spelling comes first where it is exact, since a count or a boost would take `1.500` for 1,500.
    let mut all = Vec::new();
    if digits <= FLOAT_KEEPS && !as_float.contains('e') {
        all.push(as_float);
    }
    for spelling in [&written, shortest(&written)] {
        if !all.iter().any(|known| known == spelling) {
            all.push(spelling.to_owned());
        }
    }
    all
}

/// The numbers of some JSON as they are written, which its parser does not tell. They wait here in
/// the order in which it meets them.
#[derive(Default)]
pub struct Literals {
    in_text: bool,
    is_escaped: bool,
    in_number: bool,
    /// Each is followed by a space.
    waiting: VecDeque<u8>,
}

impl Literals {
    /// Looks through the next bytes, before the parser does.
    pub fn scan(&mut self, json: &[u8]) {
        let mut rest = json;
        loop {
            if self.in_text && !self.is_escaped {
                rest = &rest[memchr::memchr2(b'"', b'\\', rest).unwrap_or(rest.len())..];
            }
            let Some(&byte) = rest.split_off_first() else { return };
            if self.in_text {
                self.in_text = self.is_escaped || byte != b'"';
                self.is_escaped = !self.is_escaped && byte == b'\\';
                continue;
            }
            let is_number = byte.is_ascii_digit() || byte == b'-' || (self.in_number && b".eE+".contains(&byte));
            if is_number || self.in_number {
                self.waiting.push_back(if is_number { byte } else { b' ' });
            }
            (self.in_number, self.in_text) = (is_number, byte == b'"');
        }
    }

    pub fn take(&mut self) -> String {
        let mut number = String::new();
        while let Some(byte) = self.waiting.pop_front().filter(|&byte| byte != b' ') {
            number.push(byte.into());
        }
        number
    }
}
