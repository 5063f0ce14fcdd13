//! Reads one text in every dialect: `cargo run --example compare -- '5 + 2 * 3'`.

use precedent::{Dialect, Session, Source, parse_expression};

fn main() {
    let text = std::env::args()
        .nth(1)
        .unwrap_or_else(|| "-2 ^ 2".to_owned());
    for &dialect in Dialect::ALL {
        let grouping = parse_expression(dialect, &Source::new("argument", &text)).grouping();
        match Session::new(dialect).evaluate(&text) {
            Ok(result) => println!("{dialect:9} {grouping} is {:?}", result.value),
            Err(error) => println!("{dialect:9} {}", error.diagnostics()[0].message()),
        }
    }
}
