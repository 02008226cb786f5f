//! Parquet's values, as people write them in a filter or an id.

use std::borrow::Cow;

use jiff::Timestamp;
use jiff::tz::Offset;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::data_type::Decimal;
use parquet::record::Field;
use parquet::schema::types::ColumnDescriptor;

use crate::source::numbers::shortest;

const SECONDS_IN_A_DAY: i64 = 86_400;
/// A decimal takes time by the square of its width to write out. PostgreSQL's are no wider than this.
pub const MOST_DIGITS: usize = 1_000;

/// A value's text, and another by which filters find it too.
pub struct Value<'a> {
    pub text: Cow<'a, str>,
    pub also: Option<String>,
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self { text: text.into(), also: None }
    }
}

pub fn whole(number: i64, column: &ColumnDescriptor) -> Option<Value<'static>> {
    let (unit, is_utc) = match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(kind)), _) => (kind.unit, kind.is_adjusted_to_u_t_c),
        (_, ConvertedType::TIMESTAMP_MILLIS) => (TimeUnit::MILLIS, true),
        (_, ConvertedType::TIMESTAMP_MICROS) => (TimeUnit::MICROS, true),
        (_, ConvertedType::DECIMAL) => return decimal(&number.to_be_bytes(), column),
        (_, ConvertedType::DATE) => return Some(date(number)),
        (_, ConvertedType::UINT_32) => return Some((number as u32).to_string().into()),
        (_, ConvertedType::UINT_64) => return Some(number.cast_unsigned().to_string().into()),
        _ => return Some(number.to_string().into()),
    };
    let time = match unit {
        TimeUnit::MILLIS => Timestamp::from_millisecond(number),
        TimeUnit::MICROS => Timestamp::from_microsecond(number),
        TimeUnit::NANOS => Timestamp::from_nanosecond(number.into()),
    };
    let written = |time: Timestamp| if is_utc { time.to_string() } else { Offset::UTC.to_datetime(time).to_string() };
    Some(Value { text: number.to_string().into(), also: time.ok().map(written) })
}

/// A time of the kind that Spark and Impala write.
pub fn seconds(number: i64) -> Value<'static> {
    Value { text: number.to_string().into(), also: Timestamp::from_second(number).ok().map(|time| time.to_string()) }
}

fn date(days: i64) -> Value<'static> {
    match Timestamp::from_second(days.saturating_mul(SECONDS_IN_A_DAY)) {
        Ok(time) => {
            Value { text: Offset::UTC.to_datetime(time).date().to_string().into(), also: Some(time.to_string()) }
        }
        Err(_) => String::new().into(),
    }
}

/// The fewest digits that give the same float at its own width.
pub fn float(number: impl Into<f64> + ToString + Copy) -> Value<'static> {
    if number.into().is_finite() { number.to_string() } else { String::new() }.into()
}

pub fn bytes<'a>(bytes: &'a [u8], column: &ColumnDescriptor) -> Option<Value<'a>> {
    match column.logical_type_ref() {
        _ if column.converted_type() == ConvertedType::DECIMAL => decimal(bytes, column),
        Some(LogicalType::Uuid) if bytes.len() == size_of::<u128>() => {
            let dash = |at| if [4, 6, 8, 10].contains(&at) { "-" } else { "" };
            let text: String = bytes.iter().enumerate().map(|(at, byte)| format!("{}{byte:02x}", dash(at))).collect();
            Some(text.into())
        }
        // Bytes that are not text, such as an image, have no words.
        _ => Some(Value { text: str::from_utf8(bytes).unwrap_or_default().into(), also: None }),
    }
}

/// A decimal from its digits as a whole number, big-endian and in two's complement, unless it is too wide.
fn decimal(bytes: &[u8], column: &ColumnDescriptor) -> Option<Value<'static>> {
    let scale = column.type_scale().max(0);
    // A byte holds more than two digits.
    if (scale as usize).max(2 * bytes.len()) > MOST_DIGITS {
        return None;
    }
    let decimal = Decimal::from_bytes(bytes.to_vec().into(), MOST_DIGITS as i32, scale);
    let text = Field::Decimal(decimal).to_string().trim_end_matches('.').to_owned();
    let short = shortest(&text).to_owned();
    Some(Value { also: (short != text).then_some(text), text: short.into() })
}
