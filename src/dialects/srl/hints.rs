//! Hints for names that are not columns.

pub fn hint(name: &str) -> Option<String> {
    let hint = match name.to_ascii_lowercase().as_str() {
        "null" | "na" | "none" => "SRL writes a null `nullnum()` or `nullstring()`",
        "#recno" | "#rowcount" => "it has a value only in the rows of a table",
        _ => return None,
    };
    Some(hint.to_owned())
}
