//! Joins definitions of the form `value AS name` into a query that gives one column for each.

/// For an engine that lets a column use the columns before it. It writes each use out in full,
/// which takes exponential time, so a deeper program is put in steps.
pub fn single_select_if_shallow(definitions: &[String]) -> String {
    const DEEPEST: usize = 5;
    if steps(definitions).len() <= DEEPEST {
        single_select(definitions)
    } else {
        materialized_steps(definitions)
    }
}

/// For an engine that would otherwise write each use of a definition out in full.
pub fn materialized_steps(definitions: &[String]) -> String {
    in_steps(definitions, "AS MATERIALIZED")
}

pub fn plain_steps(definitions: &[String]) -> String {
    in_steps(definitions, "AS")
}

fn single_select(definitions: &[String]) -> String {
    format!("SELECT\n  {};", definitions.join(",\n  "))
}

/// A chain of common table expressions, each of which adds columns to the one before.
/// `keyword` stands between a step's name and its query.
fn in_steps(definitions: &[String], keyword: &str) -> String {
    let mut queries = Vec::new();
    for (index, step) in steps(definitions).into_iter().enumerate() {
        let columns = step.join(",\n    ");
        let query = match index {
            0 => format!("SELECT\n    {columns}"),
            _ => format!("SELECT *,\n    {columns}\n  FROM step{index}"),
        };
        queries.push(format!("step{} {keyword} (\n  {query}\n)", index + 1));
    }
    match queries.len() {
        1 => single_select(definitions),
        last => format!("WITH {}\nSELECT * FROM step{last};", queries.join(", ")),
    }
}

/// Splits the definitions into runs in which none uses another.
fn steps(definitions: &[String]) -> Vec<&[String]> {
    let (mut steps, mut start, mut names) = (Vec::new(), 0, Vec::new());
    for (index, definition) in definitions.iter().enumerate() {
        let folded = definition.to_lowercase();
        if names.iter().any(|name: &String| mentions(&folded, name)) {
            steps.push(&definitions[start..index]);
            start = index;
            names.clear();
        }
        names.extend(folded.rsplit(" as ").next().map(str::to_owned));
    }
    steps.push(&definitions[start..]);
    steps
}

/// Whether `text` holds `name` as a whole word. A false match only costs one more step.
fn mentions(text: &str, name: &str) -> bool {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    text.match_indices(name).any(|(start, _)| {
        !text[..start].ends_with(is_in_word) && !text[start + name.len()..].starts_with(is_in_word)
    })
}

#[cfg(test)]
mod tests {
    use super::steps;

    #[test]
    fn a_step_ends_before_the_first_use_of_one_of_its_names() {
        let definitions = [
            "1 AS a",
            "2 AS ab",
            "A + 1 AS `x as y`",
            "ab AS c",
            "`x as y` AS d",
        ]
        .map(str::to_owned);
        let lengths: Vec<usize> = steps(&definitions).iter().map(|step| step.len()).collect();
        assert_eq!(lengths, [2, 2, 1]);
    }
}
