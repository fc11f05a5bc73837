//! Formats a tag expression as text. Inside a scope, `_` appears as the scope's tags.

use std::fmt::{self, Display, Formatter};

use super::TagExpr;

impl Display for TagExpr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Const(value) => value.fmt(f),
            Self::Tag(name, _) => f.write_str(name),
            Self::Module(_) => f.write_str("_"),
            Self::Not(inner) => operand(f, "!", inner),
            Self::All(parts) => operands(f, " && ", parts),
            Self::Any(parts) => operands(f, " || ", parts),
        }
    }
}

fn operands(f: &mut Formatter<'_>, operator: &str, parts: &[TagExpr]) -> fmt::Result {
    let mut before = "";
    for part in parts {
        operand(f, before, part)?;
        before = operator;
    }
    Ok(())
}

fn operand(f: &mut Formatter<'_>, before: &str, part: &TagExpr) -> fmt::Result {
    match part {
        TagExpr::All(_) | TagExpr::Any(_) => write!(f, "{before}({part})"),
        _ => write!(f, "{before}{part}"),
    }
}
