//! Each dialect's operator table as the binary reports it, and seeded random formulas over it.

use fastrand::Rng;
use precedent::{Dialect, Session, Value};
use serde::Deserialize;

use crate::binary;

#[derive(Clone, Debug, Deserialize)]
pub struct Operator {
    pub spellings: Vec<String>,
    pub form: String,
    pub meaning: String,
    /// From 1, tightest first.
    #[serde(default)]
    pub tier: u64,
    #[serde(default)]
    pub associativity: String,
}

pub fn operators(dialect: Dialect) -> Vec<Operator> {
    let tiers = binary::run(&format!("operators {dialect} --format json")).json();
    let of_tier = |tier: &serde_json::Value| {
        let operators: Vec<Operator> = serde_json::from_value(tier["operators"].clone()).unwrap();
        let (tier, associativity) = (
            tier["tier"].as_u64().unwrap(),
            tier["associativity"].as_str().unwrap().to_owned(),
        );
        operators.into_iter().map(move |operator| Operator {
            tier,
            associativity: associativity.clone(),
            ..operator
        })
    };
    tiers.as_array().unwrap().iter().flat_map(of_tier).collect()
}

/// A formula with every operand in parentheses, and each formula inside it.
#[derive(Clone)]
pub struct Random {
    pub text: String,
    pub parts: Vec<String>,
}

pub struct Generator {
    pub rng: Rng,
    /// Texts with `{}` for each operand.
    templates: Vec<String>,
    leaves: Vec<String>,
    session: Session,
}

fn functions(dialect: Dialect) -> &'static [&'static str] {
    match dialect {
        Dialect::MacAnova => &[
            "sqrt({})",
            "abs({})",
            "round({})",
            "floor({})",
            "ceiling({})",
            "atan({})",
            "max({}, {})",
            "if({}){{}}else{{}}",
        ],
        Dialect::Lux => &[
            "sqrt({})",
            "abs({})",
            "floor({})",
            "rfix({})",
            "long({})",
            "double({})",
            "sin({})",
            "not({})",
        ],
        Dialect::Srl => &[
            "sqrt({})",
            "pow({}, {})",
            "sin({})",
            "int({})",
            "if({}, {}, {})",
        ],
        Dialect::Sway => &["real({})", "integer({})", "if({}, {}, {})"],
        _ => &[
            "sqrt({})",
            "abs({})",
            "int({})",
            "nint({})",
            "floor({})",
            "ceil({})",
            "fmod({}, {})",
            "min({}, {})",
            "pwr({}, {})",
            "sign({}, {})",
            "sgn({})",
            "log({})",
            "atan2({}, {})",
            "db({})",
            "{} ? {} : {}",
        ],
    }
}

impl Generator {
    /// The values of `names` only decide which formulas are well typed.
    pub fn new(dialect: Dialect, seed: u64, names: &[(&str, Value)]) -> Self {
        let is_scalar = |operator: &Operator| {
            !["matrix", "inverse", "list's", "call of", "field"]
                .iter()
                .any(|word| operator.meaning.contains(word))
        };
        let template = |operator: Operator| match operator.form.as_str() {
            "infix" => Some(format!("{{}} {} {{}}", operator.spellings[0])),
            "prefix" => Some(format!("{} {{}}", operator.spellings[0])),
            _ => None,
        };
        let calls = functions(dialect).iter().map(|&call| call.to_owned());
        let templates = operators(dialect)
            .into_iter()
            .filter(is_scalar)
            .filter_map(template)
            .chain(calls)
            .collect();
        let literals = ["1", "2", "3", "7", "(-2)", "(-5)", "0.5", "2.5", "(-1.5)"];
        let leaves = names
            .iter()
            .flat_map(|(name, _)| [*name; 3])
            .chain(literals)
            .map(str::to_owned)
            .collect();
        let mut session = Session::new(dialect);
        names
            .iter()
            .for_each(|(name, value)| session.set(name, value.clone()).unwrap());
        Self {
            rng: Rng::with_seed(seed),
            templates,
            leaves,
            session,
        }
    }

    pub fn formula(&mut self, depth: usize) -> Random {
        while depth > 0 && self.rng.usize(..8) > 0 {
            let mut text = self.rng.choice(&self.templates).unwrap().clone();
            let mut parts = Vec::new();
            while text.contains("{}") {
                let own_depth = self.rng.usize(depth / 2..depth);
                let operand = self.formula(own_depth);
                let enclosed = if operand.parts.is_empty() {
                    operand.text.clone()
                } else {
                    format!("({})", operand.text)
                };
                text = text.replacen("{}", &enclosed, 1);
                parts.extend(operand.parts.into_iter().chain([operand.text]));
            }
            if self.session.evaluate(&text).is_ok() {
                return Random { text, parts };
            }
        }
        Random {
            text: self.rng.choice(&self.leaves).unwrap().clone(),
            parts: Vec::new(),
        }
    }
}
