//! One formula over columns of numbers in memory.

use super::{EXPRESSION, Error, Session};
use crate::eval::{Env, MissingValues, Plan, RuntimeError, Scalar};
use crate::source::Source;
use crate::syntax::{Mode, Type};

/// An expression that is compiled once and computed for many rows.
///
/// ```
/// use precedent::{Dialect, Formula};
///
/// let mut formula = Formula::new(Dialect::Sway, "a + b * 2", &["a", "b"])?;
/// assert_eq!(formula.evaluate(&[&[1.0, 2.0], &[10.0, 20.0]])?, [22.0, 44.0]);
/// # Ok::<(), precedent::Error>(())
/// ```
pub struct Formula {
    session: Session,
    env: Env,
    names: Vec<String>,
    plan: Option<Plan>,
}

impl std::fmt::Debug for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Formula")
            .field(&self.env.source().text())
            .finish()
    }
}

impl Formula {
    /// Compiles `expression`, in which each of `columns` is a real of double precision.
    pub fn new(
        dialect: crate::dialects::Dialect,
        expression: &str,
        columns: &[&str],
    ) -> Result<Self, Error> {
        let (mut session, semantics) = (Session::new(dialect), dialect.semantics());
        for name in columns {
            session.interpreter.bind(name, Scalar::real(0.0).into());
        }
        let env = session.prepare(&Source::new(EXPRESSION, expression), Mode::Expression)?;
        let fold = |name| semantics.names.case.fold(name);
        let position = |name: &str| {
            columns
                .iter()
                .rposition(|column| fold(column) == semantics.names.case.fold(name))
        };
        let plan = Plan::compile(semantics, env.tree(), &|name| {
            Some((position(name)?, Some(Type::DOUBLE)))
        });
        Ok(Self {
            session,
            env,
            names: columns.iter().map(|&name| name.to_owned()).collect(),
            plan,
        })
    }

    /// The value for each row of `columns`, which are in the order of their names and of equal
    /// length.
    ///
    /// A truth value is 1 or 0. In a dialect that has missing values, NaN stands for one.
    pub fn evaluate(&mut self, columns: &[&[f64]]) -> Result<Vec<f64>, Error> {
        let rows = columns.first().map_or(0, |column| column.len());
        if columns.len() != self.names.len() || columns.iter().any(|column| column.len() != rows) {
            return Err(self.error(RuntimeError::shape(
                "each name needs one column, and all must be of one length",
            )));
        }
        let mut results = self
            .plan
            .as_ref()
            .map_or_else(|| vec![f64::NAN; rows], |plan| plan.run(columns, rows));
        for (row, result) in results
            .iter_mut()
            .enumerate()
            .filter(|(_, result)| !result.is_finite())
        {
            *result = self.row(columns, row)?;
        }
        Ok(results)
    }

    #[cold]
    fn row(&mut self, columns: &[&[f64]], row: usize) -> Result<f64, Error> {
        let has_missing =
            self.session.interpreter.semantics.operands.missing != MissingValues::Absent;
        for (name, column) in self.names.iter().zip(columns) {
            let is_missing = has_missing && column[row].is_nan();
            let cell = if is_missing {
                Scalar::Missing(Type::DOUBLE)
            } else {
                Scalar::real(column[row])
            };
            self.session.interpreter.bind(name, cell.into());
        }
        let value = self
            .session
            .compute(&self.env)
            .map_err(|error| error.with_note(&format!("at index {row}")))?;
        match value.single() {
            Some(Scalar::Missing(_)) => Ok(f64::NAN),
            Some(scalar)
                if !matches!(scalar, Scalar::Complex(..))
                    && let Some(number) = scalar.to_f64() =>
            {
                Ok(number)
            }
            _ => Err(self.error(RuntimeError::mismatch(
                "the formula must give one real number",
            ))),
        }
    }

    fn error(&self, error: RuntimeError) -> Error {
        Error::eval(error.into_diagnostic(self.env.source(), self.env.source().span()))
    }
}
