//! A tag expression as text, with each `_` of a scope spelt out.

use std::fmt::{self, Display, Formatter};

use super::TagExpr;

impl Display for TagExpr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let operand = |part: &Self| match part {
            Self::All(_) | Self::Any(_) => format!("({part})"),
            _ => part.to_string(),
        };
        let joined =
            |parts: &[Self], operator| parts.iter().map(operand).collect::<Vec<_>>().join(operator);
        f.write_str(&match self {
            Self::Const(value) => value.to_string(),
            Self::Tag(name, _) => name.clone(),
            Self::Module(_) => "_".to_owned(),
            Self::Not(inner) => format!("!{}", operand(inner)),
            Self::All(parts) => joined(parts, " && "),
            Self::Any(parts) => joined(parts, " || "),
        })
    }
}
