//! The table as text: a header, then one record a line, with tabs between the fields.

#[cfg(test)]
mod tests;

use super::{Cause, ModuleRule, Modules, Settings, Table, Tag, Variable};
use crate::cover::Request;
use crate::mode::Mode;
use crate::{hex, list};

const HEADER: &str = "tagassert table 2";

impl Table {
    /// The text of the table's file.
    pub fn encode(&self) -> String {
        let mut out = format!("{HEADER}\n");
        let mut record = |fields: &[&str]| {
            let mut escaped = Vec::new();
            for field in fields {
                escaped.push(escape(field));
            }
            out += &list::join(&escaped, "\t");
            out.push('\n');
        };
        record(&[&self.package, &self.facade, &self.settings.encode()]);
        record(&[&self.modules.encode()]);
        for (when, modules) in &self.module_whens {
            record(&["module-when", &when.to_string(), &modules.encode()]);
        }
        for tag in &self.tags {
            let (when, settings) = (tag.when.to_string(), tag.settings.encode());
            let implies = list::join(&tag.implies, ",");
            let mut fields = vec![
                "tag",
                &tag.name,
                &tag.doc,
                flag(tag.active),
                tag.mode.name(),
                &when,
                &implies,
                &settings,
            ];
            if let Some(cause) = &tag.cause {
                fields.push(&cause.rule);
                fields.push(&cause.origin);
            }
            record(&fields);
        }
        for ModuleRule { cause, mode, when } in &self.module_rules {
            let when = when.to_string();
            record(&[
                "module-rule",
                state(*mode),
                &when,
                &cause.rule,
                &cause.origin,
            ]);
        }
        if let Some(request) = &self.cover {
            record(&["cover", &request.encode()]);
        }
        for variable in &self.variables {
            let mut fields = vec!["variable", &variable.name, &variable.value];
            for rule in &variable.unmatched {
                fields.push(rule);
            }
            record(&fields);
        }
        out
    }

    pub(super) fn decode(text: &str) -> Option<Self> {
        let lines = list::split(text, '\n');
        let [HEADER, package, modules, ref records @ .., ""] = lines[..] else {
            return None;
        };
        let [package, facade, settings] = fields(package)[..] else {
            return None;
        };
        let modules = Modules::decode(modules)?;
        let mut table = Self {
            package: unescape(package),
            facade: unescape(facade),
            settings: Settings::decode(settings)?,
            tags: Vec::new(),
            modules,
            module_whens: Vec::new(),
            module_rules: Vec::new(),
            variables: Vec::new(),
            cover: None,
        };
        for line in records {
            match fields(line)[..] {
                [
                    "tag",
                    name,
                    doc,
                    active,
                    mode,
                    when,
                    implies,
                    settings,
                    ref rest @ ..,
                ] => {
                    table.tags.push(Tag {
                        name: unescape(name),
                        doc: unescape(doc),
                        active: read_flag(active)?,
                        mode: mode.parse().ok()?,
                        when: when.parse().ok()?,
                        implies: list::from_commas(implies),
                        settings: Settings::decode(settings)?,
                        cause: cause(rest),
                    });
                }
                ["module-when", when, modules] => table
                    .module_whens
                    .push((when.parse().ok()?, Modules::decode(modules)?)),
                ["module-rule", mode, when, ref rest @ ..] => table.module_rules.push(ModuleRule {
                    cause: cause(rest)?,
                    mode: mode.parse().ok(),
                    when: when.parse().ok()?,
                }),
                ["cover", request] => table.cover = Some(Request::decode(request)?),
                ["variable", name, value, ref rules @ ..] => {
                    let mut unmatched = Vec::new();
                    for rule in rules {
                        unmatched.push(unescape(rule));
                    }
                    table.variables.push(Variable {
                        name: unescape(name),
                        value: unescape(value),
                        unmatched,
                    });
                }
                _ => return None,
            }
        }
        Some(table)
    }
}

impl Modules {
    fn encode(&self) -> String {
        match self {
            Self::Uniform(mode) => state(*mode).to_owned(),
            Self::Picked { automaton, modes } => {
                let mut names = Vec::new();
                for mode in modes {
                    names.push(mode.name());
                }
                format!("{} {}", list::join(&names, ","), hex::encode(automaton))
            }
        }
    }

    fn decode(field: &str) -> Option<Self> {
        let Some((names, automaton)) = field.split_once(' ') else {
            return Some(Self::Uniform(field.parse().ok()));
        };
        let (automaton, mut modes) = (hex::decode(automaton)?, Vec::new());
        for name in &list::split(names, ',') {
            modes.push(name.parse().ok()?);
        }
        Some(Self::Picked { automaton, modes })
    }
}

impl Settings {
    fn encode(self) -> String {
        format!("{},{},{}", self.typecheck, self.operands, self.stateless)
    }

    fn decode(field: &str) -> Option<Self> {
        let [typecheck, operands, stateless] = list::split(field, ',')[..] else {
            return None;
        };
        Some(Self {
            typecheck: read_flag(typecheck)?,
            operands: read_flag(operands)?,
            stateless: read_flag(stateless)?,
        })
    }
}

fn fields(line: &str) -> Vec<&str> {
    list::split(line, '\t')
}

fn cause(fields: &[&str]) -> Option<Cause> {
    let [rule, origin] = fields else { return None };
    Some(Cause {
        rule: unescape(rule),
        origin: unescape(origin),
    })
}

fn flag(value: bool) -> &'static str {
    if value { "true" } else { "false" }
}

fn read_flag(field: &str) -> Option<bool> {
    field.parse().ok()
}

fn state(mode: Option<Mode>) -> &'static str {
    mode.map_or("off", Mode::name)
}

/// `%` is first, so it is escaped before the others and restored after them.
const ESCAPES: &[(&str, &str)] = &[("%", "%25"), ("\t", "%09"), ("\n", "%0A"), ("\r", "%0D")];

fn escape(field: &str) -> String {
    let mut text = field.to_owned();
    for &(raw, code) in ESCAPES {
        text = text.replace(raw, code);
    }
    text
}

fn unescape(field: &str) -> String {
    let mut text = field.to_owned();
    if field.contains('%') {
        for &(raw, code) in ESCAPES.iter().rev() {
            text = text.replace(code, raw);
        }
    }
    text
}
