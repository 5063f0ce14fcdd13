//! Takes the sign, the currency or the percent sign off an amount.

/// The parts of a cell such as `-$1,200.50`, `(3 EUR)` or `12.5%`.
pub struct Amount<'c> {
    /// The number, without its sign.
    pub digits: &'c str,
    pub unit: Option<Unit<'c>>,
    pub is_negative: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit<'c> {
    Percent,
    Currency(&'c str),
}

const MINUS_SIGNS: [char; 2] = ['-', '−'];

/// ISO 4217 codes of the currencies most in use.
const CODES: &str = "\
    AED ARS AUD BDT BGN BHD BRL BYN CAD CHF CLP CNY COP CZK DKK DZD EGP EUR GBP GEL GHS HKD HRK \
    HUF IDR ILS INR IQD IRR ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP \
    PKR PLN QAR RMB RON RSD RUB SAR SEK SGD THB TND TRY TWD UAH USD UYU UZS VND XAF XOF ZAR";

/// Abbreviations that stand where a sign would. Each may end in a full stop.
const WORDS: [&str; 18] = [
    "kr", "Kr", "zł", "Kč", "Ft", "lei", "лв", "руб", "р", "грн", "Rs", "Rp", "RM", "Fr", "TL",
    "円", "元", "원",
];

fn is_currency_sign(c: char) -> bool {
    "$¢£¤¥֏฿៛﷼＄￠￡￥￦".contains(c) || ('\u{20a0}'..='\u{20c0}').contains(&c)
}

fn unit(text: &str) -> Option<Unit<'_>> {
    if matches!(text, "%" | "％") {
        return Some(Unit::Percent);
    }
    // `US$`, `R$`
    let has_sign = text.strip_suffix(is_currency_sign).is_some_and(|country| {
        country.len() <= 3 && country.bytes().all(|byte| byte.is_ascii_uppercase())
    });
    let is_code = text.len() == 3 && CODES.split(' ').any(|code| code == text);
    (has_sign || is_code || WORDS.contains(&text.trim_end_matches('.')))
        .then_some(Unit::Currency(text))
}

/// What stands on one side of the number: the text without its marks of a sign, and those marks.
fn split_marks(side: &str) -> (&str, String) {
    let is_mark = |c: char| "()+".contains(c) || MINUS_SIGNS.contains(&c);
    let text = side.trim_matches(|c: char| is_mark(c) || c.is_whitespace());
    (
        text,
        side.chars()
            .filter(|&c| is_mark(c))
            .map(|c| if c == '−' { '-' } else { c })
            .collect(),
    )
}

impl<'c> Amount<'c> {
    /// `None` unless `cell` has a unit, or is negative in the way that ledgers write it.
    pub fn parse(cell: &'c str) -> Option<Self> {
        let mut start = cell.find(|c: char| c.is_ascii_digit())?;
        let end = cell.rfind(|c: char| c.is_ascii_digit())? + 1;
        // The point of `$.50` belongs to the number, and that of `Rs.50` does not.
        if cell[..start]
            .strip_suffix('.')
            .is_some_and(|before| !before.ends_with(char::is_alphabetic))
        {
            start -= 1;
        }
        let (prefix, marks_before) = split_marks(&cell[..start]);
        let (suffix, marks_after) = split_marks(&cell[end..]);
        let unit = match (prefix, suffix) {
            ("", "") => None,
            (text, "") | ("", text) => Some(unit(text)?),
            // `$5 USD`
            (sign, code) => match (unit(sign)?, unit(code)?) {
                (Unit::Currency(_), code @ Unit::Currency(_)) => Some(code),
                _ => return None,
            },
        };
        let is_negative = match (marks_before.as_str(), marks_after.as_str()) {
            ("(", ")") | ("", "-") => true,
            ("-", "") if unit.is_some() => true,
            ("" | "+", "") if unit.is_some() => false,
            _ => return None,
        };
        Some(Self {
            digits: &cell[start..end],
            unit,
            is_negative,
        })
    }
}
