//! Functions on strings and dates whose meaning does not depend on a language.

use crate::syntax::Type;

/// Each gives a missing value for a missing argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandardFunction {
    /// Whether the first string holds the second. Case counts.
    Contains,
    /// The length of a string in UTF-8.
    ByteLength,
    /// Digits with an optional sign and blanks around them; otherwise missing.
    TextToInteger,
    /// The same, or else a real without its fraction; otherwise missing.
    TextToTruncated,
    /// A finite real with blanks around it; otherwise missing.
    TextToReal,
    /// A word for yes or no; otherwise missing.
    TextToTruth,
    /// Year, month and day, perhaps with a time; otherwise missing.
    TextToDate,
    /// The date of a year, a month and a day; missing if there is none.
    MakeDate,
    Year,
    Month,
    Day,
    /// The week of ISO 8601.
    Week,
    /// In English.
    MonthName,
    /// The day of the week, in English.
    DayName,
    /// The midnight that starts the day.
    DateOnly,
    IsNan,
}

impl StandardFunction {
    /// The types of the parameters, and of the result.
    pub fn signature(self) -> (&'static [Type], Type) {
        match self {
            Self::Contains => (&[Type::Text, Type::Text], Type::Bool),
            Self::ByteLength | Self::TextToInteger | Self::TextToTruncated => {
                (&[Type::Text], Type::INT64)
            }
            Self::TextToReal => (&[Type::Text], Type::DOUBLE),
            Self::TextToTruth => (&[Type::Text], Type::Bool),
            Self::TextToDate => (&[Type::Text], Type::Date),
            Self::MakeDate => (&[Type::INT64; 3], Type::Date),
            Self::Year | Self::Month | Self::Day | Self::Week => (&[Type::Date], Type::INT64),
            Self::MonthName | Self::DayName => (&[Type::Date], Type::Text),
            Self::DateOnly => (&[Type::Date], Type::Date),
            Self::IsNan => (&[Type::DOUBLE], Type::Bool),
        }
    }

    /// Whether arguments that are present can give a missing value.
    pub fn can_give_missing(self) -> bool {
        matches!(
            self,
            Self::TextToInteger
                | Self::TextToTruncated
                | Self::TextToReal
                | Self::TextToTruth
                | Self::TextToDate
                | Self::MakeDate
        )
    }
}
