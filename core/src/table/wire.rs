//! The table as text: a header, then one record a line, with tabs between the fields.

#[cfg(test)]
mod tests;

use super::{Cause, ModuleRule, Modules, Settings, Table, Tag, Variable};
use crate::Mode;
use crate::cover::Request;
use crate::{hex, when};

const HEADER: &str = "tagassert table 2";

/// The fields of a line.
type Record = Vec<String>;

impl Table {
    /// The text of the table's file.
    pub fn encode(&self) -> String {
        let start = [
            record([HEADER]),
            record([&self.package, &self.facade, &self.settings.encode()]),
            record([&self.modules.encode()]),
        ];
        let whens = (self.module_whens.iter())
            .map(|(when, modules)| record(["module-when", &when.to_string(), &modules.encode()]));
        let rules = self
            .module_rules
            .iter()
            .map(|ModuleRule { cause, mode, when }| {
                record([
                    "module-rule",
                    state(*mode),
                    &when.to_string(),
                    &cause.rule,
                    &cause.origin,
                ])
            });
        let variables = self.variables.iter().map(|it| {
            [
                record(["variable", &it.name, &it.value]),
                it.unmatched.iter().map(|it| escape(it)).collect(),
            ]
            .concat()
        });
        (start.into_iter().chain(whens).chain(rules).chain(variables))
            .chain(self.tags.iter().map(Tag::encode))
            .chain(self.cover.iter().map(|it| record(["cover", &it.encode()])))
            .map(|fields| fields.join("\t") + "\n")
            .collect()
    }

    pub(super) fn decode(text: &str) -> Option<Self> {
        let lines: Vec<Vec<_>> = (text.strip_suffix('\n')?.split('\n'))
            .map(|line| line.split('\t').collect())
            .collect();
        let ([header, package, modules], records) = lines.split_first_chunk()?;
        let (&[HEADER], &[package, facade, settings], &[modules]) =
            (&header[..], &package[..], &modules[..])
        else {
            return None;
        };
        let mut table = Self {
            package: unescape(package),
            facade: unescape(facade),
            settings: Settings::decode(settings)?,
            tags: Vec::new(),
            modules: Modules::decode(modules)?,
            module_whens: Vec::new(),
            module_rules: Vec::new(),
            variables: Vec::new(),
            cover: None,
        };
        for fields in records {
            match fields[..] {
                ["tag", ref rest @ ..] => table.tags.push(Tag::decode(rest)?),
                ["module-when", when, modules] => table
                    .module_whens
                    .push((when::parse(when)?, Modules::decode(modules)?)),
                ["module-rule", mode, when, ref rest @ ..] => table.module_rules.push(ModuleRule {
                    cause: cause(rest)?,
                    mode: Mode::named(mode),
                    when: when::parse(when)?,
                }),
                ["cover", request] => table.cover = Some(Request::decode(request)?),
                ["variable", name, value, ref rules @ ..] => table.variables.push(Variable {
                    name: unescape(name),
                    value: unescape(value),
                    unmatched: rules.iter().copied().map(unescape).collect(),
                }),
                _ => return None,
            }
        }
        Some(table)
    }
}

impl Tag {
    fn encode(&self) -> Record {
        let mut fields = record([
            "tag",
            &self.name,
            &self.doc,
            &self.active.to_string(),
            self.mode.name(),
            &self.when.to_string(),
            &self.implies.join(","),
            &self.settings.encode(),
        ]);
        fields.extend(
            self.cause
                .iter()
                .flat_map(|it| record([&it.rule, &it.origin])),
        );
        fields
    }

    fn decode(fields: &[&str]) -> Option<Self> {
        let ([name, doc, active, mode, when, implies, settings], rest) =
            fields.split_first_chunk()?;
        Some(Self {
            name: unescape(name),
            doc: unescape(doc),
            active: active.parse().ok()?,
            mode: Mode::named(mode)?,
            when: when::parse(when)?,
            implies: implies.split_terminator(',').map(str::to_owned).collect(),
            settings: Settings::decode(settings)?,
            cause: cause(rest),
        })
    }
}

impl Modules {
    fn encode(&self) -> String {
        match self {
            Self::Uniform(mode) => state(*mode).to_owned(),
            Self::Picked { automaton, modes } => {
                let names: Vec<_> = modes.iter().map(|it| it.name()).collect();
                format!("{} {}", names.join(","), hex::encode(automaton))
            }
        }
    }

    fn decode(field: &str) -> Option<Self> {
        let Some((names, automaton)) = field.split_once(' ') else {
            return Some(Self::Uniform(Mode::named(field)));
        };
        Some(Self::Picked {
            automaton: hex::decode(automaton)?,
            modes: (names.split(',').map(Mode::named)).collect::<Option<_>>()?,
        })
    }
}

impl Settings {
    fn encode(self) -> String {
        format!("{},{},{}", self.typecheck, self.operands, self.stateless)
    }

    fn decode(field: &str) -> Option<Self> {
        let mut flags = field.split(',').map(|it| it.parse().ok());
        Some(Self {
            typecheck: flags.next()??,
            operands: flags.next()??,
            stateless: flags.next()??,
        })
    }
}

fn record<const N: usize>(fields: [&str; N]) -> Record {
    fields.map(escape).into()
}

fn cause(fields: &[&str]) -> Option<Cause> {
    let [rule, origin] = fields else { return None };
    Some(Cause {
        rule: unescape(rule),
        origin: unescape(origin),
    })
}

fn state(mode: Option<Mode>) -> &'static str {
    mode.map_or("off", Mode::name)
}

/// `%` is first, so it is escaped before the others and restored after them.
const ESCAPES: &[(&str, &str)] = &[("%", "%25"), ("\t", "%09"), ("\n", "%0A"), ("\r", "%0D")];

fn escape(field: &str) -> String {
    (ESCAPES.iter()).fold(field.to_owned(), |text, (raw, code)| {
        text.replace(raw, code)
    })
}

fn unescape(field: &str) -> String {
    if !field.contains('%') {
        return field.to_owned();
    }
    (ESCAPES.iter()).rfold(field.to_owned(), |text, (raw, code)| {
        text.replace(code, raw)
    })
}
