//! Structs of named numbers that a model can also read as an array.

/// Stands for a feature that the evidence cannot give. It is below every real value, so a tree
/// can tell it apart, and a linear model leaves it out.
pub const MISSING: f32 = -1e9;

/// Declares a struct of `f32` fields, with their `NAMES` and conversions to and from an array.
macro_rules! named_numbers {
    ($(#[$doc:meta])* $name:ident, $default:expr, { $($(#[$field_doc:meta])* $field:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: f32,)*
        }

        impl $name {
            pub const NAMES: &[&str] = &[$(stringify!($field)),*];

            #[inline]
            pub fn to_array(self) -> [f32; Self::NAMES.len()] {
                [$(self.$field),*]
            }
        }

        impl From<[f32; $name::NAMES.len()]> for $name {
            fn from([$($field),*]: [f32; $name::NAMES.len()]) -> Self {
                Self { $($field),* }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                [$default; Self::NAMES.len()].into()
            }
        }
    };
}

pub(crate) use named_numbers;

pub fn flag(is_set: bool) -> f32 {
    f32::from(u8::from(is_set))
}

/// The sum of some terms, which are added eight at a time.
#[inline]
pub fn sum(terms: &[f32]) -> f32 {
    let (rows, rest) = terms.as_chunks::<8>();
    let sums = rows.iter().fold([0.0; 8], |sums, row| std::array::from_fn(|at| sums[at] + row[at]));
    sums.iter().chain(rest).sum()
}
