//! The columns that formulas run on: ordinary rows first, then negative, zero, half, tiny, huge and
//! missing values.

use fastrand::Rng;
use precedent::{Dialect, Value};

use crate::targets::{Column, Storage};

const ORDINARY_ROWS: usize = 8;
const ROWS: usize = 32;

/// What a column holds, and how the engine stores it.
#[derive(Clone, Copy, PartialEq)]
pub enum Contents {
    Reals,
    RealsAsIntegers,
    RealsAsDecimals,
    /// Reals from 0 to 1 in the ordinary rows.
    Fractions,
    Integers,
    Truths,
    Words,
    Numerals,
    WrittenDates,
    Dates,
    Moments,
}

/// The values of the ordinary rows, and those of the others.
struct Pools {
    storage: Storage,
    ordinary: Vec<Value>,
    unusual: Vec<Value>,
}

impl Pools {
    fn of<T: Copy + Into<Value>>(storage: Storage, ordinary: &[T], unusual: &[T]) -> Self {
        let values = |items: &[T]| items.iter().map(|&item| item.into()).collect();
        Self {
            storage,
            ordinary: values(ordinary),
            unusual: values(unusual),
        }
    }

    fn of_dates(storage: Storage, times: [&str; 2]) -> Self {
        let values = |days: &[&str]| {
            let moment = |(day, time)| Value::DateTime(format!("{day}T{time}"));
            days.iter().zip(times.iter().cycle()).map(moment).collect()
        };
        Self {
            storage,
            ordinary: values(&[
                "2021-03-04",
                "2019-11-30",
                "2024-07-15",
                "2020-05-17",
                "2023-09-01",
            ]),
            unusual: values(&[
                "2020-02-29",
                "2021-01-03",
                "2024-12-30",
                "1969-12-31",
                "1900-03-01",
            ]),
        }
    }
}

const UNUSUAL_REALS: &[f64] = &[
    0.0,
    0.0,
    0.0,
    -1.0,
    1.0,
    -2.0,
    -7.25,
    0.5,
    -0.5,
    2.5,
    -2.5,
    0.499_999_999_999_999_94,
    1e-9,
    1e-300,
    -1e-300,
    1e15,
    1e300,
    -1e300,
];

impl Contents {
    fn pools(self) -> Pools {
        match self {
            Self::Reals => Pools::of(
                Storage::Double,
                &[1.75, 2.0, 3.3, 12.5, 0.8, 47.0, 120.25, 6.1],
                UNUSUAL_REALS,
            ),
            Self::Fractions => Pools::of(
                Storage::Double,
                &[0.05, 0.2, 0.35, 0.5, 0.62, 0.9],
                UNUSUAL_REALS,
            ),
            Self::RealsAsIntegers => Pools::of(
                Storage::Integer,
                &[1.0, 2.0, 3.0, 7.0, 10.0, 60.0],
                &[0.0, 0.0, -1.0, -7.0, 2.0, 60_000.0, 2e9, -2e9],
            ),
            Self::RealsAsDecimals => Pools::of(
                Storage::Decimal,
                &[1.1, 2.0, 3.3, 0.07, 0.8, 19.99],
                &[0.0, 0.0, -1.0, 0.5, -2.5, 0.01, -7.25, 9_999_999_999.99],
            ),
            Self::Integers => Pools::of(
                Storage::Integer,
                &[1, 2, 3, 4, 7, 10, 12],
                &[0, 0, -1, -2, -7, 5, 100, 60_000, 2_000_000_000],
            ),
            Self::Truths => Pools::of(Storage::Boolean, &[true, false], &[true, false]),
            Self::Words => Pools::of(
                Storage::Text,
                &["North", "south", "Air", "a", "B", "Ann Lee"],
                &[
                    "", " x ", "O'Brien", "straße", "é", "50%_", "a\\b", "NA", "north",
                ],
            ),
            Self::Numerals => Pools::of(
                Storage::Text,
                &["12", "7", "1", "0", "-3", "2024"],
                &[
                    "", " 7 ", "3.5", "-2.5", "1e3", "+4", "007", "12abc", "yes", "No", "0x10",
                ],
            ),
            Self::WrittenDates => Pools::of(
                Storage::Text,
                &["2021-03-04", "1999-12-31", "2024-02-29"],
                &[
                    "",
                    "soon",
                    "2021-02-30",
                    "2021-03-04 10:30:00",
                    " 2020-01-01",
                ],
            ),
            Self::Dates => Pools::of_dates(Storage::Date, ["00:00:00"; 2]),
            Self::Moments => Pools::of_dates(Storage::Timestamp, ["10:30:00", "23:59:59"]),
        }
    }

    /// The same name always gets the same values, so that an engine needs few tables.
    pub fn column(self, dialect: Dialect, name: &str) -> Column {
        let Pools {
            storage,
            ordinary,
            mut unusual,
        } = self.pools();
        let hash = name
            .bytes()
            .fold(0, |hash: u64, byte| hash.wrapping_mul(31) ^ u64::from(byte));
        let mut rng = Rng::with_seed(crate::seed(11) ^ hash);
        let mut values: Vec<Value> = (0..ORDINARY_ROWS)
            .map(|_| rng.choice(&ordinary).unwrap().clone())
            .collect();
        // Every unusual value comes at least once.
        let has_missing = matches!(dialect, Dialect::Srl | Dialect::MacAnova);
        let gap = if has_missing {
            Value::Null
        } else {
            ordinary[0].clone()
        };
        unusual.extend([gap.clone(), gap.clone(), gap]);
        unusual.extend(ordinary);
        let mut rest: Vec<Value> = unusual
            .into_iter()
            .cycle()
            .take(ROWS - ORDINARY_ROWS)
            .collect();
        rng.shuffle(&mut rest);
        values.extend(rest);
        Column {
            name: name.to_owned(),
            storage,
            values,
        }
    }
}
