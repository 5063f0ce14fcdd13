//! Dates and times as tables spell them.

use std::str::FromStr;

use chrono::format::{Item, Parsed, StrftimeItems};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime};

/// The order of the day, the month and the year in a date that is all numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

/// The value of `--date-format`.
#[derive(Clone, Debug)]
pub struct DateFormat {
    pub order: DateOrder,
    /// A `strftime` pattern, which is tried before the usual forms.
    pattern: Option<Vec<Item<'static>>>,
}

/// A date as it is written, before the order of its numbers is known.
#[derive(Clone, Copy)]
pub struct DateText {
    fields: Fields,
    time: NaiveTime,
    /// Seconds east of UTC.
    pub offset: Option<i32>,
}

#[derive(Clone, Copy)]
enum Fields {
    /// A month's name or a leading four-digit year leaves no doubt.
    Known {
        date: NaiveDate,
        has_short_year: bool,
    },
    Numbers {
        values: [u32; 3],
        has_short_year: bool,
        may_start_with_year: bool,
    },
}

/// A year of two digits below this is in the 2000s, as in POSIX.
pub const CENTURY_PIVOT: u32 = 69;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];

    /// Its name in `--date-format`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
            Self::Ymd => "ymd",
        }
    }
}

impl FromStr for DateFormat {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected `dmy`, `mdy`, `ymd`, \
            or a pattern with a day, a month and a year, such as `%d.%m.%Y`";
        if !text.contains('%') {
            // `dmy`, `DD/MM/YYYY` and `d-m-yy hh:mm` all name an order.
            let mut letters: Vec<char> = text
                .to_lowercase()
                .chars()
                .filter(|c| c.is_alphabetic())
                .collect();
            letters.dedup();
            let letters = String::from_iter(letters);
            let order = DateOrder::ALL
                .into_iter()
                .find(|order| letters.starts_with(order.name()));
            return order
                .map(|order| Self {
                    order,
                    pattern: None,
                })
                .ok_or(EXPECTED);
        }
        let pattern = StrftimeItems::new(text)
            .parse_to_owned()
            .map_err(|_| EXPECTED)?;
        // What the pattern writes for a known date shows its order, and whether it is complete.
        let probe = NaiveDate::from_ymd_opt(2033, 11, 22)
            .ok_or(EXPECTED)?
            .and_time(NaiveTime::MIN)
            .and_utc();
        let mut written = String::new();
        probe
            .format_with_items(pattern.iter())
            .write_to(&mut written)
            .map_err(|_| EXPECTED)?;
        parse_with_pattern(&written, &pattern).ok_or(EXPECTED)?;
        let position = |part| written.find(part).unwrap_or(usize::MAX);
        let order = if position("33") < position("22") {
            DateOrder::Ymd
        } else if position("11").min(position("Nov")) < position("22") {
            DateOrder::Mdy
        } else {
            DateOrder::Dmy
        };
        Ok(Self {
            order,
            pattern: Some(pattern),
        })
    }
}

fn parse_with_pattern(cell: &str, pattern: &[Item<'_>]) -> Option<DateText> {
    let mut parsed = Parsed::new();
    chrono::format::parse(&mut parsed, cell, pattern.iter()).ok()?;
    let offset = parsed.offset();
    let moment = parsed
        .to_naive_datetime_with_offset(offset.unwrap_or(0))
        .ok()
        .or_else(|| {
            let time = match parsed.hour_mod_12() {
                None => NaiveTime::MIN,
                Some(_) => parsed
                    .set_minute(0)
                    .and_then(|()| parsed.to_naive_time())
                    .ok()?,
            };
            Some(parsed.to_naive_date().ok()?.and_time(time))
        })?;
    // `%Y` would take `21` for the year 21.
    let fields = Fields::Known {
        date: moment.date(),
        has_short_year: false,
    };
    (moment.year() >= 100).then_some(DateText {
        fields,
        time: moment.time(),
        offset,
    })
}

impl DateText {
    pub fn parse(cell: &str, format: Option<&DateFormat>) -> Option<Self> {
        if let Some(pattern) = format.and_then(|format| format.pattern.as_deref())
            && let Some(date) = parse_with_pattern(cell, pattern)
        {
            return Some(date);
        }
        let mut scanner = Scanner(cell);
        let fields = scanner.date()?;
        if scanner.0.is_empty() {
            return Some(Self {
                fields,
                time: NaiveTime::MIN,
                offset: None,
            });
        }
        if !scanner.eat("T")
            && scanner
                .take_while(|c| c == ',' || c.is_whitespace())
                .is_empty()
        {
            return None;
        }
        let time = scanner.time()?;
        let offset = if scanner.0.is_empty() {
            None
        } else {
            Some(scanner.offset()?)
        };
        scanner.0.is_empty().then_some(Self {
            fields,
            time,
            offset,
        })
    }

    /// Whether some order makes a date of it.
    pub fn is_valid(self) -> bool {
        DateOrder::ALL
            .into_iter()
            .any(|order| self.in_order(order).is_some())
    }

    pub fn has_short_year(self) -> bool {
        let (Fields::Known { has_short_year, .. } | Fields::Numbers { has_short_year, .. }) =
            self.fields;
        has_short_year
    }

    /// Whether `order` is a way in which people write a date of this form.
    pub fn is_usual_in(self, order: DateOrder) -> bool {
        let is_unusual = order == DateOrder::Ymd
            && matches!(
                self.fields,
                Fields::Numbers {
                    may_start_with_year: false,
                    ..
                }
            );
        !is_unusual && self.in_order(order).is_some()
    }

    pub fn needs_order(self) -> bool {
        matches!(self.fields, Fields::Numbers { .. })
    }

    /// The local time.
    pub fn in_order(self, order: DateOrder) -> Option<NaiveDateTime> {
        let date = match self.fields {
            Fields::Known { date, .. } => date,
            Fields::Numbers {
                values: [first, second, third],
                has_short_year,
                ..
            } => match order {
                DateOrder::Dmy => calendar_date(third, has_short_year, second, first)?,
                DateOrder::Mdy => calendar_date(third, has_short_year, first, second)?,
                DateOrder::Ymd => calendar_date(first, true, second, third)?,
            },
        };
        Some(date.and_time(self.time))
    }

    /// The local time, if every usual order agrees on it.
    pub fn in_any_order(self) -> Option<NaiveDateTime> {
        let usual = DateOrder::ALL
            .into_iter()
            .filter(|&order| self.is_usual_in(order));
        let mut readings = usual.filter_map(|order| self.in_order(order));
        let first = readings.next()?;
        readings.all(|other| other == first).then_some(first)
    }
}

fn calendar_date(year: u32, is_short: bool, month: u32, day: u32) -> Option<NaiveDate> {
    let century = match year {
        _ if !is_short => 0,
        ..CENTURY_PIVOT => 2000,
        _ => 1900,
    };
    NaiveDate::from_ymd_opt((century + year) as i32, month, day)
}

/// The position, from 1, of the name that `word` starts. Three letters are enough.
fn abbreviated(word: &str, names: &[&str]) -> Option<u32> {
    let starts = |name: &&str| {
        name.get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    if word.len() < 3 {
        return None;
    }
    names.iter().position(starts).map(|index| index as u32 + 1)
}

#[derive(Clone, Copy)]
enum Field {
    Number { value: u32, digits: usize },
    Month(u32),
}

/// The part of a cell that is not read yet.
struct Scanner<'c>(&'c str);

impl<'c> Scanner<'c> {
    fn take_while(&mut self, is_part: impl Fn(char) -> bool) -> &'c str {
        let (taken, rest) = self
            .0
            .split_at(self.0.find(|c| !is_part(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_next = self
            .0
            .get(..word.len())
            .is_some_and(|next| next.eq_ignore_ascii_case(word));
        if is_next {
            self.0 = &self.0[word.len()..];
        }
        is_next
    }

    fn digits(&mut self) -> &'c str {
        self.take_while(|c| c.is_ascii_digit())
    }

    fn field(&mut self) -> Option<Field> {
        let digits = self.digits();
        if digits.is_empty() {
            return abbreviated(self.take_while(|c| c.is_ascii_alphabetic()), &MONTHS)
                .map(Field::Month);
        }
        for ordinal in ["st", "nd", "rd", "th"] {
            self.eat(ordinal);
        }
        Some(Field::Number {
            value: digits.parse().ok()?,
            digits: digits.len(),
        })
    }

    fn separator(&mut self) -> &'c str {
        self.take_while(|c| "-/., \u{a0}年月".contains(c))
    }

    fn date(&mut self) -> Option<Fields> {
        use Field::{Month, Number};
        let mut ahead = Scanner(self.0);
        if abbreviated(ahead.take_while(|c| c.is_ascii_alphabetic()), &WEEKDAYS).is_some() {
            ahead.separator();
            *self = ahead;
        }
        let known = |year, digits, month, day| {
            let has_short_year = digits == 2;
            Some(Fields::Known {
                date: calendar_date(year, has_short_year, month, day)?,
                has_short_year,
            })
        };
        let first = self.field()?;
        if let Number { value, digits: 8 } = first {
            return known(value / 10_000, 4, value / 100 % 100, value % 100);
        }
        let separator = self.separator();
        let second = self.field()?;
        if let (
            Month(month),
            Number {
                value: year,
                digits: 4,
            },
        ) = (first, second)
        {
            return known(year, 4, month, 1);
        }
        let is_regular =
            self.separator() == separator && matches!(separator, "-" | "/" | "." | ". ");
        let third = self.field()?;
        self.eat("日");
        match (first, second, third) {
            (
                Number {
                    value: year,
                    digits: 4,
                },
                Number {
                    value: month,
                    digits: ..=2,
                },
                Number {
                    value: day,
                    digits: ..=2,
                },
            ) if is_regular || separator == "年" => known(year, 4, month, day),
            (
                Number {
                    value: year,
                    digits: 4,
                },
                Month(month),
                Number {
                    value: day,
                    digits: ..=2,
                },
            ) => known(year, 4, month, day),
            (
                Number {
                    value: day,
                    digits: ..=2,
                },
                Month(month),
                Number {
                    value: year,
                    digits: digits @ (2 | 4),
                },
            )
            | (
                Month(month),
                Number {
                    value: day,
                    digits: ..=2,
                },
                Number {
                    value: year,
                    digits: digits @ (2 | 4),
                },
            ) => known(year, digits, month, day),
            (
                Number {
                    value: a,
                    digits: lead @ ..=2,
                },
                Number {
                    value: b,
                    digits: ..=2,
                },
                Number {
                    value: c,
                    digits: digits @ (2 | 4),
                },
            ) if is_regular => Some(Fields::Numbers {
                values: [a, b, c],
                has_short_year: digits == 2,
                may_start_with_year: lead == 2 && digits == 2 && (separator == "-" || a > 31),
            }),
            _ => None,
        }
    }

    fn time(&mut self) -> Option<NaiveTime> {
        let first = self.digits();
        let (hour, minute, second): (u32, u32, u32) = if first.len() == 6 {
            (
                first[..2].parse().ok()?,
                first[2..4].parse().ok()?,
                first[4..].parse().ok()?,
            )
        } else {
            let minute = self.eat(":").then(|| self.digits())?.parse().ok()?;
            let second = if self.eat(":") {
                self.digits().parse().ok()?
            } else {
                0
            };
            (first.parse().ok()?, minute, second)
        };
        let micros = if self.eat(".") || self.eat(",") {
            format!("{:0<6.6}", self.digits()).parse().ok()?
        } else {
            0
        };
        self.take_while(char::is_whitespace);
        let half_day = if self.eat("am") || self.eat("a.m.") {
            Some(0)
        } else if self.eat("pm") || self.eat("p.m.") {
            Some(12)
        } else {
            None
        };
        self.take_while(char::is_whitespace);
        let hour = match half_day {
            Some(_) if hour > 12 => return None,
            Some(start) => start + hour % 12,
            None => hour,
        };
        NaiveTime::from_hms_micro_opt(hour, minute, second, micros)
    }

    fn offset(&mut self) -> Option<i32> {
        let is_named = self.eat("Z") || self.eat("UTC") || self.eat("GMT");
        let sign = if self.eat("+") {
            1
        } else if self.eat("-") {
            -1
        } else {
            return is_named.then_some(0);
        };
        let digits = self.digits();
        let (hours, minutes) = match digits.len() {
            4 => digits.split_at(2),
            _ if self.eat(":") => (digits, self.digits()),
            _ => (digits, "0"),
        };
        let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
        (hours < 24 && minutes < 60).then(|| sign * (hours * 3600 + minutes * 60))
    }
}
